import { Database } from "./database.ts";
import type { Env } from "./env.ts";

/** What one request, message, alarm or scheduled run works with. */
export interface Runtime {
  env: Env;
  /** The primary. */
  db: Database;
  waitUntil(work: Promise<unknown>): void;
}

export function createRuntime(env: Env, context: Pick<Runtime, "waitUntil">): Runtime {
  return { env, db: Database.primary(env.DB), waitUntil: (work) => context.waitUntil(work) };
}
