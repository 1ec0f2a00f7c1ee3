/** Enough to hide round trips, and few enough that as many archives fit in memory. */
const WORKERS = 4;

/** Does `work` on each item, a few at a time. The first failure stops the rest from starting. */
export async function forEachConcurrently<T>(
  items: Iterable<T> | AsyncIterable<T>,
  work: (item: T) => Promise<void>,
): Promise<void> {
  // One generator shared by all workers: a worker that fails closes it for the others.
  const queue = (async function* (): AsyncGenerator<T> {
    yield* items;
  })();
  const workers = Array.from({ length: WORKERS }, async () => {
    for await (const item of queue) await work(item);
  });
  for (const outcome of await Promise.allSettled(workers)) {
    if (outcome.status === "rejected") throw outcome.reason;
  }
}
