import type { ModuleFile, ModuleFiles } from "../archive/types.ts";
import { ModuleRefusal } from "../core/errors.ts";
import { LIMITS, megabytes } from "../core/limits.ts";
import { HclError, quote } from "../hcl/source.ts";
import type { Declaration } from "./declarations.ts";
import { describeDirectory } from "./directory.ts";
import { decodeDocument } from "./encoding.ts";
import {
  type DirectoryFiles,
  directoryOf,
  documentedDirectories,
  isConfigurationFile,
  resolveLocalSource,
} from "./files.ts";
import { mergeFiles } from "./merge.ts";
import { DeclarationReader } from "./reader.ts";
import { readmeAllowances } from "./readmes.ts";
import type { Inspection, ModuleDirectory } from "./types.ts";
import { Warnings } from "./warnings.ts";

/** What is kept of the files, by path. A file that could not be parsed has no entry. */
interface Contents {
  declarations: Map<string, Declaration[]>;
  readmes: Map<string, string>;
}

/** Reads a module's interface. Throws ModuleRefusal when the module cannot be published. */
export async function inspectModule(files: ModuleFiles): Promise<Inspection> {
  const configuration = files.files.filter(({ path }) => isConfigurationFile(path));
  checkConfiguration(configuration);
  const warnings = new Warnings();
  const layout = documentedDirectories(files.files);
  const contents = await readContents(files, layout, warnings);
  const directories = layout.map((directory) => assemble(directory, contents, warnings));
  checkLocalSources(directories, configuration, warnings);
  const under = (parent: string): ModuleDirectory[] =>
    directories.filter(({ path }) => directoryOf(path) === parent);
  const root = directories[0] as ModuleDirectory;
  const module = { root, submodules: under("modules"), examples: under("examples") };
  if (root.empty && module.submodules.length === 0) {
    const first = configuration[0]?.path;
    warnings.add(
      () =>
        `The root holds no configuration file, so it installs as an empty module. The first one is ${first}.`,
    );
  }
  return { module, warnings: warnings.list() };
}

function checkConfiguration(configuration: ModuleFile[]): void {
  if (configuration.length === 0) {
    throw new ModuleRefusal(
      "The module holds no Terraform configuration: there is no .tf, .tf.json, .tofu or .tofu.json file.",
    );
  }
  const oversized = configuration.find(({ size }) => size > LIMITS.configurationFileBytes);
  if (oversized) {
    const limit = megabytes(LIMITS.configurationFileBytes);
    throw new ModuleRefusal(
      `${oversized.path} is over the limit of ${limit} for one configuration file.`,
    );
  }
}

async function readContents(
  files: ModuleFiles,
  layout: DirectoryFiles[],
  warnings: Warnings,
): Promise<Contents> {
  const contents: Contents = { declarations: new Map(), readmes: new Map() };
  const reader = new DeclarationReader(warnings);
  const sources = new Set(
    layout.flatMap(({ configuration }) => configuration.map(({ path }) => path)),
  );
  const allowances = readmeAllowances(
    layout.flatMap(({ readme }) => readme ?? []),
    warnings,
  );
  const wanted = ({ path }: ModuleFile): boolean => sources.has(path) || allowances.has(path);
  for await (const { file, bytes } of files.read(wanted)) {
    const allowance = allowances.get(file.path);
    if (allowance !== undefined) {
      contents.readmes.set(file.path, decodeDocument(bytes, allowance));
      continue;
    }
    try {
      contents.declarations.set(file.path, reader.read(file.path, bytes));
    } catch (error) {
      if (!(error instanceof HclError)) throw error;
      if (directoryOf(file.path) === "") throw new ModuleRefusal(error.message);
      warnings.add(() => `${error.message} The file is left out of the documentation.`);
    }
  }
  return contents;
}

function assemble(files: DirectoryFiles, contents: Contents, warnings: Warnings): ModuleDirectory {
  const parsed = files.configuration.flatMap(({ path }) => {
    const declarations = contents.declarations.get(path);
    return declarations ? [{ path, declarations }] : [];
  });
  const readme = (files.readme && contents.readmes.get(files.readme.path)) ?? "";
  const directory = describeDirectory(
    { path: files.path, readme, empty: files.configuration.length === 0 },
    mergeFiles(parsed, warnings),
  );
  return parsed.length < files.configuration.length
    ? { ...directory, incomplete: true }
    : directory;
}

function checkLocalSources(
  directories: ModuleDirectory[],
  configuration: ModuleFile[],
  warnings: Warnings,
): void {
  // An example may call the root even when the root holds no configuration.
  const modules = new Set(["", ...configuration.map(({ path }) => directoryOf(path))]);
  for (const { path, calls } of directories) {
    for (const { name, source, local } of calls) {
      const target = local ? resolveLocalSource(path, source) : "";
      if (target !== undefined && modules.has(target)) continue;
      warnings.add(
        () =>
          `The module call ${quote(name)} in ${path || "the root"} has the source ${quote(source)}, which points at no configuration in the archive.`,
      );
    }
  }
}
