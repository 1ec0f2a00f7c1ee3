import Slugger from "github-slugger";
import type { Element } from "hast";
import { ID_PREFIX } from "./allow-list.ts";
import type { Budget } from "./budget.ts";
import { element, textOf } from "./tree.ts";

export interface Heading {
  /** As written: 1 for the document's title. */
  level: number;
  id: string;
  text: string;
}

/** Gives headings GitHub's anchors, and ranks them below the page's own h1 without gaps. */
export class Outline {
  readonly headings: Heading[] = [];
  readonly #nodes: Element[] = [];
  readonly #slugger = new Slugger();
  #openLevels: number[] = [];

  add(node: Element, budget: Budget): void {
    const text = textOf(node).trim();
    budget.spend(4, 3 * text.length);
    const level = Number(node.tagName.slice(1));
    if (text === "") {
      node.tagName = "p";
      return;
    }
    this.#openLevels = [...this.#openLevels.filter((open) => open < level), level];
    node.tagName = `h${Math.min(this.#openLevels.length + 1, 6)}`;
    node.properties.className = [`h${level}`];
    this.headings.push({ level, text, id: ID_PREFIX + this.#slugger.slug(text) });
    this.#nodes.push(node);
  }

  linkHeadings(): void {
    for (const [index, { id, text }] of this.headings.entries()) {
      const ariaLabel = `Link to ${text}`;
      const anchor = element("a", { id, className: ["anchor"], href: `#${id}`, ariaLabel });
      this.#nodes[index]?.children.push(anchor);
    }
  }
}
