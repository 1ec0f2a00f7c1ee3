// Publishes the largest archives that the limits allow, and watches the isolate's memory through
// workerd's inspector. The process's own size would mislead: the R2 simulator lives in it too.
import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { bundleWorker } from "../scripts/bundle.ts";
import { type LocalRuntime, startRuntime } from "../src/cli/server/runtime.ts";
import { type Client, clientOf, modulePath } from "../test/support/client.ts";
import { MEMORY_CASES, type MemoryCase } from "./memory-archives.ts";

const MB = 1024 * 1024;
const ISOLATE_LIMIT = 128 * MB;
const SAMPLE_PAUSE_MS = 10;
const TOKEN = "benchmark-administrator-token";
const ADDRESS = "acme/large/aws";

export interface MemoryResult {
  name: string;
  uploadBytes: number;
  /** The highest sample, garbage included. */
  peakBytes: number;
  /** The highest sample in a second run, which collects garbage before each. */
  liveBytes: number;
  samples: number;
  seconds: number;
}

export async function benchMemory(): Promise<MemoryResult[]> {
  const folder = await mkdtemp(join(tmpdir(), "moraine-bench-"));
  try {
    const bundle = join(folder, "worker.js");
    await bundleWorker("src/worker.ts", bundle);
    const results: MemoryResult[] = [];
    for (const { name, expected, make } of MEMORY_CASES) {
      const upload = await make();
      const natural = await measure(bundle, upload, expected, false);
      const liveBytes = (await measure(bundle, upload, expected, true)).peakBytes;
      results.push({ name, uploadBytes: upload.length, ...natural, liveBytes });
    }
    return results;
  } finally {
    await rm(folder, { recursive: true });
  }
}

/** One publish in a fresh isolate, which also runs the module's object and the queue consumer. */
async function measure(
  bundle: string,
  upload: Uint8Array,
  expected: MemoryCase["expected"],
  collectGarbage: boolean,
): Promise<Pick<MemoryResult, "peakBytes" | "samples" | "seconds">> {
  const runtime = await startRuntime({
    host: "127.0.0.1",
    port: 0,
    bundle,
    variables: { MORAINE_ADMIN_TOKEN: TOKEN, MORAINE_SECRET: "benchmark-secret" },
    onLog: () => {},
    extra: { inspectorPort: 0 },
  });
  try {
    const admin = clientOf(`http://127.0.0.1:${runtime.port}`, TOKEN);
    await admin.createOrganization("acme");
    const inspector = await inspect(runtime);
    const start = performance.now();
    const verdict = publish(admin, upload);
    const settled = verdict.then(() => true);
    const sizes: number[] = [];
    do {
      // An idle isolate puts the collection off, so the verdict ends that wait too.
      if (collectGarbage)
        await Promise.race([inspector.ask("HeapProfiler.collectGarbage"), settled]);
      const usage = await inspector.ask<HeapUsage>("Runtime.getHeapUsage");
      sizes.push(usage.usedSize + usage.embedderHeapUsedSize + usage.backingStorageSize);
    } while (!(await Promise.race([settled, sleep(SAMPLE_PAUSE_MS)])));
    inspector.close();
    const { status, error } = await verdict;
    if (status !== expected) throw new Error(`The version is ${status}, not ${expected}: ${error}`);
    const seconds = (performance.now() - start) / 1000;
    return { peakBytes: Math.max(...sizes), samples: sizes.length, seconds };
  } finally {
    await runtime.miniflare.dispose();
  }
}

async function publish(
  admin: Client,
  upload: Uint8Array,
): Promise<{ status: string; error: string }> {
  await admin.tryPublish(ADDRESS, "1.0.0", upload);
  for (;;) {
    const { body } = await admin.get(`${modulePath(ADDRESS)}/version?module_version=1.0.0`);
    if (body.data.attributes.status !== "reg_ingressing") return body.data.attributes;
    await sleep(200);
  }
}

interface HeapUsage {
  usedSize: number;
  embedderHeapUsedSize: number;
  backingStorageSize: number;
}

interface Inspector {
  ask<T>(method: string): Promise<T>;
  close(): void;
}

async function inspect({ miniflare }: LocalRuntime): Promise<Inspector> {
  const { host } = await miniflare.getInspectorURL();
  const targets = await (await fetch(`http://${host}/json`)).json();
  const socket = new WebSocket(targets[0].webSocketDebuggerUrl);
  await new Promise((onopen, onerror) => Object.assign(socket, { onopen, onerror }));
  const waiting: ((result: never) => void)[] = [];
  socket.onmessage = ({ data }) => {
    const { id, result } = JSON.parse(data);
    waiting[id]?.(result as never);
  };
  return {
    ask: (method) =>
      new Promise((resolve) =>
        socket.send(JSON.stringify({ id: waiting.push(resolve) - 1, method })),
      ),
    close: () => socket.close(),
  };
}

if (import.meta.main) {
  const results = await benchMemory();
  const inMegabytes = (bytes: number): number => Math.round(bytes / MB);
  console.table(
    results.map((result) => ({
      archive: result.name,
      "upload MB": inMegabytes(result.uploadBytes),
      "live MB": inMegabytes(result.liveBytes),
      "peak MB": inMegabytes(result.peakBytes),
      samples: result.samples,
      seconds: Number(result.seconds.toFixed(1)),
    })),
  );
  if (!results.every(({ peakBytes }) => peakBytes < ISOLATE_LIMIT)) {
    console.error("The isolate passed its limit of 128 MB.");
    process.exitCode = 1;
  }
}
