import { randomBytes } from "node:crypto";
import { buffer } from "node:stream/consumers";
import { gzipSync } from "node:zlib";
import { type PackEntry, packFiles } from "../src/archive/pack.ts";
import { tar, tarGz, zip } from "../test/support/archives.ts";
import { SIMPLE_MODULE } from "../test/support/client.ts";

const MB = 1024 * 1024;

export interface MemoryCase {
  name: string;
  /** The verdict that makes the measurement count. */
  expected: "ok" | "reg_ingress_failed";
  make(): Promise<Uint8Array>;
}

export const MEMORY_CASES: MemoryCase[] = [
  { name: "One small file", expected: "ok", make: () => tarGz(SIMPLE_MODULE) },
  {
    name: "95 MB tar.gz, served as it is",
    expected: "ok",
    make: () => tarGz({ ...SIMPLE_MODULE, "data.bin": randomBytes(95 * MB) }),
  },
  {
    name: "95 MB zip, repacked",
    expected: "ok",
    make: () => zip({ ...SIMPLE_MODULE, "data.bin": randomBytes(95 * MB) }, { level: 1 }),
  },
  { name: "19,000 files in a zip, repacked", expected: "ok", make: crowdedZip },
  { name: "450 MB in one file, repacked", expected: "ok", make: () => wrapped(1, 450) },
  { name: "450 MB in 19,000 files, repacked", expected: "ok", make: () => wrapped(19_000, 450) },
  { name: "5 GB of zeros, refused", expected: "reg_ingress_failed", make: bomb },
];

function crowdedZip(): Promise<Uint8Array> {
  const files = Array.from({ length: 19_000 }, (_, index) => [`data/${index}`, randomBytes(4096)]);
  return zip({ ...SIMPLE_MODULE, ...Object.fromEntries(files) }, { level: 1 });
}

/** Files that are a tenth random and otherwise zeros, in a wrapper folder. */
function wrapped(count: number, megabytes: number): Promise<Uint8Array> {
  const size = Math.floor((megabytes * MB) / count);
  async function* body(): AsyncGenerator<Uint8Array> {
    for (let left = size; left > 0; left -= MB) {
      const piece = Buffer.alloc(Math.min(left, MB));
      piece.set(randomBytes(Math.floor(piece.length / 10)));
      yield piece;
    }
  }
  function* entries(): Generator<PackEntry> {
    const main = Buffer.from(SIMPLE_MODULE["main.tf"]);
    yield { path: "wrapper/main.tf", size: main.length, executable: false, body: main };
    for (let index = 0; index < count; index++) {
      yield { path: `wrapper/data/${index}.bin`, size, executable: false, body: body() };
    }
  }
  return buffer(packFiles(entries()));
}

/** No single header gives it away, so it is inflated up to the limit. */
async function bomb(): Promise<Uint8Array> {
  const entry = (await tar({ "zeros.bin": new Uint8Array(10 * MB) })).subarray(0, 512 + 10 * MB);
  return Buffer.concat(Array(512).fill(gzipSync(entry)));
}
