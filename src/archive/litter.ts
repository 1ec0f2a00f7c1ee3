const TOOL_FOLDERS = [".git", ".terraform", ".moraine"];
const MACOS_NAMES = ["__MACOSX", ".DS_Store", ".AppleDouble", "Icon\r"];
const LITTER_NAMES = new Set([...TOOL_FOLDERS, ...MACOS_NAMES, ".terraform.tfstate.lock.info"]);

/**
 * Why a file or folder is never part of a module, if it is not. The path has forward slashes.
 * Litter goes without a word; state deserves a warning, because it holds secrets.
 */
export function neverPacked(path: string): "litter" | "state" | undefined {
  const names = path.split("/");
  if (names.some((name) => LITTER_NAMES.has(name) || name.startsWith("._"))) return "litter";
  return names.some((name) => /\.tfstate(\.\d+)?(\.backup)?$/.test(name)) ? "state" : undefined;
}
