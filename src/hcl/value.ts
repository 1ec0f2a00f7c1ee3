import { type Budget, EvaluationError } from "./budget.ts";
import { digitCount, isNumeric, type Numeric, operand, parseNumber } from "./number.ts";

export type Primitive = string | boolean | null | Numeric;

/** Objects are maps, so that a key such as `__proto__` is a key like any other. */
export type Value = Primitive | Value[] | Map<string, Value>;

export function toText(value: Value, budget: Budget): string {
  if (value === null || Array.isArray(value) || value instanceof Map) throw mismatch("a string");
  const text = value.toString();
  budget.spendOnText(text.length);
  return text;
}

export function toBoolean(value: Value): boolean {
  if (value === true || value === "true" || value === "1") return true;
  if (value === false || value === "false" || value === "0") return false;
  throw mismatch("true or false");
}

export function toOperand(value: Value, budget: Budget): ReturnType<typeof operand> {
  if (typeof value === "string") budget.spendOnText(value.length);
  const number = typeof value === "string" ? parseNumber(value) : value;
  if (!isNumeric(number)) throw mismatch("a number");
  budget.spendOnText(digitCount(number));
  return operand(number);
}

function mismatch(expected: string): EvaluationError {
  return new EvaluationError(`it has a value that should be ${expected}`);
}

/** An object's keys in the order Terraform visits them. */
export function sortedKeys(object: Map<string, Value>, budget: Budget): string[] {
  const keys = [...object.keys()];
  for (const key of keys) budget.spendOnText(key.length);
  return keys.sort(compareCodePoints);
}

function compareCodePoints(left: string, right: string): number {
  let index = 0;
  while (index < left.length && left.charCodeAt(index) === right.charCodeAt(index)) index++;
  return (left.codePointAt(index) ?? -1) - (right.codePointAt(index) ?? -1);
}

/** Compact JSON with sorted keys: equal values give equal text. */
export function toJson(value: Value, budget: Budget, depth = 0): string {
  budget.checkDepth(depth);
  if (Array.isArray(value)) {
    const items = value.map((item) => toJson(item, budget, depth + 1));
    budget.spend(1);
    return `[${items.join(",")}]`;
  }
  if (value instanceof Map) {
    const members = sortedKeys(value, budget).map(
      (key) => `${JSON.stringify(key)}:${toJson(value.get(key) as Value, budget, depth + 1)}`,
    );
    budget.spend(1);
    return `{${members.join(",")}}`;
  }
  const json = typeof value === "string" ? JSON.stringify(value) : String(value);
  budget.spendOnText(json.length);
  return json;
}

/** Terraform holds every string in Unicode's composed form. */
export function composed(text: string): string {
  if (!/[\u0300-\uffff]/.test(text)) return text;
  // Normalising sorts each run of combining marks in quadratic time, and no language has long ones.
  return /\p{M}{64}/u.test(text) ? text : text.normalize("NFC");
}
