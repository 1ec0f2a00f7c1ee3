import { ModuleRefusal } from "../core/errors.ts";
import { megabytes } from "../core/limits.ts";
import { Budget } from "../hcl/budget.ts";
import { parseJson } from "../hcl/json.ts";
import { parseNative } from "../hcl/native.ts";
import type { Source } from "../hcl/source.ts";
import type { Block } from "../hcl/syntax.ts";
import { Constants } from "./constants.ts";
import { type Declaration, declarationsOf, FILE_SCHEMA } from "./declarations.ts";
import { decodeConfiguration } from "./encoding.ts";
import type { Warnings } from "./warnings.ts";

/** All of a version's declarations together, READMEs aside. */
const DECLARATION_BYTES = 16 * 1024 * 1024;

/** About what a declaration takes beyond its own text. */
const OVERHEAD_BYTES = 120;

/** Reduces one module's configuration files to their declarations, within shared bounds. */
export class DeclarationReader {
  private readonly budget = new Budget();
  private readonly warnings: Warnings;
  private size = 0;

  constructor(warnings: Warnings) {
    this.warnings = warnings;
  }

  /** Throws HclError for a file that cannot be parsed. */
  read(path: string, bytes: Uint8Array): Declaration[] {
    const source = decodeConfiguration(path, bytes);
    const parse = path.endsWith(".json") ? parseJson : parseNative;
    return this.reduce(source, parse(source, FILE_SCHEMA));
  }

  private reduce(source: Source, blocks: Iterable<Block>): Declaration[] {
    const constants = new Constants(source, this.budget, this.warnings);
    const declarations: Declaration[] = [];
    let { size } = this;
    for (const block of blocks) {
      for (const declaration of declarationsOf(block, constants)) {
        size += sizeOf(declaration);
        if (size > DECLARATION_BYTES) {
          throw new ModuleRefusal(
            `The module's inputs, outputs and resources take more than the limit of ${megabytes(DECLARATION_BYTES)} to describe (reached in ${source.name}).`,
          );
        }
        declarations.push(declaration);
      }
    }
    this.size = size;
    // A substring keeps its whole file in memory; a clone does not.
    return structuredClone(declarations);
  }
}

function sizeOf(declaration: Declaration): number {
  let size = OVERHEAD_BYTES;
  for (const value of Object.values(declaration)) {
    if (typeof value === "string") size += value.length;
    if (Array.isArray(value)) size += value.join('","').length;
  }
  return size;
}
