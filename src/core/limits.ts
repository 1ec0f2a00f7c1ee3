const MEGABYTE = 1024 * 1024;

/** Every limit a user can meet. docs/publishing.md states them. */
export const LIMITS = {
  uploadBytes: 100 * MEGABYTE,
  unpackedBytes: 500 * MEGABYTE,
  entries: 20_000,
  configurationFileBytes: 5 * MEGABYTE,
  hclNesting: 200,
  jsonBodyBytes: MEGABYTE,
} as const;

/** A byte limit as messages spell it, such as "100 MB". */
export function megabytes(bytes: number): string {
  return `${bytes / MEGABYTE} MB`;
}
