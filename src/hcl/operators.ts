import { type Budget, EvaluationError } from "./budget.ts";
import { isNumeric, LARGEST_PLAIN_EXPONENT } from "./number.ts";
import type { Operator } from "./syntax.ts";
import { toBoolean, toJson, toOperand, toText, type Value } from "./value.ts";

const ARITHMETIC = { "+": "plus", "-": "minus", "*": "times", "/": "div", "%": "mod" } as const;
const COMPARISON = { "<": "lt", "<=": "lte", ">": "gt", ">=": "gte" } as const;

export function applyUnary(operator: "-" | "!", value: Value, budget: Budget): Value {
  if (operator === "!") return !toBoolean(value);
  if (typeof value === "number") return 0 - value;
  const checked = toOperand(value, budget);
  return (typeof value === "object" && isNumeric(value) ? value : checked).negated();
}

export function applyBinary(operator: Operator, left: Value, right: Value, budget: Budget): Value {
  switch (operator) {
    case "||":
      return [left, right].map(toBoolean).includes(true);
    case "&&":
      return ![left, right].map(toBoolean).includes(false);
    case "==":
      return toJson(left, budget) === toJson(right, budget);
    case "!=":
      return toJson(left, budget) !== toJson(right, budget);
    case "<":
    case "<=":
    case ">":
    case ">=":
      return toOperand(left, budget)[COMPARISON[operator]](toOperand(right, budget));
    default:
      return calculate(operator, left, right, budget);
  }
}

function calculate(
  operator: keyof typeof ARITHMETIC,
  left: Value,
  right: Value,
  budget: Budget,
): Value {
  const first = toOperand(left, budget);
  const second = toOperand(right, budget);
  if (operator === "%" && second.isZero()) return first;
  if (operator === "%" && first.e - second.e > LARGEST_PLAIN_EXPONENT) {
    throw new EvaluationError("it takes the remainder of a number that is too large");
  }
  const result = first[ARITHMETIC[operator]](second);
  if (!result.isFinite()) throw new EvaluationError("its result is not a finite number");
  return result;
}

/** A conditional's results share one type: numbers and booleans become strings beside a string. */
export function unify(value: Value, others: Value[], budget: Budget, depth = 0): Value {
  budget.checkDepth(depth);
  budget.spend(others.reduce<number>((steps, other) => steps + sizeOf(other), 1));
  if (Array.isArray(value)) {
    const lists = others.filter((other) => Array.isArray(other));
    const alike = lists.every((list) => list.length === value.length);
    const all = alike ? [] : [value, ...lists].flat();
    return value.map((item, index) =>
      unify(item, alike ? lists.map((list) => list[index] as Value) : all, budget, depth + 1),
    );
  }
  if (value instanceof Map) return unifyObject(value, others, budget, depth);
  const besideString = others.some((other) => typeof other === "string");
  return besideString && value !== null ? toText(value, budget) : value;
}

function unifyObject(
  object: Map<string, Value>,
  others: Value[],
  budget: Budget,
  depth: number,
): Value {
  const objects = others.filter((other) => other instanceof Map);
  const keys = [...object.keys()];
  const alike = objects.every(
    (other) => other.size === object.size && keys.every((key) => other.has(key)),
  );
  const all = alike ? [] : [object, ...objects].flatMap((each) => [...each.values()]);
  const result = new Map<string, Value>();
  for (const [key, item] of object) {
    const beside = alike ? objects.map((other) => other.get(key) as Value) : all;
    result.set(key, unify(item, beside, budget, depth + 1));
  }
  return result;
}

function sizeOf(value: Value): number {
  return 1 + (Array.isArray(value) ? value.length : value instanceof Map ? value.size : 0);
}
