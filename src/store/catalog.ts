import { foldCase, formatAddress, type ModuleAddress } from "../core/address.ts";
import { canonicalVersion } from "../core/version.ts";
import type { Database } from "./database.ts";
import { atAddress, type Module, modules } from "./modules.ts";
import { type Freshness, ReadCache } from "./read-cache.ts";
import { findRedirectTargets, type RedirectTarget } from "./redirects.ts";
import type { Runtime } from "./runtime.ts";
import { sql } from "./sql.ts";
import type { Row } from "./table.ts";
import { isPublished, type PublishedVersion, versions } from "./versions.ts";

/** A module's published versions. The same object for as long as the module is unchanged. */
export interface Releases {
  /** Lowest first, revoked ones included. */
  all: readonly PublishedVersion[];
  latest: PublishedVersion | undefined;
  byNumber: ReadonlyMap<string, PublishedVersion>;
  bytes: number;
}

/** Everything that the read path knows about one address: one round trip, two if it has moved. */
export interface Catalog {
  public: boolean;
  module: Module | undefined;
  movedTo: RedirectTarget | undefined;
  releases: Releases;
  /** The providers that have a version under this name. */
  providers: string[];
  downloads: number;
}

const catalogs = new ReadCache<Catalog>(20 * 1024 * 1024, ({ releases }) => 4096 + releases.bytes);

export function readCatalog(
  runtime: Runtime,
  db: Database,
  address: ModuleAddress,
  freshness: Freshness,
): Promise<Catalog> {
  return catalogs.get(runtime, keyOf(address), freshness, (stale) =>
    loadCatalog(db, address, stale),
  );
}

export function catalogNeedsReading(address: ModuleAddress): boolean {
  return catalogs.misses(keyOf(address));
}

function keyOf(address: ModuleAddress): string {
  return foldCase(formatAddress(address));
}

/** Accepts a leading "v". Build metadata may be left out, but may not differ. */
export function findRelease(releases: Releases, text: string): PublishedVersion | undefined {
  return releases.byNumber.get(text) ?? releases.byNumber.get(canonicalVersion(text) ?? "");
}

/** Two statements, since on this path each one's fixed cost outweighs its work. */
async function loadCatalog(
  db: Database,
  address: ModuleAddress,
  stale: Catalog | undefined,
): Promise<Catalog> {
  const { organization, name } = address;
  const knownRevision = stale?.module?.revision ?? "";
  const [head = {}, changed] = await Promise.all([
    db.first<Row>(
      sql`SELECT modules.*,
          (SELECT public FROM organizations WHERE name = ${organization}) AS public,
          (SELECT count FROM module_downloads WHERE module_id = modules.id) AS downloads,
          (SELECT group_concat(provider) FROM modules WHERE organization = ${organization}
            AND name = ${name} AND latest_version_id IS NOT NULL) AS providers,
          EXISTS (SELECT 1 FROM redirects WHERE ${atAddress(address)}) AS moved
        FROM (SELECT 1) LEFT JOIN modules ON ${atAddress(address)}`,
    ),
    // No rows when the cached versions are still current, however many there are.
    db.all(
      sql`SELECT * FROM versions WHERE status = 'ok' AND module_id =
        (SELECT id FROM modules WHERE ${atAddress(address)} AND revision <> ${knownRevision})
        ORDER BY sort_key`,
      versions,
    ),
  ]);
  const { public: isPublic, downloads, providers, moved, ...row } = head;
  const module = row.id ? modules.decode(row) : undefined;
  const unchanged = stale && module?.revision === knownRevision;
  return {
    public: isPublic === 1,
    module,
    movedTo: moved ? (await findRedirectTargets(db, address))[0] : undefined,
    releases: unchanged ? stale.releases : indexReleases(changed.filter(isPublished), module),
    providers: providers ? String(providers).split(",").sort() : [],
    downloads: Number(downloads),
  };
}

function indexReleases(all: PublishedVersion[], module: Module | undefined): Releases {
  const byNumber = new Map<string, PublishedVersion>();
  let bytes = 0;
  for (const release of all) {
    byNumber.set(release.version, release).set(release.version.replace(/\+.*/, ""), release);
    // Requirements count twice: the version list's JSON is kept beside them.
    bytes += 2048 + 2 * release.requirements.length + release.warnings.join().length;
  }
  return { all, latest: all.find(({ id }) => id === module?.latestVersionId), byNumber, bytes };
}
