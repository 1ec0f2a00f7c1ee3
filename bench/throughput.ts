import { execFile } from "node:child_process";
import { promisify } from "node:util";
import { convertV4MiniflareOptions, Miniflare } from "miniflare";
import { localBindings } from "../src/cli/server/bindings.ts";
import { type Row, sideBySide } from "./measure.ts";
import type { Serve } from "./setting.ts";

const ROUNDS = 9;

async function requestsPerSecond(url: string, token: string): Promise<number> {
  const flags = ["-t1", "-c16", "-d1s", "-H", `Authorization: Bearer ${token}`];
  const { stdout } = await promisify(execFile)("wrk", [...flags, url]);
  if (/Non-2xx|Socket errors/.test(stdout)) throw new Error(`Requests failed:\n${stdout}`);
  return Number(/Requests\/sec:\s*([\d.]+)/.exec(stdout)[1]);
}

export async function benchThroughput({ url, admin, reader }: Serve): Promise<Row[]> {
  for (let minor = 0; minor < 10; minor++) await admin.publish("acme/busy/aws", `1.${minor}.0`);
  const constant = new Miniflare(
    convertV4MiniflareOptions({
      modules: true,
      script: 'export default { fetch: () => new Response("ok") };',
      compatibilityDate: (await localBindings({})).compatibilityDate,
      unsafeDirectSockets: [{ host: "127.0.0.1", port: 0 }],
      cf: false,
      telemetry: { enabled: false },
    }),
  );
  await using _ = { [Symbol.asyncDispose]: () => constant.dispose() };
  const load = (target: string) => () => requestsPerSecond(target, reader.token);
  const sides = {
    constant: load((await constant.unsafeGetDirectURL()).href),
    versions: load(`${url}/v1/modules/acme/busy/aws/versions`),
    download: load(`${url}/v1/modules/acme/busy/aws/1.5.0/download`),
  };
  await sideBySide(1, sides);
  const compare = await sideBySide(ROUNDS, sides);
  return (["versions", "download"] as const).map((side) => ({
    work: `warm ${side} / constant-response Worker`,
    ...compare(side, "constant", "req/s"),
    atLeast: 0.7,
  }));
}
