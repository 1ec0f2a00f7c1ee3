import { canonicalVersion, versionSortKey } from "../core/version.ts";
import type { Tag } from "./host.ts";

export interface TaggedVersion {
  version: string;
  tag: string;
  commit: string;
}

/** A version that the module has, or had. */
export interface KnownVersion {
  version: string;
  state: "published" | "waiting" | "failed" | "deleted";
  /** An upload has no tag and may have no commit. A deleted version's tag is not kept. */
  tag: string | null;
  commit: string | null;
}

interface SyncPlan {
  /** Newest first. */
  imports: TaggedVersion[];
  /** The tags of deleted versions that had no commit: to remember, so that a move can be seen. */
  adopted: TaggedVersion[];
  /** What is odd about each version's tags today. */
  warnings: { version: string; message: string }[];
}

const MOST_RIVALS_NAMED = 3;

/**
 * Compares a repository's tags with a module's versions. It never removes or replaces a published
 * one. Of two entries in `known` for one version, the later counts.
 */
export function planSync(
  tags: readonly Tag[],
  known: readonly KnownVersion[],
  { tagPrefix = "", retryFailed = false } = {},
): SyncPlan {
  const knownByKey = new Map(known.map((each) => [versionSortKey(each.version), each]));
  const groups = Map.groupBy(versionTags(tags, tagPrefix), (tag) => versionSortKey(tag.version));
  const plan: SyncPlan = { imports: [], adopted: [], warnings: [] };

  for (const [key, rivals] of [...groups].sort(([a], [b]) => (a < b ? 1 : -1))) {
    const before = knownByKey.get(key);
    const chosen =
      rivals.find(({ tag }) => tag === before?.tag) ??
      rivals.find(({ commit }) => commit === before?.commit) ??
      rivals[0];
    if (chosen === undefined) continue;
    const messages = rivals
      .filter(({ commit }) => commit !== chosen.commit)
      .slice(0, MOST_RIVALS_NAMED)
      .map(({ tag }) => `Tag ${tag} is ignored: ${chosen.tag} names the same version.`);

    if (before === undefined || needsImport(before, chosen, retryFailed)) {
      plan.imports.push(chosen);
    } else if (before.state === "deleted") {
      if (before.commit === null) plan.adopted.push(chosen);
      continue;
    } else if (hasMoved(before, chosen)) {
      messages.unshift(
        `Tag ${chosen.tag} now points at ${chosen.commit.slice(0, 7)}, but a published version ` +
          `never changes: ${before.version} stays at ${before.commit?.slice(0, 7)}.`,
      );
    }
    plan.warnings.push(...messages.map((message) => ({ version: chosen.version, message })));
  }
  return plan;
}

/** Tells a plan's warnings, which the next plan replaces, from those about a version's files. */
export function isTagWarning(warning: string): boolean {
  return /^Tag \S+ (is ignored:|now points at) /.test(warning);
}

function needsImport(before: KnownVersion, chosen: TaggedVersion, retryFailed: boolean): boolean {
  if (before.state === "published") return false;
  // A failed upload gives way to a tag.
  if (before.state === "failed" && (retryFailed || before.tag === null)) return true;
  return hasMoved(before, chosen);
}

/** An upload may have named its commit by an abbreviation. */
function hasMoved({ commit }: KnownVersion, chosen: TaggedVersion): boolean {
  return commit !== null && !chosen.commit.startsWith(commit.toLowerCase());
}

/** Sorted so that the choice between rival tags does not depend on the host's order. */
function versionTags(tags: readonly Tag[], prefix: string): TaggedVersion[] {
  return tags
    .flatMap(({ name, commit }) => {
      const version = name.startsWith(prefix) && canonicalVersion(name.slice(prefix.length));
      return version ? { version, tag: name, commit } : [];
    })
    .sort((a, b) => a.version.length - b.version.length || (a.tag < b.tag ? 1 : -1));
}
