import type { Nodes } from "hast";
import { fromParse5 } from "hast-util-from-parse5";
import markdownIt, { type Env, type MarkdownIt, type Token } from "markdown-it";
import { defaultTreeAdapter, parseFragment } from "parse5";
import { type Budget, OverBudget } from "./budget.ts";

const MAX_DEPTH = 150;

const withHtml = createParser(true);
const withoutHtml = createParser(false);

/** Parses GFM into a tree that is not yet safe. Without `html`, tags are ordinary text. */
export function parseMarkdown(source: string, html: boolean, budget: Budget): Nodes {
  const parser = html ? withHtml : withoutHtml;
  budget.spend(0, source.length);
  const tokens = parser.parse(source, { budget });
  budget.spend(0, attributeLength(tokens));
  return parseHtml(parser.renderer.render(tokens, parser.options, {}), budget);
}

function createParser(html: boolean): MarkdownIt {
  const parser = markdownIt({ html, linkify: true });
  // "main.tf" and "setup.sh" end in country codes, but nobody means them as links.
  parser.linkify.set({ fuzzyLink: false });
  parser.linkify.add("www.", {
    validate: (text, at) =>
      /^[\w-]+(?:\.[\w-]+)+(?:\/\S*[\w/])?/.exec(text.slice(at))?.[0].length ?? 0,
    normalize: (match) => {
      match.url = `https://${match.url}`;
    },
  });
  const count = (env: Env): void => (env.budget as Budget).spend(1);
  parser.block.State = class extends parser.block.State {
    override push(type: string, tag: string, nesting: Token["nesting"]): Token {
      count(this.env);
      return super.push(type, tag, nesting);
    }
  };
  parser.inline.State = class extends parser.inline.State {
    override push(type: string, tag: string, nesting: Token["nesting"]): Token {
      count(this.env);
      return super.push(type, tag, nesting);
    }
  };
  // Column alignment comes as a style attribute, which the Content-Security-Policy forbids.
  parser.core.ruler.push("align", ({ tokens }) => {
    for (const token of tokens) {
      const style = token.attrGet("style");
      if (style) token.attrs = [["align", String(style).replace("text-align:", "")]];
    }
  });
  return parser;
}

function attributeLength(tokens: Token[]): number {
  let length = 0;
  for (const { attrs, children } of tokens) {
    for (const [, value] of attrs ?? []) length += String(value).length;
    if (children) length += attributeLength(children);
  }
  return length;
}

function parseHtml(html: string, budget: Budget): Nodes {
  let depth = 0;
  const treeAdapter: typeof defaultTreeAdapter = {
    ...defaultTreeAdapter,
    createElement(tagName, namespace, attributes) {
      const length = attributes.reduce((sum, { value }) => sum + value.length, 0);
      budget.spend(3 + attributes.length, length);
      return defaultTreeAdapter.createElement(tagName, namespace, attributes);
    },
    onItemPush() {
      if (++depth > MAX_DEPTH) throw new OverBudget();
    },
    onItemPop() {
      depth--;
    },
  };
  return fromParse5(parseFragment(html, { treeAdapter, scriptingEnabled: false }));
}
