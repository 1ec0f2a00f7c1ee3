import { ModuleRefusal } from "../../core/errors.ts";
import { corrupt, quote } from "../refusals.ts";
import { BLOCK_BYTES } from "../streams.ts";
import type { ByteReader } from "./byte-reader.ts";
import { numberAt, TAR_BLOCK, textOf } from "./tar-header.ts";

const MOST_MAP_NUMBERS = 200_000;

/** A file stored without its runs of zeros. bsdtar does this unasked when a file has holes. */
export interface SparseFile {
  size: number;
  /** The offset and the length of each stored piece, in turn. */
  map: number[];
}

function badMap(name: string): ModuleRefusal {
  return corrupt(`the sparse file ${quote(name)} has a map that cannot be read`);
}

/** GNU's own format starts the map in the header and goes on in the blocks after it. */
export async function readGnuSparse(
  reader: ByteReader,
  header: Uint8Array,
  name: string,
): Promise<SparseFile> {
  const map: number[] = [];
  let fields = header.subarray(386, 483);
  while (map.length <= MOST_MAP_NUMBERS) {
    const flag = fields.length - 1;
    for (let at = 0; at < flag && fields[at] !== 0; at += 12) map.push(numberAt(fields, at, 12));
    if (fields[flag] === 0) return { size: numberAt(header, 483, 12), map };
    fields = (await reader.read(TAR_BLOCK)).subarray(0, 505);
  }
  throw badMap(name);
}

/** The pax format starts the file's data with lines: the number of pieces, then the map. */
export async function readPaxSparse(
  reader: ByteReader,
  pax: Map<string, string>,
  name: string,
): Promise<SparseFile> {
  if (pax.get("GNU.sparse.major") !== "1") {
    throw new ModuleRefusal(
      `${quote(name)} is a sparse file in an obsolete format. Pack the module without --sparse.`,
    );
  }
  const numbers: number[] = [];
  let unfinished = "";
  while (numbers.length <= 2 * (numbers[0] ?? 0)) {
    const lines = (unfinished + textOf(await reader.read(TAR_BLOCK))).split("\n");
    unfinished = lines.pop() ?? "";
    numbers.push(...lines.map(Number));
    if (lines.length === 0 || numbers.length > MOST_MAP_NUMBERS) throw badMap(name);
  }
  return { size: Number(pax.get("GNU.sparse.realsize")), map: numbers.slice(1) };
}

/** The whole file, from the `stored` bytes of pieces that are next in the reader. */
export function expandSparse(
  reader: ByteReader,
  { size, map }: SparseFile,
  stored: number,
  name: string,
): AsyncIterable<Uint8Array> {
  const pieces: { hole: number; length: number }[] = [];
  let end = 0;
  for (let index = 0; index < map.length; index += 2) {
    const [offset = Number.NaN, length = Number.NaN] = map.slice(index, index + 2);
    pieces.push({ hole: offset - end, length });
    end = offset + length;
  }
  pieces.push({ hole: size - end, length: 0 });
  const isCount = (value: number): boolean => Number.isSafeInteger(value) && value >= 0;
  const sound = pieces.every(({ hole, length }) => isCount(hole) && isCount(length));
  if (!sound || pieces.reduce((sum, { length }) => sum + length, 0) !== stored) throw badMap(name);

  return (async function* (): AsyncGenerator<Uint8Array> {
    const zeros = new Uint8Array(BLOCK_BYTES);
    for (const { hole, length } of pieces) {
      for (let left = hole; left > 0; left -= BLOCK_BYTES) yield zeros.subarray(0, left);
      yield* reader.stream(length);
    }
  })();
}
