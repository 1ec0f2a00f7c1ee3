// npm run bench [-- NAME...]. docs/performance.md explains each figure.
import { mkdtempDisposable } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { benchInstall } from "./install.ts";
import { printTable, type Row } from "./measure.ts";
import { modelDistance } from "./model.ts";
import { benchManyVersions, benchUpload } from "./publish.ts";
import { benchReader } from "./reader.ts";
import { benchScale } from "./scale.ts";
import { startServe } from "./setting.ts";
import { benchThroughput } from "./throughput.ts";

const rows: Row[] = [];
const wanted = (name: string) => process.argv.length === 2 || process.argv.includes(name);
await using scratch = await mkdtempDisposable(join(tmpdir(), "moraine-bench-"));

{
  await using serve = await startServe(scratch.path);
  const benchmarks: Record<string, () => Promise<Row[]>> = {
    install: () => benchInstall(serve),
    throughput: () => benchThroughput(serve),
    upload: () => benchUpload(serve),
    versions: () => benchManyVersions(serve),
    scale: () => benchScale(scratch.path),
    async reader() {
      const { ours, reference } = await benchReader();
      const times = { ours: `${ours.toFixed(1)} ms`, against: `${reference.toFixed(0)} ms` };
      return [
        {
          work: "speed of the HCL reader / hcl2json",
          ...times,
          ratio: reference / ours,
          atLeast: 10,
        },
      ];
    },
  };
  for (const [name, run] of Object.entries(benchmarks).filter(([each]) => wanted(each))) {
    console.error(`Measuring ${name}…`);
    rows.push(...(await run()));
  }
}

printTable([
  ["Work", "Ours", "Against", "Ratio", "Target", ""],
  ...rows.map(({ work, ours, against, ratio, atMost = Infinity, atLeast = 0 }) => [
    work,
    ours,
    against,
    `${ratio.toFixed(2)}x`,
    atLeast ? `at least ${atLeast}x` : `at most ${atMost}x`,
    ratio >= atLeast && ratio <= atMost ? "met" : "MISSED",
  ]),
]);
if (wanted("model")) printTable(await modelDistance(scratch.path));
