import { expect, test } from "vitest";
import { readmeSummary } from "../../src/inspect/summary.ts";

test.each([
  ["headings", "# Title\n\nSubtitle\n---"],
  ["front matter", "---\ntitle: Network\n\nlayout: page\n---"],
  ["badges", "[![CI](ci.svg)](https://example.com) ![Logo](logo.png)"],
  ["badges defined far below", "[![CI][ci-image]][ci-link] ![Logo][logo]"],
  ["HTML", '<p align="center">\n<b>Logo here.</b>\n</p>'],
  ["comments", "<!-- Generated.\n\nDo not edit. -->"],
  ["code", "```hcl\nmodule here.\n```\n\n    Indented code."],
  ["tables", "| Name | Text |\n|---|---|\n| a | Some words. |"],
  ["links on their own", "[Docs](docs.md) | [Changes](changes.md)"],
  ["notices", "> [!WARNING]\n> This is old."],
  ["tables of contents", "- Usage\n- Inputs"],
])("skips %s", (_, preamble) => {
  expect(readmeSummary(`${preamble}\n\nCreates a network. And more.`)).toBe("Creates a network.");
});

test.each([
  ["A **bold** [link](x.md) with `code`\r\n&amp; <b>more</b>", "A bold link with code & more"],
  ["Needs v1.5, e.g. Terraform, etc. to run! Really.", "Needs v1.5, e.g. Terraform, etc. to run!"],
  ["\x1b[1;32mMakes\x1b[0m a net\0work.", "Makes a network."],
  ["Makes routes, etc. Then more.", "Makes routes, etc."],
  ["> [!NOTE]\n> Only a quote. Here.", "Only a quote."],
  ["创建网络。更多。", "创建网络。"],
  ["# Only a title", ""],
  ["", ""],
])("%j gives %j", (readme, summary) => {
  expect(readmeSummary(readme)).toBe(summary);
});

test("a long sentence is cut at a word", () => {
  expect(readmeSummary("word ".repeat(1_000_000))).toBe(`${"word ".repeat(59)}word…`);
});
