import { expect, test } from "vitest";
import { terraformProject } from "../support/terraform.ts";
import { lacks } from "../support/tools.ts";
import { evaluateToJson } from "./support.ts";

const VALUES: [string, unknown][] = [
  ["1 + 2 * 3 - 4 / 8", 6.5],
  ["10 - 2 - 3", 5],
  ["-7 % 4", -3],
  ["- -2 * -(3)", -6],
  ['"2" * 3', 6],
  ["1.e2", 100],
  ["1 < 2 == 2 >= 2 && !false || false", true],
  ['1 == "1"', false],
  ["[1, { a = 2.0 }] == [1, { a = 2 }]", true],
  ["false ? 1 : false ? 2 : 3", 3],
  ["true ? false ? 1 : 2 : 3", 2],
  ['true ? 1 : "a"', "1"],
  ['true ? [1] : ["a", "b"]', ["1"]],
  ['true ? { a = 1, b = 2 } : { a = "x", b = 3 }', { a: "1", b: 2 }],
  ["true ? 1 : [][0]", 1],
  [
    '{ a = 1, "b" : 2, 3 = 4, ("c") = 5, null = 6, true = 7, a = 8 }',
    { a: 8, b: 2, 3: 4, c: 5, null: 6, true: 7 },
  ],
  ["[for i, v in [5, 6, 7] : i * v if v != 6]", [0, 14]],
  ['[for k, v in { b = 1, a = 2, "😀" = 3, "～" = 4 } : k]', ["a", "b", "～", "😀"]],
  ["{ for v in [1, 2, 3] : v % 2 => v... }", { 0: [2], 1: [1, 3] }],
  ["[for v in [1] : [[for v in [2] : v], v, { v = v, (v) = 0 }]]", [[[2], 1, { v: 1, 1: 0 }]]],
  ['{ a = [4, 5] }.a["1"]', 5],
  ["[[4, 5]].0[1]", 5],
  ["[{ a = [1, 2] }, { a = [3, 4] }][*].a[0]", [1, 3]],
  ["[{ a = [1, 2] }, { a = [3, 4] }].*.a[0]", [1, 2]],
  ["[null[*], 1[*]]", [[], [1]]],
  ['"\\n\\t\\"\\\\\\u00e9\\U0001F600"', '\n\t"\\é😀'],
  ['"e\\u0301"', "é"],
  ['"$${a} %%{b} $$ %% $ 100%"', "${a} %{b} $$ %% $ 100%"],
  ['"$$${a}"', "$${a}"],
  ['"${[1]}"', [1]],
  ['"${1.50}${true} ${"in${"ner"}"}"', "1.5true inner"],
  ['"a  ${~ "b" ~}  c"', "abc"],
  ['"%{ if true }${1}%{ endif }"', "1"],
  ['"%{ for i, v in ["a", "b"] }%{ if i > 0 }, %{ else }>%{ endif }${v}%{ endfor }"', ">a, b"],
  ["<<EOT\nEOT", ""],
  ['<<EOT\n  a\\n "b"\n EOTX\n${1}EOT\n  EOT', '  a\\n "b"\n EOTX\n1EOT\n'],
  ["<<EOT\r\na\r\nEOT\r", "a\r\n"],
  ["<<-EOT\n    a\n\n \n      b\n  EOT", "a\n\n \n  b\n"],
  ["<<-EOT\n  a\n${1}\n  EOT", "  a\n1\n"],
  ["<<-EOT\n    ${1} a\n  b\n  EOT", "  1 a\nb\n"],
  ["<<-EOT\n  $${a}\n  EOT", "${a}\n"],
  ["<<-EOT\n  %{ for v in [1, 2] ~}\n  - ${v}\n  %{ endfor ~}\n  EOT", "  - 1\n  - 2\n"],
  ["<<EOT\na\n\n  %{~ if true ~}  \n\nb\n%{~ endif }\nEOT", "a\n\n\nb\n"],
  ["<<A\n${<<B\nb\nB\n}a\nA", "b\na\n"],
  ["[<<EOT\na\nEOT\n, 1]", ["a\n", 1]],
];

test.each(VALUES)("%j", (expression, value) => {
  expect(JSON.parse(evaluateToJson(expression))).toEqual(value);
});

test.skipIf(lacks("terraform"))("Terraform gives the same values", async () => {
  const blocks = VALUES.map(
    ([expression], n) =>
      `variable "v${n}" {\n default = ${expression}\n}\noutput "v${n}" { value = var.v${n} }\n`,
  );
  const outputs = await (await terraformProject(blocks.join(""))).apply();
  expect(VALUES.map(([expression], n) => [expression, outputs[`v${n}`]])).toEqual(VALUES);
});

test.each([
  ["12345678901234567890123456789.000000001", "12345678901234567890123456789.000000001"],
  ["-9007199254740993", "-9007199254740993"],
  ["9007199254740992 + 1", "9007199254740993"],
  ["0.1 + 0.2", "0.3"],
  ["1e21", "1000000000000000000000"],
  ["1e-7", "0.0000001"],
  ["1e999999999 + 1", "1e+999999999"],
  ["{ __proto__ = { a = 1 }, constructor = 2 }", '{"__proto__":{"a":1},"constructor":2}'],
])("%s is exactly %s", (expression, json) => {
  expect(evaluateToJson(expression)).toBe(json);
});

test.each([
  ["var.a", 'refers to "var"'],
  ["upper(1)", 'calls the function "upper"'],
  ["1 / 0", "not a finite number"],
  ['"0x10" + 1', "should be a number"],
  ['"a${null}"', "should be a string"],
  ["1 ? 2 : 3", "should be true or false"],
  ["{}.toString", "does not exist"],
  ["[1].length", "should be a number"],
  ["{ for v in [1, 1] : v => v }", 'the key "1" twice'],
  ["[for v in 1 : v]", "single value"],
])("%s has no value", (expression, reason) => {
  expect(() => evaluateToJson(expression)).toThrow(reason);
});
