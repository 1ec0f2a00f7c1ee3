import { Decimal } from "decimal.js";

/** Short integers stay JavaScript numbers, which take no memory of their own. */
export type Numeric = number | Decimal;

/** Terraform computes with 512 bits, which hold 154 decimal digits. */
const PRECISION = 154;

/** Exponents beyond this are not spelled out, so that 1e999999999 stays short. */
export const LARGEST_PLAIN_EXPONENT = 400;

const Exact = Decimal.clone({
  precision: PRECISION,
  toExpNeg: -LARGEST_PLAIN_EXPONENT,
  toExpPos: LARGEST_PLAIN_EXPONENT,
});

export function isNumeric(value: unknown): value is Numeric {
  return typeof value === "number" || value instanceof Exact;
}

/** Reads decimal notation. Returns undefined for anything else, and for an infinite result. */
export function parseNumber(text: string): Numeric | undefined {
  if (text.length < 16 && String(Number.parseInt(text, 10)) === text && text !== "NaN") {
    return Number(text);
  }
  for (const character of text) {
    if (!"0123456789.eE+-".includes(character)) return undefined;
  }
  if (text === "" || Number.isNaN(Number(text))) return undefined;
  const number = new Exact(text);
  return number.isFinite() ? number : undefined;
}

/** A number ready for arithmetic: rounded, so that no operation is slow. */
export function operand(number: Numeric): Decimal {
  return new Exact(number).toSignificantDigits(PRECISION);
}

export function digitCount(number: Numeric): number {
  return typeof number === "number" ? 1 : number.d.length * 7;
}
