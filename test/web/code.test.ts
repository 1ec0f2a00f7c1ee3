import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { formatType, formatValue } from "../../src/web/code/format.ts";
import { highlightHcl } from "../../src/web/code/highlight.ts";

describe("highlighting", () => {
  const coloured = (source: string) =>
    highlightHcl(source).flatMap(({ kind, text }) => (kind ? [`${kind}:${text}`] : []));

  test.each([
    ['module "a" { # why', ["keyword:module", 'string:"a"', "comment:# why"]],
    ["n = max(1.5, var.null) == null", ["attribute:n", "call:max", "literal:1.5", "literal:null"]],
    [
      '"a${f("}")}$${b}"',
      ['string:"a', "keyword:${", "call:f", 'string:"}"', "keyword:}", 'string:$${b}"'],
    ],
    ["<<-EOT\n  # text\n  EOT\ntrue", ["string:<<-EOT\n  # text\n  EOT", "literal:true"]],
    ['"unclosed\nb = 1', ['string:"unclosed', "attribute:b", "literal:1"]],
  ])("%j", (source, tokens) => expect(coloured(source)).toEqual(tokens));

  test("loses and adds nothing, whatever the text", () => {
    const unit = fc.constantFrom(...'"\\${}%#/*<-= a1.\n\r😀', "<<A\n", "A");
    const property = fc.property(fc.string({ unit, maxLength: 40 }), (source) => {
      expect(
        highlightHcl(source)
          .map(({ text }) => text)
          .join(""),
      ).toBe(source);
    });
    fc.assert(property, { seed: 1, numRuns: 2000 });
  });
});

describe("layout", () => {
  test("a one-line object type gets a line for each attribute", () => {
    expect(formatType("list(object({a=string,port=optional(number,80)}))")).toBe(
      "list(object({\n  a    = string\n  port = optional(number, 80)\n}))",
    );
  });

  test("a type on several lines keeps its comments and loses its margin", () => {
    expect(formatType("object({\n    a = string # why\n  })")).toBe(
      "object({\n  a = string # why\n})",
    );
  });

  test.each([
    ['["a",1]', '["a", 1]'],
    ["{}", "{}"],
    ["12345678901234567890123", "12345678901234567890123"],
    ['"${a}, b: [c]"', '"$${a}, b: [c]"'],
    ['[{"a":null,"b c":[]}]', '[\n  {\n    a     = null\n    "b c" = []\n  },\n]'],
  ])("the default %s is written as HCL", (json, hcl) => expect(formatValue(json)).toBe(hcl));
});
