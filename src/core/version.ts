import parse from "semver/functions/parse.js";

export const VERSION_RULE = "must be a semantic version such as 1.2.3 or 2.0.0-rc.1";

/** The stored spelling of a version: SemVer without a leading "v", build metadata kept. */
export function canonicalVersion(text: string): string | undefined {
  const bare = text.replace(/^v/, "");
  return /^\d\S*$/.test(bare) && parse(bare) !== null ? bare : undefined;
}

export function isPrerelease(version: string): boolean {
  return /^[^+]*-/.test(version);
}

/**
 * A string whose byte order is SemVer precedence, so that an index can find the latest version
 * and a version's predecessor. Versions that differ only in build metadata get the same key.
 */
export function versionSortKey(version: string): string {
  const [, release = "", prerelease] = /^([^+-]*)(?:-([^+]*))?/.exec(version) ?? [];
  const key = release.split(".").map(sortableNumber).join(".");
  if (prerelease === undefined) return `${key}~`;
  const identifiers = prerelease
    .split(".")
    .map((part) => (/^\d+$/.test(part) ? `0${sortableNumber(part)}` : `1${part}`));
  // "!" sorts below every character that an identifier may hold.
  return `${key}!${identifiers.join("!")}`;
}

function sortableNumber(digits: string): string {
  return String(digits.length).padStart(3, "0") + digits;
}
