import { expect, test } from "vitest";
import { findFiles } from "../../../src/cli/pack/find-files.ts";
import { parseIgnoreRules } from "../../../src/cli/pack/terraform-ignore.ts";
import { writeFiles } from "../../support/terraform.ts";
import { scratchFolder } from "../../support/tools.ts";

const PATHS = ["a.log", "docs/a.md", "docs/deep/b.md", "main.tf", "sub/a.log", "sub/docs/c.md"];
const folder = await writeFiles(
  await scratchFolder(),
  Object.fromEntries(PATHS.map((path) => [path, ""])),
);
const find = (text: string) => findFiles(folder, { rules: parseIgnoreRules(text) });

test.each([
  ["*.log", ["a.log", "sub/a.log"]],
  ["/*.log", ["a.log"]],
  ["?.l[on]g", ["a.log", "sub/a.log"]],
  ["*.LOG", []],
  ["a?log\n!/a.log", ["sub/a.log"]],
  ["!/a.log\n*.log", ["a.log", "sub/a.log"]],
  ["# main.tf\r\n\r\n   \r\n  /a.log  \r\n", ["a.log"]],
  ["docs/", ["docs/a.md", "docs/deep/b.md", "sub/docs/c.md"]],
  ["/docs/", ["docs/a.md", "docs/deep/b.md"]],
  ["/docs/*", ["docs/a.md", "docs/deep/b.md"]],
  ["/docs/**/*.md", ["docs/a.md", "docs/deep/b.md"]],
  ["main.tf/", []],
  // From here on, gitignore would decide otherwise.
  ["docs/*.md", ["docs/a.md", "sub/docs/c.md"]],
  ["docs/\n!b.md", ["docs/a.md", "sub/docs/c.md"]],
  ["*\n!*.md", ["a.log", "main.tf", "sub/a.log"]],
  ["docs", []],
])("%j leaves out %j", async (text, excluded) => {
  const { files } = await find(text);
  expect(files.map(({ path }) => path)).toEqual(PATHS.filter((path) => !excluded.includes(path)));
});

test("warns of a rule that names a folder but keeps its files", async () => {
  expect((await find("/docs")).warnings).toEqual([expect.stringContaining("end it with a slash")]);
  expect((await find("/docs/")).warnings).toEqual([]);
});

test("refuses a rule that is no pattern, rather than publish what it was meant to hide", () => {
  expect(() => parseIgnoreRules("secrets[")).toThrow('rule "secrets[" is not a valid pattern');
});
