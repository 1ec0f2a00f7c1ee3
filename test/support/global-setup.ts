import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { TestProject } from "vitest/node";
import { bundleWorker } from "../../scripts/bundle.ts";

export default async function setup(project: TestProject) {
  const folder = await mkdtemp(join(tmpdir(), "moraine-test-"));
  const bundle = join(folder, "worker.js");
  await Promise.all([
    import("../../scripts/build.ts"),
    bundleWorker("test/support/worker/worker.ts", bundle),
  ]);
  project.provide("instrumentedBundle", bundle);
  return () => rm(folder, { recursive: true });
}
