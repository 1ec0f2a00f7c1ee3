export const TAB = 0x09;
export const LINE_FEED = 0x0a;
export const CARRIAGE_RETURN = 0x0d;
export const SPACE = 0x20;
export const BANG = 0x21;
export const QUOTE = 0x22;
export const HASH = 0x23;
export const DOLLAR = 0x24;
export const PERCENT = 0x25;
export const AMPERSAND = 0x26;
export const OPEN_PAREN = 0x28;
export const CLOSE_PAREN = 0x29;
export const STAR = 0x2a;
export const PLUS = 0x2b;
export const COMMA = 0x2c;
export const MINUS = 0x2d;
export const DOT = 0x2e;
export const SLASH = 0x2f;
export const COLON = 0x3a;
export const LESS = 0x3c;
export const EQUALS = 0x3d;
export const GREATER = 0x3e;
export const QUESTION = 0x3f;
const LETTER_A = 0x41;
export const OPEN_BRACKET = 0x5b;
export const BACKSLASH = 0x5c;
export const CLOSE_BRACKET = 0x5d;
export const OPEN_BRACE = 0x7b;
export const BAR = 0x7c;
export const CLOSE_BRACE = 0x7d;
export const TILDE = 0x7e;
export const REPLACEMENT = 0xfffd;
export const END = -1;

// These look up one character's Unicode properties; they never scan source.
const NAME_START = /\p{ID_Start}/u;
const NAME_PART = /[\p{ID_Continue}-]/u;
const ASCII_NAME_PARTS = Uint8Array.from({ length: 0x80 }, (_, code) =>
  Number(NAME_PART.test(String.fromCharCode(code))),
);

export function isDigit(code: number): boolean {
  return code >= 0x30 && code <= 0x39;
}

export function isNamePart(code: number): boolean {
  return code > 0x7f ? NAME_PART.test(String.fromCodePoint(code)) : ASCII_NAME_PARTS[code] === 1;
}

/** The end of the identifier at `start`, or `start` when there is none. */
export function nameEnd(text: string, start: number): number {
  const first = text.codePointAt(start) ?? END;
  if (first > 0x7f ? !NAME_START.test(String.fromCodePoint(first)) : first < LETTER_A) return start;
  let offset = start;
  while (offset < text.length) {
    const unit = text.charCodeAt(offset);
    const code = unit > 0x7f ? (text.codePointAt(offset) as number) : unit;
    if (!isNamePart(code)) break;
    offset += code > 0xffff ? 2 : 1;
  }
  return offset;
}

/** Unicode's White_Space, which differs from what JavaScript's `trim` removes. */
export function isWhitespace(code: number): boolean {
  if (code < 0x80) return code === SPACE || (code >= TAB && code <= CARRIAGE_RETURN);
  return code === 0x85 || (code !== 0xfeff && String.fromCharCode(code).trim() === "");
}

/** The value of exactly `length` hexadecimal digits at `start`. */
export function hexadecimal(text: string, start: number, length: number): number | undefined {
  let value = 0;
  for (let index = start; index < start + length; index++) {
    value = value * 16 + Number.parseInt(text.charAt(index), 16);
  }
  return Number.isNaN(value) ? undefined : value;
}
