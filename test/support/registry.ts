import { afterAll, inject } from "vitest";
import { startInstrumented } from "./instrumented.ts";

export type Registry = Awaited<ReturnType<typeof startInstrumented>>;

const running: Registry[] = [];
afterAll(() => Promise.all(running.map((registry) => registry.stop())));

/** The Worker in workerd, on real and empty D1, R2, objects and queues, until the file ends. */
export async function startRegistry(variables: Record<string, string> = {}) {
  const registry = await startInstrumented(inject("instrumentedBundle"), variables);
  running.push(registry);
  return registry;
}
