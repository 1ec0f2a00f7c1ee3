import type { ModuleFile, ModuleFiles } from "../archive/types.ts";
import { isConfigurationFile } from "../core/configuration-files.ts";
import { ModuleRefusal } from "../core/errors.ts";
import { LIMITS, megabytes } from "../core/limits.ts";
import { quote } from "../hcl/source.ts";
import { describeDirectory } from "./directory.ts";
import { decodeDocument } from "./encoding.ts";
import {
  type DirectoryFiles,
  directoryOf,
  documentedDirectories,
  resolveLocalSource,
} from "./files.ts";
import { type FileDeclarations, mergeFiles } from "./merge.ts";
import { DeclarationReader } from "./reader.ts";
import { readmeAllowances } from "./readmes.ts";
import type { Inspection, ModuleDirectory } from "./types.ts";
import { Warnings } from "./warnings.ts";

/** What is kept of the files once they have been read. */
interface Contents {
  reader: DeclarationReader;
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
  const readmes = new Map<string, string>();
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
    if (allowance === undefined) reader.add(file.path, bytes);
    else readmes.set(file.path, decodeDocument(bytes, allowance));
  }
  return { reader, readmes };
}

function assemble(files: DirectoryFiles, contents: Contents, warnings: Warnings): ModuleDirectory {
  const parsed: FileDeclarations[] = [];
  for (const { path } of files.configuration) {
    const { declarations, fault } = contents.reader.readingOf(path);
    if (declarations) parsed.push({ path, declarations });
    else if (files.path === "") throw new ModuleRefusal(fault);
    const effect = declarations
      ? "Only Terraform 0.11 and older can read this file."
      : "The file is left out of the documentation.";
    if (fault) warnings.add(() => `${fault} ${effect}`);
  }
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
