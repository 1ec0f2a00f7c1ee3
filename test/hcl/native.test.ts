import { expect, test } from "vitest";
import { attributeOf, parse } from "./support.ts";

test.each([
  ["a {\n  b = 1\n", '1:3: This "{" is never closed.'],
  [
    "a {\n  b = [1, 2\n}\n",
    '3:1: Expected a comma or the "]" that ends the list (opened on line 2), but found "}".',
  ],
  ["a {\n  b =\n}", "2:6: Expected an expression, but found the end of the line."],
  ["a = 1 +\n 2", "1:8: Expected an expression"],
  ['a = "😀" b', '1:9: Expected a new line after the argument "a", but found "b".'],
  ['a = "text\n"', "1:5: This string has no closing quote"],
  ['a = "C:\\dir"', "1:8: This is not a valid escape sequence."],
  ['a = "\\ud800"', "1:6: \\u needs 4 hexadecimal digits"],
  ["a = 'b'", "1:5: Expected an expression, but found ' (strings take straight double quotes)."],
  ["a =\u00a01", "1:4: Expected an expression, but found the character U+00A0."],
  ["a = 1.2.3", "1:5: This is not a number."],
  ["a = 1\r\na = 2", '2:1: The argument "a" is already set on line 1.'],
  ["a = <<EOT\ntext\n", '1:5: This heredoc needs a line with only "EOT"'],
  ["a = <<EOT text", "1:5: A heredoc starts with"],
  ['a = "%{ if b }"', "1:6: This directive has no %{ endif }."],
  ['a = "%{ if b }%{ endfor }"', '1:15: The directive "endfor" does not belong here.'],
  ['a = "${}"', "1:8: Expected an expression"],
  ["a = b ? c", '1:10: Expected ":"'],
  ["a = { b = 1 c = 2 }", "1:13: Expected a comma, a new line"],
  ["a = [for b c]", '1:12: Expected "in"'],
  ["a { b = 1, c = 2 }", '1:10: Expected "}" after the only argument'],
  ['a "${b}" {}', "1:3: A label cannot hold a template sequence."],
  ["/* a", '1:1: This comment has no closing "*/".'],
  ["}", "1:1: Expected an argument or a block"],
  ['locals "a" {}', "1:1: A locals block takes no label."],
])("%j is refused", (text, message) => {
  expect(() => parse(text)).toThrow(`main.tf:${message}`);
});

test.each([
  "",
  "# only a comment",
  "a {}",
  'a b "c" { d = { e = 1\n f = 2 } } // end',
  "constructor {\n  __proto__ = 1\n  toString {}\n}",
  "a = (\n  b\n  ? c\n  : d\n)",
  "a = [b\n  .c, d\n  [0]]",
  "a = { (for) = 1, format = for }",
  "a = b ? provider::c::d(e...) : f[*].g.*.h.0",
  'a = "${\n  { b = "}" }.b # }\n}"',
  "a = 1 /* one\n two */ + 2",
  "größe-1 = 变量",
])("%j is accepted", (text) => {
  expect(parse(text)).toEqual([]);
});

test.each(["list(string)", "object({\n  a = bool # why\n})", "a ? b : (c)", "<<EOT\n#\nEOT"])(
  "an attribute's text is %j without what follows it",
  (text) => {
    const trailer = text.startsWith("<<") ? "\n# comment" : " /* one */ # two";
    expect(attributeOf(text + trailer).text).toBe(text);
  },
);
