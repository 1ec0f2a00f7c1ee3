import { parse as parseWithReference } from "@cdktn/hcl2json";
import { tarGz } from "../test/support/archives.ts";
import { expectStatus, modulePath, SIMPLE_MODULE } from "../test/support/client.ts";
import { millisecondsOf, type Row, sideBySide } from "./measure.ts";
import { realisticModule } from "./reader.ts";
import type { Serve } from "./setting.ts";

/** From the upload's first byte until `versions` lists it, comparison with its predecessor included. */
export async function benchUpload({ admin, reader }: Serve): Promise<Row[]> {
  const files = realisticModule();
  const archive = await tarGz(files);
  let patch = 0;
  const sides = {
    async upload() {
      const version = `1.0.${patch++}`;
      const link = await admin.uploadLink("acme/cluster/aws", version);
      return millisecondsOf(async () => {
        await admin.upload(link, archive);
        if (!(await reader.versions("acme/cluster/aws")).includes(version))
          throw new Error("Not listed.");
      });
    },
    parse: () =>
      millisecondsOf(async () => {
        for (const [path, text] of Object.entries(files)) {
          if (path.endsWith(".tf")) await parseWithReference(path, text);
        }
      }),
  };
  await sideBySide(3, sides);
  const compare = await sideBySide(15, sides);
  return [
    {
      work: "upload to installable / hcl2json only parsing",
      ...compare("upload", "parse", "ms"),
      atMost: 1,
    },
  ];
}

export async function benchManyVersions({ admin }: Serve): Promise<Row[]> {
  const archive = await tarGz(SIMPLE_MODULE);
  async function withVersions(count: number) {
    const address = `acme/history-${count}/aws`;
    const numbers = Array(count - 1).keys();
    await admin.createModule(address);
    const publishRest = async () => {
      for (const minor of numbers) await admin.publish(address, `1.${minor}.0`, archive);
    };
    await Promise.all([publishRest(), publishRest(), publishRest()]);
    return async () => {
      const time = await millisecondsOf(() => admin.publish(address, "1.1000.0", archive));
      expectStatus(await admin.delete(`${modulePath(address)}/1.1000.0`), 204);
      return time;
    };
  }
  const compare = await sideBySide(31, {
    tenth: await withVersions(10),
    thousandth: await withVersions(1000),
  });
  return [
    {
      work: "publishing version 1,000 / version 10",
      ...compare("thousandth", "tenth", "ms"),
      atMost: 2,
    },
  ];
}
