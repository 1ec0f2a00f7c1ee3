import { join } from "node:path";

/**
 * Takes the data folder for this process, or gives undefined if another has it. SQLite's lock is
 * the operating system's, so it ends with the process, however that ends.
 */
export async function lockDataFolder(folder: string): Promise<{ close(): void } | undefined> {
  const { DatabaseSync } = await import("node:sqlite");
  const lock = new DatabaseSync(join(folder, "lock"));
  try {
    lock.exec("PRAGMA journal_mode = OFF; BEGIN EXCLUSIVE");
    return lock;
  } catch (error) {
    lock.close();
    if (/locked/.test(String(error))) return undefined;
    throw error;
  }
}
