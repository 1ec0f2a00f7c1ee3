import type { PagerProps } from "../components/navigation.tsx";
import { withQuery } from "../urls.ts";
import { type PageContext, pageNumber } from "./context.ts";

interface Paged<Item> {
  items: Item[];
  pager: PagerProps;
}

/** The part of a list that the request asks for. */
export function pageOf<Item>(
  context: PageContext,
  all: readonly Item[],
  size: number,
): Paged<Item> {
  const end = pageNumber(context) * size;
  return { items: all.slice(end - size, end), pager: pagerOf(context, all.length > end) };
}

/** The rows to ask a query for. */
export function rangeOf(context: PageContext, size: number): { offset: number; limit: number } {
  return { offset: (pageNumber(context) - 1) * size, limit: size };
}

/** Links to the neighbouring pages of the same query. */
export function pagerOf(context: PageContext, more: boolean): PagerProps {
  const { pathname } = new URL(context.req.url);
  return {
    page: pageNumber(context),
    more,
    urlOf: (page) => withQuery(pathname, { ...context.req.query(), page }),
  };
}
