/** What a version offers its callers. Stored as JSON, so fields may be added but never changed. */
export interface ModuleInterface {
  root: ModuleDirectory;
  submodules: ModuleDirectory[];
  examples: ModuleDirectory[];
}

export interface Inspection {
  module: ModuleInterface;
  warnings: string[];
}

export interface ModuleDirectory {
  /** "" for the root, else "modules/NAME" or "examples/NAME". */
  path: string;
  /** The last segment of `path`. */
  name: string;
  readme: string;
  /** True when the directory holds no configuration file. */
  empty: boolean;
  inputs: Input[];
  outputs: Output[];
  resources: Resource[];
  dataSources: Resource[];
  /** Every module call, local ones included. */
  calls: ModuleCall[];
  providers: ProviderRequirement[];
  /** All `required_version` constraints, joined by ", ". */
  requiredVersion: string;
  moved: { from: string; to: string }[];
  /** The addresses that `removed` blocks name. */
  removed: string[];
  /** Present when a file could not be parsed, so that declarations may be missing. */
  incomplete?: true;
}

export interface Input {
  name: string;
  /** As written; "" when there is none. */
  type: string;
  description: string;
  /** JSON text; "" when there is none. */
  default: string;
  required: boolean;
  sensitive: boolean;
  /** The deprecation message; "" when not deprecated. */
  deprecated: string;
  /** The error message of each validation block. */
  validations: string[];
}

export interface Output {
  name: string;
  description: string;
  sensitive: boolean;
  deprecated: string;
}

export interface Resource {
  type: string;
  name: string;
}

export interface ModuleCall {
  name: string;
  source: string;
  version: string;
  local: boolean;
}

export interface ProviderRequirement {
  /** The local name. */
  name: string;
  /** From `source`; "hashicorp" when there is none, as Terraform assumes. */
  namespace: string;
  /** As written; "" when there is none. */
  source: string;
  /** All constraints as written, joined by ", ". */
  version: string;
}

export type Bump = "major" | "minor" | "patch";

/** One difference between two versions' interfaces. */
export interface Change {
  kind: string;
  /** The directory. */
  path: string;
  name: string;
  breaking: boolean;
  /** A sentence that a person can act on. */
  message: string;
}
