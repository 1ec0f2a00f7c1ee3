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

/** A public contract: docs/changes.md describes each. Kinds may be added, never renamed. */
export type ChangeKind =
  | "input_removed"
  | "input_required"
  | "input_type_narrowed"
  | "output_removed"
  | "output_sensitive"
  | "submodule_removed"
  | "terraform_minimum_raised"
  | "provider_major_raised"
  | "resource_removed"
  | "module_call_removed"
  | "input_added"
  | "input_optional"
  | "input_type_changed"
  | "input_default_changed"
  | "input_deprecated"
  | "output_added"
  | "output_deprecated"
  | "submodule_added"
  | "provider_added"
  | "provider_minimum_raised"
  | "resource_added"
  | "resource_moved"
  | "resource_retired"
  | "module_call_added"
  | "module_call_changed"
  | "module_call_moved"
  | "module_call_retired"
  | "not_compared";

/** One difference between two versions' interfaces. */
export interface Change {
  kind: ChangeKind;
  /** The directory. */
  path: string;
  name: string;
  breaking: boolean;
  /** A sentence that a person can act on. */
  message: string;
}
