// Whether the memory of migrate, export, verify and import grows with the number of versions.
import { execFile } from "node:child_process";
import { randomBytes } from "node:crypto";
import { mkdtempDisposable } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { promisify } from "node:util";
import { SIMPLE_MODULE } from "../test/support/client.ts";
import { printTable } from "./measure.ts";
import { type Serve, startServe } from "./setting.ts";

const [FEW, MANY] = [100, 1000];
const ARCHIVE_BYTES = 200 * 1024;

/** Each is loaded into the command, and prints its figure in MB as the command ends. */
const PROBES = {
  // The most that is still in use after a garbage collection, sampled five times a second.
  live: `let most = 0;
    const sample = () => {
      gc();
      gc();
      const { heapUsed, external } = process.memoryUsage();
      most = Math.max(most, heapUsed + external);
    };
    setInterval(sample, 200).unref();
    process.on("exit", () => { sample(); console.error(most / 2 ** 20); });`,
  // Garbage included, since nothing forces a collection in this run.
  resident: `process.on("exit", () => console.error(process.resourceUsage().maxRSS / 2 ** 10));`,
};

async function peakOf(probe: string, { url, admin }: Serve, ...args: string[]): Promise<number> {
  const env = {
    MORAINE_REGISTRY: url,
    MORAINE_TOKEN: admin.token,
    MORAINE_FROM_TOKEN: admin.token,
  };
  const flags = ["--expose-gc", "--import", `data:text/javascript,${encodeURIComponent(probe)}`];
  const command = [...flags, "bin/moraine.js", ...args];
  const { stdout, stderr } = await promisify(execFile)(process.execPath, command, { env });
  console.error(stdout.trim());
  return Number(stderr.trim().split("\n").at(-1));
}

async function transfer(source: Serve, probe: string): Promise<Record<string, number>> {
  await using scratch = await mkdtempDisposable(join(source.scratch, "transfer-"));
  await using migrated = await startServe(join(scratch.path, "migrated"));
  await using restored = await startServe(join(scratch.path, "restored"));
  await restored.admin.delete("/api/v2/organizations/acme");
  const folder = join(scratch.path, "export");
  return {
    migrate: await peakOf(probe, migrated, "migrate", "--from", source.url, "acme"),
    export: await peakOf(probe, source, "export", folder),
    verify: await peakOf(probe, source, "verify", folder),
    import: await peakOf(probe, restored, "import", folder),
  };
}

async function growAndMeasure(source: Serve, from: number, to: number) {
  for (let patch = from; patch < to; patch++) {
    const files = { ...SIMPLE_MODULE, "data.bin": randomBytes(ARCHIVE_BYTES) };
    await source.admin.publish("acme/vpc/aws", `1.0.${patch}`, files);
  }
  return {
    live: await transfer(source, PROBES.live),
    resident: await transfer(source, PROBES.resident),
  };
}

await using scratch = await mkdtempDisposable(join(tmpdir(), "moraine-bench-"));
await using source = await startServe(scratch.path);
const few = await growAndMeasure(source, 0, FEW);
const many = await growAndMeasure(source, FEW, MANY);
for (const probe of Object.keys(PROBES)) {
  printTable([
    [`Peak ${probe} memory`, `${FEW} versions`, `${MANY} versions`, "Ratio"],
    ...Object.keys(few[probe]).map((command) => {
      const [before, after] = [few[probe][command], many[probe][command]];
      return [
        command,
        `${before.toFixed(0)} MB`,
        `${after.toFixed(0)} MB`,
        `${(after / before).toFixed(2)}x`,
      ];
    }),
  ]);
}
