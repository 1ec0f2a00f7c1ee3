import { expect, test } from "vitest";
import { LIMITS } from "../../src/core/limits.ts";
import { parseJson } from "../../src/hcl/json.ts";
import { parseLegacy } from "../../src/hcl/legacy.ts";
import { evaluateToJson, parse } from "./support.ts";

const LONG = 50_000;
const TOO_DEEP = `nested deeper than the limit of ${LIMITS.hclNesting} levels`;
const nested = (open: string, inner: string, close: string, depth: number) =>
  open.repeat(depth) + inner + close.repeat(depth);

test.each([
  ["[", "]"],
  ["(", ")"],
  ["{ a = ", " }"],
  ['"${', '}"'],
  ["true ? ", " : 0"],
  ["[for v in [0] : ", "][0]"],
  ["(0 + 1 * -", ")"],
])("%s%s nests to the limit and no further", (open, close) => {
  expect(evaluateToJson(nested(open, "1", close, LIMITS.hclNesting - 1))).toContain("1");
  expect(() => evaluateToJson(nested(open, "1", close, LIMITS.hclNesting + 1))).toThrow(TOO_DEEP);
});

test("blocks, directives, calls and the other syntaxes have the same limit", () => {
  const source = (text: string) => ({ name: "deep", text });
  expect(parse(nested("a {\n", "", "}\n", LIMITS.hclNesting))).toEqual([]);
  expect(() => parse(nested("a {\n", "", "}\n", LONG))).toThrow(TOO_DEEP);
  expect(() => parse(`a = "${"%{ if a }".repeat(LONG)}"`)).toThrow(TOO_DEEP);
  expect(() => parse(`a = ${"f(a[".repeat(LONG)}`)).toThrow(TOO_DEEP);
  expect(() => parse(`a = ${"<<A\n${".repeat(LONG)}`)).toThrow(TOO_DEEP);
  expect(() => [...parseJson(source('{"a":['.repeat(LONG)), {})]).toThrow(TOO_DEEP);
  expect(() => [...parseLegacy(source("a { b = [{".repeat(LONG)), {})]).toThrow(TOO_DEEP);
});

test.each([
  ["operators", `${"1 + ".repeat(LONG)}0`, String(LONG)],
  ["signs", `${"-".repeat(LONG)}1`, "1"],
  ["negations", `${"!".repeat(LONG + 1)}true`, "false"],
  ["conditions", `${"false ? 0 : ".repeat(LONG)}1`, "1"],
  ["interpolations", `"${'${""}'.repeat(LONG)}"`, '""'],
])("a long chain of %s is not nesting", (_, expression, json) => {
  expect(evaluateToJson(expression)).toBe(json);
});

const TEN = "[0, 1, 2, 3, 4, 5, 6, 7, 8, 9]";

test.each([
  ["loops in loops", nested(`[for v in ${TEN} : `, "v", "]", 30), "too much work"],
  ["a doubling string", nested("[for v in ", '["ab"]', ' : "${v}${v}"]', 60), "too much work"],
  ["a doubling list", nested("[for v in ", "[1]", " : [v, v]]", 60), "too much work"],
  [
    "work in a branch not taken",
    `true ? 1 : ${nested(`[for v in ${TEN} : `, "v", "]", 30)}`,
    "too much work",
  ],
  [
    "a deepening list",
    nested("[for v in ", "[1]", ` : ${nested("[", "v", "]", 90)}]`, 90),
    "nested too deeply",
  ],
  ["a chain of splats", `1${"[*]".repeat(LONG)}`, /nested too deeply|too much work/],
  ["a vast remainder", "1e999999999 % 7", "too large"],
  ["a vast product", "1e9000000000000000 * 1e9000000000000000", "not a finite number"],
])("%s ends with an error", (_, expression, reason) => {
  expect(() => evaluateToJson(expression)).toThrow(reason);
});

test("one block may not hold on to more than memory allows, though a file may", () => {
  const lines = Array.from({ length: 20_000 }, (_, n) => `a${n} = 1\n`).join("");
  expect(() => parse(`locals {\n${lines}}`)).toThrow("over the limit of 20000 nested blocks");
  expect(parse("locals { a = 1 }\n".repeat(20_000))).toHaveLength(20_000);
});
