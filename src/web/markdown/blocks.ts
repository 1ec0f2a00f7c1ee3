import type { Element } from "hast";
import { highlightHcl, isHcl } from "../code/highlight.ts";
import type { Budget } from "./budget.ts";
import { element, firstElement, textOf } from "./tree.ts";

const ALERT = /^\[!(NOTE|TIP|IMPORTANT|WARNING|CAUTION)\]\s*/i;
const TASK = /^\[([ xX])\]\s/;

/** Turns a quotation that opens with [!NOTE] or the like into an alert. */
export function markAlert(quote: Element): void {
  const paragraph = firstElement(quote);
  const kind = paragraph && takeMarker(paragraph, ALERT)?.toLowerCase();
  if (!kind) return;
  quote.properties.className = ["alert", `alert-${kind}`];
  quote.children.unshift(element("p", { className: ["alert-title"] }, kind));
}

/** Turns a list item that opens with [ ] or [x] into a task. */
export function markTask(item: Element): void {
  const paragraph = firstElement(item);
  const holder = paragraph?.tagName === "p" ? paragraph : item;
  const mark = takeMarker(holder, TASK);
  if (mark === undefined) return;
  const checked = mark !== " ";
  const ariaLabel = checked ? "Done" : "Not done";
  item.properties.className = ["task"];
  holder.children.unshift(
    element("input", { type: "checkbox", disabled: true, checked, ariaLabel }),
  );
}

export function highlightBlock(pre: Element, budget: Budget): void {
  const code = firstElement(pre);
  const language = String(code?.properties.className ?? "").replace("language-", "");
  if (!code || !isHcl(language)) return;
  const tokens = highlightHcl(textOf(code));
  budget.spend(tokens.length);
  code.children = tokens.map(({ text, kind }) =>
    kind ? element("span", { className: [kind] }, text) : { type: "text", value: text },
  );
}

function takeMarker({ children: [first] }: Element, marker: RegExp): string | undefined {
  if (first?.type !== "text") return undefined;
  const found = marker.exec(first.value);
  if (found) first.value = first.value.slice(found[0].length);
  return found?.[1];
}
