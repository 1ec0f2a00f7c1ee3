import { parse as parseWithReference } from "@cdktn/hcl2json";
import fc from "fast-check";
import { expect, test } from "vitest";
import type { Block, BodySchema } from "../../src/hcl/syntax.ts";
import { configuration } from "./generators.ts";
import { jsonOf, parse } from "./support.ts";

const SCHEMA: BodySchema = {
  blocks: {
    outer: { labels: 1, attributes: "all", blocks: { inner: { labels: 0, attributes: "all" } } },
  },
};

/** The reference's shape: constants as values, other expressions as their text inside `${ }`. */
function referenceShape({ attributes, blocks }: Block): object {
  const values = [...attributes].map(([name, attribute]) => [
    name,
    name === "literal" ? JSON.parse(jsonOf(attribute)) : `\${${attribute.text}}`,
  ]);
  if (blocks.length > 0) values.push(["inner", blocks.map(referenceShape)]);
  return Object.fromEntries(values);
}

test("the parser agrees with hcl2json on generated configurations", async () => {
  await fc.assert(
    fc.asyncProperty(configuration, async (text) => {
      const byLabel = Map.groupBy(parse(text, SCHEMA), ({ labels }) => labels[0]);
      const ours = [...byLabel].map(([label, blocks]) => [label, blocks.map(referenceShape)]);
      const { outer = {} } = await parseWithReference("main.tf", text);
      expect(Object.fromEntries(ours)).toEqual(outer);
    }),
    { seed: 1, numRuns: 200 },
  );
});
