import { type Context, Hono } from "hono";
import type { Principal, Visit } from "../../access/call.ts";
import type { Env } from "../../store/env.ts";
import type { Refusal } from "../components/feedback.tsx";

interface PageEnv {
  Bindings: Env;
  Variables: {
    /** Carries the session's secret as its token, or no token when nobody is signed in. */
    visit: Visit;
    /** Who is signed in, as of a second ago: for what to show, not for what to allow. */
    viewer?: Principal;
    refusal?: Refusal;
    requestId?: string;
  };
}

export type PageContext = Context<PageEnv>;
export type PageHandler = (context: PageContext) => Response | Promise<Response>;

/** A group of pages, for pages.ts to mount. */
export function pageRouter(): Hono<PageEnv> {
  return new Hono<PageEnv>();
}

/** The path and query that were asked for. */
export function requestedPath({ req }: PageContext): string {
  const { pathname, search } = new URL(req.url);
  return pathname + search;
}

/** The `page` of the query, counted from 1. */
export function pageNumber({ req }: PageContext): number {
  const page = req.query("page") ?? "";
  return /^[1-9]\d{0,5}$/.test(page) ? Number(page) : 1;
}
