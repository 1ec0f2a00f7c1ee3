export const TAR_BLOCK = 512;

const CHECKSUM = { start: 148, end: 156 };
const SPACE = 0x20;
const utf8 = new TextDecoder("utf-8", { fatal: false, ignoreBOM: true });

export interface TarHeader {
  name: string;
  type: string;
  size: number;
  mode: number;
  target: string;
  /** Whether the numbers that are of no use here parse. Terraform fails when they do not. */
  wellFormed: boolean;
}

/** The text up to the first NUL. */
export function textOf(field: Uint8Array): string {
  const end = field.indexOf(0);
  return utf8.decode(end === -1 ? field : field.subarray(0, end));
}

/** An octal number, or GNU's binary one. NaN when the field holds neither. */
export function numberAt(block: Uint8Array, offset: number, length: number): number {
  const field = block.subarray(offset, offset + length);
  if (field[0] === 0x80) return field.subarray(1).reduce((value, byte) => value * 256 + byte, 0);
  const digits = /^[ \0]*([0-7]*)[ \0]*$/.exec(String.fromCharCode(...field))?.[1];
  return digits === undefined ? Number.NaN : Number.parseInt(`0${digits}`, 8);
}

export function isZero(bytes: Uint8Array): boolean {
  return bytes.every((byte) => byte === 0);
}

export function isTarHeader(block: Uint8Array): boolean {
  if (block.length < TAR_BLOCK) return false;
  let sum = 0;
  for (let index = 0; index < TAR_BLOCK; index++) {
    sum += index >= CHECKSUM.start && index < CHECKSUM.end ? SPACE : (block[index] ?? 0);
  }
  return sum === numberAt(block, CHECKSUM.start, CHECKSUM.end - CHECKSUM.start);
}

export function parseHeader(block: Uint8Array): TarHeader | undefined {
  const size = numberAt(block, 124, 12);
  const mode = numberAt(block, 100, 8);
  if (!isTarHeader(block) || Number.isNaN(size + mode)) return undefined;
  const name = textOf(block.subarray(0, 100));
  // GNU tar's magic ends in a space, and it keeps other things where ustar has the prefix.
  const isUstar = textOf(block.subarray(257, 263)) === "ustar";
  const prefix = isUstar ? textOf(block.subarray(345, 500)) : "";
  const ownerAndTime = numberAt(block, 108, 8) + numberAt(block, 116, 8) + numberAt(block, 136, 12);
  const device = numberAt(block, 329, 8) + numberAt(block, 337, 8);
  return {
    name: prefix ? `${prefix}/${name}` : name,
    type: String.fromCharCode(block[156] ?? 0),
    size,
    mode,
    target: textOf(block.subarray(157, 257)),
    wellFormed: !Number.isNaN(ownerAndTime + device),
  };
}

/** Reads records of the form "LENGTH key=value\n". An empty value counts as none. */
export function parsePax(bytes: Uint8Array): Map<string, string> | undefined {
  const records = new Map<string, string>();
  for (let start = 0; start < bytes.length; ) {
    const space = bytes.indexOf(SPACE, start);
    const digits = utf8.decode(bytes.subarray(start, Math.max(start, space)));
    const end = start + Number(digits);
    if (!/^\d+$/.test(digits) || end <= space || bytes[end - 1] !== 0x0a) return undefined;
    const record = utf8.decode(bytes.subarray(space + 1, end - 1));
    const equals = record.indexOf("=");
    if (equals < 1) return undefined;
    if (equals < record.length - 1) records.set(record.slice(0, equals), record.slice(equals + 1));
    start = end;
  }
  return records;
}
