import { Budget } from "../../src/hcl/budget.ts";
import { evaluate } from "../../src/hcl/evaluate.ts";
import { parseNative } from "../../src/hcl/native.ts";
import type { Attribute, BodySchema } from "../../src/hcl/syntax.ts";
import { toJson } from "../../src/hcl/value.ts";

export const SCHEMA: BodySchema = { blocks: { locals: { labels: 0, attributes: "all" } } };

export function parse(text: string, schema = SCHEMA) {
  return [...parseNative({ name: "main.tf", text }, schema)];
}

export function jsonOf(attribute: Attribute) {
  const budget = new Budget();
  return budget.run(attribute.text.length, () =>
    toJson(evaluate(attribute.expression(), budget), budget),
  );
}

export function attributeOf(expression: string) {
  return parse(`locals {\n  a = ${expression}\n}\n`)[0].attributes.get("a") as Attribute;
}

export const evaluateToJson = (expression: string) => jsonOf(attributeOf(expression));
