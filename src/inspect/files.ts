import type { ModuleFile } from "../archive/types.ts";
import { isConfigurationFile } from "../core/configuration-files.ts";

/** In order of preference, compared in lower case. */
const README_NAMES = ["readme.md", "readme.markdown", "readme", "readme.txt"];

/** The files that describe one directory. */
export interface DirectoryFiles {
  path: string;
  /** In the order Terraform reads them, without those that a .tofu file shadows. */
  configuration: ModuleFile[];
  readme: ModuleFile | undefined;
}

export function isOverrideFile(path: string): boolean {
  return /(^|[/_])override\.(tf|tofu)(\.json)?$/.test(path);
}

export function baseName(path: string): string {
  return path.slice(path.lastIndexOf("/") + 1);
}

export function directoryOf(path: string): string {
  return path.slice(0, Math.max(0, path.lastIndexOf("/")));
}

export function isLocalSource(source: string): boolean {
  return (
    ["./", "../", ".\\", "..\\"].some((prefix) => source.startsWith(prefix)) ||
    source === "." ||
    source === ".."
  );
}

/** The directory that a local module source names, or undefined when it is outside the module. */
export function resolveLocalSource(directory: string, source: string): string | undefined {
  const segments = directory === "" ? [] : directory.split("/");
  for (const segment of source.replaceAll("\\", "/").split("/")) {
    if (segment === "..") {
      if (segments.pop() === undefined) return undefined;
    } else if (segment !== "" && segment !== ".") {
      segments.push(segment);
    }
  }
  return segments.join("/");
}

/** The root, then each direct child of modules/ and examples/ that holds configuration. */
export function documentedDirectories(files: readonly ModuleFile[]): DirectoryFiles[] {
  const byDirectory = Map.groupBy(files, (file) => directoryOf(file.path));
  const children = [...byDirectory.keys()]
    .filter((path) => ["modules", "examples"].includes(directoryOf(path)))
    .sort();
  return ["", ...children]
    .map((path) => describe(path, byDirectory.get(path) ?? []))
    .filter(({ path, configuration }) => path === "" || configuration.length > 0);
}

function describe(path: string, files: ModuleFile[]): DirectoryFiles {
  const paths = new Set(files.map((file) => file.path));
  const configuration = files.filter((file) => {
    const twin = file.path.replace(/\.tf(\.json)?$/, ".tofu$1");
    return isConfigurationFile(file.path) && (twin === file.path || !paths.has(twin));
  });
  const [readme] = README_NAMES.flatMap((name) =>
    files.filter((file) => baseName(file.path).toLowerCase() === name),
  );
  return { path, configuration, readme };
}
