import { type Budget, BudgetError, EvaluationError } from "./budget.ts";
import { applyBinary, applyUnary, unify } from "./operators.ts";
import { quote } from "./source.ts";
import {
  type Compound,
  type Expression,
  type ForExpression,
  isCompound,
  type Loop,
  type TemplatePart,
} from "./syntax.ts";
import { traverse } from "./traverse.ts";
import { composed, sortedKeys, toBoolean, toText, type Value } from "./value.ts";

/** Throwing an error is far slower than any other step. */
const STEPS_PER_FAULT = 50;

/** The value of an expression that needs no variable and no function. Throws EvaluationError. */
export function evaluate(expression: Expression, budget: Budget): Value {
  return new Evaluator(budget).value(expression);
}

class Evaluator {
  private readonly budget: Budget;
  /** The names that enclosing loops have bound. */
  private readonly bindings = new Map<string, Value | undefined>();

  constructor(budget: Budget) {
    this.budget = budget;
  }

  value(expression: Expression): Value {
    if (typeof expression === "string") {
      this.budget.spendOnText(expression.length);
      return composed(expression);
    }
    this.budget.spend(1);
    return isCompound(expression) ? this.compound(expression) : expression;
  }

  private compound(node: Compound): Value {
    const { budget } = this;
    switch (node.kind) {
      case "tuple":
        return node.items.map((item) => this.value(item));
      case "object":
        return new Map(
          node.keys.map((key, index) => [
            this.text(key),
            this.value(node.values[index] as Expression),
          ]),
        );
      case "variable":
        return this.lookUp(node.name);
      case "call":
        throw new EvaluationError(`it calls the function ${quote(node.name)}`);
      case "parentheses":
        return this.value(node.inner);
      case "unary":
        budget.spend(node.operators.length);
        return node.operators.reduceRight(
          (value, operator) => applyUnary(operator, value, budget),
          this.value(node.operand),
        );
      case "binary":
        return node.rest.reduce(
          (left, { operator, operand }) => applyBinary(operator, left, this.value(operand), budget),
          this.value(node.first),
        );
      case "conditional":
        return this.conditional(node);
      case "traversal":
        return traverse(this.value(node.source), node.steps, (key) => this.value(key), budget);
      case "template":
        return this.template(node.parts);
      case "for":
        return node.key === undefined ? this.forTuple(node) : this.forObject(node, node.key);
    }
  }

  private text(expression: Expression): string {
    return toText(this.value(expression), this.budget);
  }

  private holds(condition: Expression | undefined): boolean {
    return condition === undefined || toBoolean(this.value(condition));
  }

  private lookUp(name: string): Value {
    const value = this.bindings.get(name);
    if (value === undefined) throw new EvaluationError(`it refers to ${quote(name)}`);
    return value;
  }

  private conditional({ cases, otherwise }: Extract<Compound, { kind: "conditional" }>): Value {
    const results = [...cases.map(({ result }) => result), otherwise];
    const found = cases.findIndex(({ condition }) => this.holds(condition));
    const [chosen] = results.splice(found, 1);
    const others = results.map((result) => this.valueOrNull(result));
    return unify(this.value(chosen as Expression), others, this.budget);
  }

  /** A result that is not chosen lends its type, and its faults do not count. */
  private valueOrNull(expression: Expression): Value {
    try {
      return this.value(expression);
    } catch (error) {
      if (error instanceof BudgetError || !(error instanceof EvaluationError)) throw error;
      this.budget.spend(STEPS_PER_FAULT);
      return null;
    }
  }

  private template(parts: TemplatePart[]): Value {
    const [only] = parts;
    if (parts.length === 1 && typeof only === "object" && only.kind === "interpolation") {
      return this.value(only.expression);
    }
    const output: string[] = [];
    this.render(parts, output);
    return composed(output.join(""));
  }

  private render(parts: TemplatePart[], output: string[]): void {
    for (const part of parts) {
      if (typeof part === "string") {
        this.budget.spendOnText(part.length);
        output.push(part);
      } else if (part.kind === "interpolation") {
        output.push(this.text(part.expression));
      } else if (part.kind === "if") {
        this.render(this.holds(part.condition) ? part.parts : part.otherwise, output);
      } else {
        this.repeat(part.loop, () => this.render(part.parts, output));
      }
    }
  }

  private forTuple(node: ForExpression): Value {
    const items: Value[] = [];
    this.repeat(node.loop, () => {
      if (this.holds(node.condition)) items.push(this.value(node.value));
    });
    return items;
  }

  private forObject(node: ForExpression, keyExpression: Expression): Value {
    const object = new Map<string, Value>();
    this.repeat(node.loop, () => {
      if (!this.holds(node.condition)) return;
      const key = this.text(keyExpression);
      const value = this.value(node.value);
      const earlier = object.get(key);
      if (earlier === undefined) object.set(key, node.grouped ? [value] : value);
      else if (node.grouped) (earlier as Value[]).push(value);
      else throw new EvaluationError(`it produces the key ${quote(key)} twice`);
    });
    return object;
  }

  private repeat({ keyName = "", valueName, collection }: Loop, body: () => void): void {
    const { bindings } = this;
    const entries = this.entries(this.value(collection));
    const shadowed = [keyName, valueName].map((name) => [name, bindings.get(name)] as const);
    try {
      for (const [key, value] of entries) {
        this.budget.spend(1);
        bindings.set(keyName, key).set(valueName, value);
        body();
      }
    } finally {
      for (const [name, value] of shadowed) bindings.set(name, value);
    }
  }

  private entries(collection: Value): Iterable<[Value, Value]> {
    if (Array.isArray(collection)) return collection.entries();
    if (!(collection instanceof Map)) throw new EvaluationError("it loops over a single value");
    return sortedKeys(collection, this.budget).map((key) => [key, collection.get(key) as Value]);
  }
}
