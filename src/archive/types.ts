/** An archive's bytes, which can be read more than once: an R2 object, a file or a buffer. */
export interface ArchiveSource {
  readonly size: number;
  stream(): Promise<ReadableStream<Uint8Array>>;
  read(offset: number, length: number): Promise<Uint8Array>;
}

/** Where in an archive the module is. */
export interface ArchiveLayout {
  /** "detect" removes a lone wrapper folder; a VCS host's archives say "strip" or "keep". */
  topFolder: "detect" | "strip" | "keep";
  /** The module's folder in a repository, below the top folder. Links may point outside it. */
  directory?: string;
}

export interface ModuleFile {
  /** Relative to the module's root, with forward slashes. */
  path: string;
  size: number;
  executable: boolean;
  sha256: string;
}

/** The files of a module as Terraform should see them: no wrapper, no links, no litter. */
export interface ModuleFiles {
  /** Sorted by path. */
  readonly files: readonly ModuleFile[];
  /** Yields the wanted files one at a time, in no particular order. */
  read(
    wanted: (file: ModuleFile) => boolean,
  ): AsyncIterable<{ file: ModuleFile; bytes: Uint8Array }>;
}

export interface ModuleArchive extends ModuleFiles {
  readonly warnings: readonly string[];
  /** Identifies the paths, contents and executable bits, however they were packed. */
  readonly filesSha256: string;
  /** True when the source itself is a tar.gz that Terraform installs as exactly `files`. */
  readonly servableAsIs: boolean;
  /** A clean tar.gz of `files`. */
  pack(): ReadableStream<Uint8Array>;
}
