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
  state: "published" | "importing" | "failed" | "deleted";
  /** Where it came from. An upload has none until a comparison adopts a tag for it. */
  origin?: Omit<TaggedVersion, "version">;
}

export interface SyncPlan {
  /** Newest first. */
  imports: TaggedVersion[];
  /** The tags of uploaded versions, to remember so that deleting those versions lasts too. */
  adopted: TaggedVersion[];
  /** What is odd about each version's tags today. */
  warnings: { version: string; message: string }[];
  /** How many versions the tags name. */
  tagged: number;
}

/** Compares a repository's tags with a module's versions. It never removes or replaces one. */
export function planSync(
  tags: readonly Tag[],
  known: readonly KnownVersion[],
  { tagPrefix = "", retryFailed = false } = {},
): SyncPlan {
  const knownByKey = new Map(known.map((each) => [versionSortKey(each.version), each]));
  const groups = Map.groupBy(versionTags(tags, tagPrefix), (tag) => versionSortKey(tag.version));
  const plan: SyncPlan = { imports: [], adopted: [], warnings: [], tagged: groups.size };

  for (const key of [...groups.keys()].sort().reverse()) {
    const rivals = groups.get(key) ?? [];
    const { state, origin, version: knownAs } = knownByKey.get(key) ?? {};
    const chosen =
      rivals.find(({ tag }) => tag === origin?.tag) ??
      rivals.find(({ commit }) => commit === origin?.commit) ??
      rivals[0];
    if (chosen === undefined) continue;
    const moved = origin !== undefined && origin.commit !== chosen.commit;
    const wanted =
      state === undefined ||
      (state === "deleted" && moved) ||
      (state === "failed" && (moved || retryFailed || origin === undefined));

    if (wanted) plan.imports.push(chosen);
    else if (origin === undefined) plan.adopted.push(chosen);
    else if (state === "deleted") continue;

    const version = wanted ? chosen.version : (knownAs ?? chosen.version);
    const warn = (message: string): number => plan.warnings.push({ version, message });
    if (moved && !wanted) {
      warn(
        `Tag ${chosen.tag} now points at ${short(chosen.commit)}, but a version never changes: ` +
          `${version} stays at ${short(origin.commit)}.`,
      );
    }
    for (const { tag, commit } of rivals) {
      if (commit === chosen.commit) continue;
      warn(`Tag ${tag} at ${short(commit)} is ignored: ${chosen.tag} names the same version.`);
    }
  }
  return plan;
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

function short(commit: string): string {
  return commit.slice(0, 7);
}
