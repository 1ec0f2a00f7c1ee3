import type { ModuleFile } from "../archive/types.ts";
import { megabytes } from "../core/limits.ts";
import type { Warnings } from "./warnings.ts";

const MEGABYTE = 1024 * 1024;

/** All of a version's READMEs together. */
const README_BYTES = 8 * MEGABYTE;

/** A file arrives whole, so a larger one is not read at all. */
const LARGEST_READ = 16 * MEGABYTE;

/** How many bytes of each README to keep. When they do not all fit, the longest ones are cut. */
export function readmeAllowances(readmes: ModuleFile[], warnings: Warnings): Map<string, number> {
  const allowances = new Map<string, number>();
  let room = README_BYTES;
  for (const { path } of readmes.filter(({ size }) => size > LARGEST_READ)) {
    warnings.add(() => `${path} is not shown: it is larger than ${megabytes(LARGEST_READ)}.`);
  }
  const shown = readmes.filter(({ size }) => size <= LARGEST_READ).sort((a, b) => a.size - b.size);
  for (const [index, { path, size }] of shown.entries()) {
    const allowance = Math.min(size, Math.floor(room / (shown.length - index)));
    if (allowance < size) {
      const limit = megabytes(README_BYTES);
      warnings.add(() => `${path} is cut short: a version shows at most ${limit} of READMEs.`);
    }
    allowances.set(path, allowance);
    room -= allowance;
  }
  return allowances;
}
