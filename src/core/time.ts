export const SECOND = 1000;
export const MINUTE = 60 * SECOND;
export const HOUR = 60 * MINUTE;
export const DAY = 24 * HOUR;

/** How long one isolate's write can stay unseen in another, replica lag aside. */
export const FRESHNESS_BOUND = SECOND;

/** A time as it is stored and shown: now, or `offset` milliseconds from now. */
export function timestamp(offset = 0): string {
  return new Date(Date.now() + offset).toISOString();
}

/** Settles as `work` does, or gives undefined once `milliseconds` have passed. */
export async function within<T>(milliseconds: number, work: Promise<T>): Promise<T | undefined> {
  const { promise: late, resolve } = Promise.withResolvers<undefined>();
  const timer = setTimeout(() => resolve(undefined), milliseconds);
  try {
    return await Promise.race([work, late]);
  } finally {
    clearTimeout(timer);
  }
}
