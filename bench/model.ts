// A model of distance, which cannot be measured on one machine. The real Terraform runs against
// bindings that are slowed down, and its own network round trips are added by arithmetic.
import { SECOND } from "../src/core/time.ts";
import { median } from "./measure.ts";
import { startObserved } from "./setting.ts";
import { MODULES, publishModules, startPlainRegistry, terraformGet } from "./terraform-get.ts";

/**
 * A connection takes two round trips (TCP, TLS 1.3). Discovery, versions and download share one;
 * each archive's HEAD and GET open their own.
 */
const CLIENT_ROUND_TRIPS = 2 + 1 + MODULES * (2 + 2 * 3);

/** Assumed round trips in milliseconds: the client to its server, and the Worker to its storage. */
const PLACES = [
  { place: "Moraine, near the primary", client: 10, d1: 10, r2: 40 },
  { place: "Moraine, far, with a read replica", client: 10, d1: 30, r2: 180 },
  { place: "Moraine, far, without replication", client: 10, d1: 150, r2: 180 },
];
const SINGLE_REGION = [
  { place: "single region, near", client: 10 },
  { place: "single region, far", client: 150 },
];

export async function modelDistance(scratch: string): Promise<string[][]> {
  const total = (measured: number, client: number) =>
    `${((measured + CLIENT_ROUND_TRIPS * client) / SECOND).toFixed(1)} s`;
  const table = [["Modelled init of 20 modules", "Nothing cached", "Seen before"]];
  await using registry = await startObserved(scratch);
  const { admin, reader, inside, url } = registry;

  for (const [index, { place, client, d1, r2 }] of PLACES.entries()) {
    await inside.setDelays({});
    const archives = await publishModules(admin, `place-${index}`);
    const get = await terraformGet(scratch, url, reader.token, [...archives.keys()]);
    await reader.get("/v1/modules");
    await inside.setDelays({ "d1.replica": d1, "r2.get": r2 });
    const first = await get();
    await inside.advanceClock(SECOND);
    table.push([place, total(first, client), total(await get(), client)]);
  }

  await inside.setDelays({});
  const archives = await publishModules(admin, "plain");
  using plain = await startPlainRegistry(archives);
  const get = await terraformGet(scratch, plain.url, "", [...archives.keys()]);
  const measured = median([await get(), await get(), await get()]);
  for (const { place, client } of SINGLE_REGION)
    table.push([place, total(measured, client), total(measured, client)]);
  return table;
}
