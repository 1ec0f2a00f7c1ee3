import { formatAddress, type ModuleAddress } from "../core/address.ts";
import { RegistryError } from "../core/errors.ts";
import { browseModules, type ListedModule, type ModuleFilter, type Page } from "../store/browse.ts";
import { type Catalog, catalogNeedsReading, findRelease, readCatalog } from "../store/catalog.ts";
import { Database } from "../store/database.ts";
import type { Module } from "../store/modules.ts";
import { findOrganization } from "../store/organizations.ts";
import { findRedirectTargets } from "../store/redirects.ts";
import type { PublishedVersion } from "../store/versions.ts";
import { identifyReader, lookUpPrincipal, unauthenticated } from "./authenticate.ts";
import type { Principal, Visit } from "./call.ts";
import { may, notFound, visibilityOf } from "./permissions.ts";
import { throttle } from "./rate-limits.ts";

/** Thrown for an old address, and only to a caller who may read the new one. */
export class ModuleMoved extends Error {
  readonly to: ModuleAddress;

  constructor(to: ModuleAddress) {
    super(`The module has moved to ${formatAddress(to)}.`);
    this.to = to;
  }
}

export interface Reading {
  principal: Principal | undefined;
  catalog: Catalog;
  module: Module;
}

/** A module that has published versions, for a caller who may read it. */
export async function readModule(visit: Visit, address: ModuleAddress): Promise<Reading> {
  const { found: _, ...reading } = await read(visit, address, ({ releases }) =>
    releases.all.length > 0 ? true : "has no published version",
  );
  return reading;
}

/** One published version, revoked or not; by default the latest. */
export async function readVersion(
  visit: Visit,
  address: ModuleAddress,
  number?: string,
): Promise<Reading & { version: PublishedVersion }> {
  const { found, ...reading } = await read(visit, address, ({ releases }) =>
    number === undefined
      ? (releases.latest ?? "has no installable version")
      : (findRelease(releases, number) ?? `has no published version ${number}`),
  );
  return { ...reading, version: found };
}

/** Gives what the caller wants from a catalog, or the words for what the module lacks. */
type Selector<T> = (catalog: Catalog) => T | string;

/**
 * The token and the module come from memory, or together from a replica. Only a yes is believed
 * from there: a no may be lag, so it is asked again on the primary.
 */
async function read<T extends object | true>(
  visit: Visit,
  address: ModuleAddress,
  select: Selector<T>,
  onPrimary = false,
): Promise<Reading & { found: T }> {
  const db = onPrimary ? visit.db : Database.replica(visit.env.DB);
  const freshness = onPrimary ? "current" : "fresh";
  // A token that is about to go stale joins the module's round trip, so the download needs none.
  const tokenFreshness = !onPrimary && catalogNeedsReading(address) ? "young" : freshness;
  const [principal, catalog] = await Promise.all([
    lookUpPrincipal(visit, db, tokenFreshness),
    readCatalog(visit, db, address, freshness),
  ]);

  const { module, movedTo } = catalog;
  const badToken = visit.token !== undefined && !principal;
  const { organization, name } = address;
  const allowed =
    !badToken && may(principal, "read", { organization, name, public: catalog.public });
  const found = allowed && module ? select(catalog) : undefined;
  if (module && found && typeof found !== "string") return { principal, catalog, module, found };
  if (!badToken && movedTo && may(principal, "read", movedTo)) throw new ModuleMoved(movedTo);

  if (!onPrimary) return read(visit, address, select, true);
  if (!allowed && !principal) throw await unauthenticated(visit);
  if (found) throw new RegistryError(404, `${formatAddress(address)} ${found}.`);
  throw notFound(formatAddress(address));
}

export interface Browsing {
  modules: ListedModule[];
  more: boolean;
}

/** Lists or searches the modules that the caller may read. */
export async function browse(visit: Visit, filter: ModuleFilter, page: Page): Promise<Browsing> {
  const principal = await identifyReader(visit);
  if (filter.text !== undefined) await throttle(visit, "SEARCH_LIMIT", principal);
  return browseModules(Database.replica(visit.env.DB), visibilityOf(principal), filter, page);
}

/** Each provider's latest version under one name. Unlike a list, it refuses when there is none. */
export async function readProviders(
  visit: Visit,
  named: Omit<ModuleAddress, "provider">,
  page: Page,
): Promise<Browsing> {
  const nearby = await browse(visit, named, page);
  if (nearby.modules.length > 0) return nearby;

  const principal = await identifyReader(visit);
  const visibility = visibilityOf(principal);
  const [current, first, targets, organization] = await Promise.all([
    browseModules(visit.db, visibility, named, page),
    browseModules(visit.db, visibility, named, { offset: 0, limit: 1 }),
    findRedirectTargets(visit.db, named),
    findOrganization(visit.db, named.organization),
  ]);
  if (first.modules.length > 0) return current;
  const movedTo = targets.find((target) => may(principal, "read", target));
  if (movedTo) throw new ModuleMoved(movedTo);
  if (!principal && !organization?.public) throw await unauthenticated(visit);
  throw notFound(`${named.organization}/${named.name}`);
}
