import { type Budget, EvaluationError } from "./budget.ts";
import type { Expression, Step } from "./syntax.ts";
import { toOperand, toText, type Value } from "./value.ts";

/** Applies attribute, index and splat steps to a value. */
export function traverse(
  source: Value,
  steps: Step[],
  evaluateKey: (key: Expression) => Value,
  budget: Budget,
): Value {
  function walk(start: Value, from: number, to: number, depth: number): Value {
    budget.checkDepth(depth);
    let value = start;
    let index = from;
    while (index < to) {
      budget.spend(1);
      const step = steps[index++] as Step;
      if (step.kind === "splat") {
        const first = index;
        const end = step.dotted ? dottedEnd(steps, first) : to;
        const items = Array.isArray(value) ? value : value === null ? [] : [value];
        budget.spend(items.length + end - first);
        value = items.map((item) => walk(item, first, end, depth + 1));
        index = end;
      } else {
        value = element(value, step.kind === "index" ? evaluateKey(step.key) : step.name, budget);
      }
    }
    return value;
  }
  return walk(source, 0, steps.length, 0);
}

function dottedEnd(steps: Step[], start: number): number {
  let index = start;
  for (let step = steps[index]; step; step = steps[++index]) {
    if (step.kind === "splat" || (step.kind === "index" && !step.dotted)) break;
  }
  return index;
}

function element(collection: Value, key: Value, budget: Budget): Value {
  let found: Value | undefined;
  if (Array.isArray(collection)) found = collection[toOperand(key, budget).toNumber()];
  if (collection instanceof Map) found = collection.get(toText(key, budget));
  if (found === undefined) throw new EvaluationError("it asks for an element that does not exist");
  return found;
}
