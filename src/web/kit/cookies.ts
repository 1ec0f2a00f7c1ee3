import { deleteCookie, getCookie, setCookie } from "hono/cookie";
import { SECOND } from "../../core/time.ts";
import type { PageContext } from "./context.ts";

export interface Cookie {
  read(context: PageContext): string | undefined;
  write(context: PageContext, value: string): void;
  clear(context: PageContext): void;
}

/** A cookie that scripts cannot read, other sites' forms do not send, and sibling hosts cannot set. */
export function cookie(name: string, lifetime: number): Cookie {
  // The __Host- prefix implies Secure, which a local server over plain HTTP cannot have.
  const prefixOf = ({ env, req }: PageContext): "host" | undefined =>
    (env.MORAINE_URL || req.url).startsWith("https:") ? "host" : undefined;
  return {
    read: (context) => getCookie(context, name, prefixOf(context)) || undefined,
    write: (context, value) =>
      setCookie(context, name, value, {
        prefix: prefixOf(context),
        httpOnly: true,
        sameSite: "Lax",
        maxAge: lifetime / SECOND,
      }),
    clear: (context) => void deleteCookie(context, name, { prefix: prefixOf(context) }),
  };
}
