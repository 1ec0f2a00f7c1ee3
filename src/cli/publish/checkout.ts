import { basename, resolve } from "node:path";
import { type ModuleAddress, NAME_PATTERN, parseRepositoryName } from "../../core/address.ts";
import { canonicalVersion } from "../../core/version.ts";
import { git } from "../git.ts";

/** What git knows about a module's folder. Outside a repository, only the folder's name. */
interface Checkout {
  /** The repository's name; for a folder deeper in it, the folder's. */
  name: string;
  owner?: string;
  /** The repository's web page, without any credentials that the remote holds. */
  source?: string;
  /** The versions that tags give to the current commit. */
  versions: string[];
  commit?: string;
  /** True when the folder differs from the commit. */
  modified: boolean;
}

export async function readCheckout(folder: string): Promise<Checkout> {
  const ask = (...args: string[]): Promise<string> => git(folder, args).catch(() => "");
  const [prefix, origin, tags, commit, status] = await Promise.all([
    ask("rev-parse", "--show-prefix"),
    ask("config", "--get", "remote.origin.url"),
    ask("tag", "--points-at", "HEAD"),
    ask("rev-parse", "--verify", "HEAD"),
    ask("status", "--porcelain", "--", "."),
  ]);
  const remote = parseRemote(origin);
  return {
    name: (prefix === "" && remote.name) || basename(resolve(folder)),
    owner: remote.owner,
    source: remote.source,
    versions: [...new Set(tags.split("\n").flatMap((tag) => canonicalVersion(tag) ?? []))],
    commit: commit || undefined,
    modified: status !== "",
  };
}

function parseRemote(remote: string): { name?: string; owner?: string; source?: string } {
  const url = URL.parse(remote.replace(/^([^/:]{2,}):(?!\/\/)\/?/, "ssh://$1/"));
  const path = (url?.pathname ?? remote).replace(/(\.git)?\/*$/, "");
  const segments = path.split("/").filter(Boolean);
  if (!url?.host) return { name: segments.at(-1) };
  const site = url.protocol.startsWith("http") ? url.origin : `https://${url.hostname}`;
  return { name: segments.at(-1), owner: segments.at(-2), source: site + path };
}

export function defaultAddress(checkout: Checkout, organization = checkout.owner): ModuleAddress {
  const module = parseRepositoryName(checkout.name);
  if (module === undefined) {
    throw new Error(
      `"${checkout.name}" is not named terraform-PROVIDER-NAME, so pass --module ORG/NAME/PROVIDER.`,
    );
  }
  if (organization === undefined || !NAME_PATTERN.test(organization)) {
    throw new Error("No git remote names the organization, so pass --org ORG.");
  }
  return { organization, ...module };
}

export function defaultVersion({ versions }: Checkout): string | undefined {
  if (versions.length <= 1) return versions[0];
  throw new Error(`This commit is tagged ${versions.join(" and ")}, so choose with --version.`);
}
