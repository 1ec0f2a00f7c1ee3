import { startRuntime } from "../../src/cli/server/runtime.ts";
import { clientOf } from "./client.ts";
import type { controls } from "./worker/controls.ts";

type Controls = ReturnType<typeof controls>;
type Inside = {
  [Name in keyof Controls]: (
    ...args: Parameters<Controls[Name]>
  ) => Promise<Awaited<ReturnType<Controls[Name]>>>;
};

export const ADMIN_TOKEN = "test-administrator-token";

/** Starts a bundle of worker/worker.ts. Tests use `startRegistry`; benchmarks use this. */
export async function startInstrumented(bundle: string, variables: Record<string, string> = {}) {
  const logs: string[] = [];
  const runtime = await startRuntime({
    host: "127.0.0.1",
    port: 0,
    bundle,
    variables: { MORAINE_ADMIN_TOKEN: ADMIN_TOKEN, MORAINE_SECRET: "test-secret", ...variables },
    onLog: (line) => logs.push(line),
    extra: { d1Databases: ["DB", "REPLICA"] },
  });
  const url = `http://127.0.0.1:${runtime.port}`;
  const anonymous = clientOf(url);
  const inside = new Proxy({} as Inside, {
    get:
      (_, name: string) =>
      async (...args: unknown[]) => {
        const answer = await anonymous.post(`/__inside/${name}`, args);
        if (answer.status !== 200)
          throw new Error(`${name} failed: ${answer.text}\n${logs.at(-1)}`);
        return answer.body.value;
      },
  });
  return {
    url,
    admin: clientOf(url, variables.MORAINE_ADMIN_TOKEN ?? ADMIN_TOKEN),
    anonymous,
    as: (token: string) => clientOf(url, token),
    inside,
    logs,
    runSchedule: runtime.runSchedule,
    stop: () => runtime.miniflare.dispose(),
  };
}
