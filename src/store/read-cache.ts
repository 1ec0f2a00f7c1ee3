import { LRUCache } from "lru-cache";
import { FRESHNESS_BOUND, SECOND, within } from "../core/time.ts";
import { writeGeneration } from "./freshness.ts";
import type { Runtime } from "./runtime.ts";

/** How old a cached value may be. */
const MOST_AGE = {
  fresh: FRESHNESS_BOUND,
  /** Will still be fresh for the request that follows. */
  young: FRESHNESS_BOUND / 2,
  current: 0,
};
export type Freshness = keyof typeof MOST_AGE;

const PATIENCE_WITH_SHARED_READ = 2 * SECOND;

interface Stamp {
  readAt: number;
  generation: number;
}

/** Reads the current value. It may reuse parts of the stale one that it finds unchanged. */
type Load<T> = (stale: T | undefined) => Promise<T>;

/** Recent reads from D1, in this isolate's memory and bounded in bytes. */
export class ReadCache<T> {
  readonly #entries: LRUCache<string, Stamp & { value: T }>;
  readonly #underWay = new Map<string, Stamp & { read: Promise<T> }>();

  constructor(maxBytes: number, sizeOf: (value: T) => number) {
    this.#entries = new LRUCache({
      maxSize: maxBytes,
      sizeCalculation: ({ value }, key) => key.length + sizeOf(value),
    });
  }

  /** The fresh value, if there is one. For the hot path, where every promise counts. */
  recall(key: string): T | undefined {
    const entry = this.#entries.get(key);
    return entry && meets("fresh", entry) ? entry.value : undefined;
  }

  /** Whether asking for a fresh value would start a read. */
  misses(key: string): boolean {
    return ![this.#entries.peek(key), this.#underWay.get(key)].some(
      (known) => known && meets("fresh", known),
    );
  }

  /** The cached value if it is recent enough. Concurrent misses share one read. */
  async get(runtime: Runtime, key: string, freshness: Freshness, load: Load<T>): Promise<T> {
    const entry = this.#entries.get(key);
    if (entry && meets(freshness, entry)) return entry.value;

    const shared = this.#underWay.get(key);
    if (shared && meets(freshness, shared)) {
      // The read belongs to another request. If it fails or dies with that request, read anew.
      const outcome = shared.read.then(
        (value) => ({ value }),
        () => undefined,
      );
      const result = await within(PATIENCE_WITH_SHARED_READ, outcome);
      if (result) return result.value;
    }
    return this.#read(runtime, key, load);
  }

  /**
   * The stale values among the `most` that were used last. A caller that goes on to find one
   * still true can `renew` it, as if it had been read now.
   */
  staleAmongRecent(most: number): { value: T; renew(value: T): void }[] {
    const stamp = stampNow();
    const stale = [];
    let seen = 0;
    for (const entry of this.#entries.values()) {
      if (seen++ === most) break;
      if (meets("fresh", entry)) continue;
      stale.push({
        value: entry.value,
        renew: (value: T) => Object.assign(entry, stamp, { value }),
      });
    }
    return stale;
  }

  #read(runtime: Runtime, key: string, load: Load<T>): Promise<T> {
    const stamp = stampNow();
    const attempt = { ...stamp, read: load(this.#entries.peek(key)?.value) };
    this.#underWay.set(key, attempt);
    const settle = (result?: { value: T }): void => {
      // A read that started later has the last word.
      if (this.#underWay.get(key) !== attempt) return;
      this.#underWay.delete(key);
      if (result) this.#entries.set(key, { ...stamp, ...result });
    };
    // waitUntil keeps the read alive for those who share it, should this client hang up.
    runtime.waitUntil(
      attempt.read.then(
        (value) => settle({ value }),
        () => settle(),
      ),
    );
    return attempt.read;
  }
}

function stampNow(): Stamp {
  return { readAt: Date.now(), generation: writeGeneration() };
}

function meets(freshness: Freshness, { readAt, generation }: Stamp): boolean {
  return generation === writeGeneration() && Math.abs(Date.now() - readAt) < MOST_AGE[freshness];
}
