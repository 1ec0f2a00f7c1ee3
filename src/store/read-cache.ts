import { LRUCache } from "lru-cache";
import { SECOND, within } from "../core/time.ts";
import { writeGeneration } from "./freshness.ts";
import type { Runtime } from "./runtime.ts";

/** How long another isolate's write can stay unseen here, replica lag aside. */
const FRESH_FOR = SECOND;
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

  /** Whether `get` would start a read of its own. */
  misses(key: string): boolean {
    return ![this.#entries.peek(key), this.#underWay.get(key)].some(
      (known) => known && isFresh(known),
    );
  }

  /** The cached value while it is fresh. Concurrent misses share one read. */
  async get(runtime: Runtime, key: string, load: Load<T>): Promise<T> {
    const entry = this.#entries.get(key);
    if (entry && isFresh(entry)) return entry.value;

    const shared = this.#underWay.get(key);
    if (shared && isFresh(shared)) {
      // The read belongs to another request. If it fails or dies with that request, read anew.
      const outcome = shared.read.then(
        (value) => ({ value }),
        () => undefined,
      );
      const result = await within(PATIENCE_WITH_SHARED_READ, outcome);
      if (result) return result.value;
    }
    return this.refresh(runtime, key, load);
  }

  refresh(runtime: Runtime, key: string, load: Load<T>): Promise<T> {
    const stamp = { readAt: Date.now(), generation: writeGeneration() };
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

function isFresh({ readAt, generation }: Stamp): boolean {
  return generation === writeGeneration() && Date.now() - readAt < FRESH_FOR;
}
