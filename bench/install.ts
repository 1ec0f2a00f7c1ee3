import { setTimeout as sleep } from "node:timers/promises";
import { type Row, sideBySide } from "./measure.ts";
import type { Serve } from "./setting.ts";
import { publishModules, startPlainRegistry, terraformGet } from "./terraform-get.ts";

const ROUNDS = 21;
const CACHE_EXPIRED_AFTER = 1010;

export async function benchInstall({ url, admin, reader, scratch }: Serve): Promise<Row[]> {
  const archives = await publishModules(admin, "install");
  const addresses = [...archives.keys()];
  using plain = await startPlainRegistry(archives);
  const getFromMoraine = await terraformGet(scratch, url, reader.token, addresses);
  const getFromPlain = await terraformGet(scratch, plain.url, reader.token, addresses);
  for (let warmUp = 0; warmUp < 5; warmUp++) await Promise.all([getFromMoraine(), getFromPlain()]);

  // Every side starts after the same pause, so that none finds the machine more awake.
  const afterPause = (get: () => Promise<number>) => () => sleep(CACHE_EXPIRED_AFTER).then(get);
  const compare = await sideBySide(ROUNDS, {
    plain: afterPause(getFromPlain),
    expired: afterPause(getFromMoraine),
    warm: afterPause(async () => {
      await Promise.all(addresses.map((address) => reader.versions(address)));
      return getFromMoraine();
    }),
  });
  return [
    {
      work: "terraform get, 20 modules / plain Node server",
      ...compare("warm", "plain", "ms"),
      atMost: 1.1,
    },
    {
      work: "  with the metadata cache expired",
      ...compare("expired", "plain", "ms"),
      atMost: 1.25,
    },
  ];
}
