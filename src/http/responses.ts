import { createHash } from "node:crypto";

/** JSON text with its entity tag, ready to be sent any number of times. */
export interface PreparedJson {
  text: string;
  etag: string;
}

export function prepareJson(text: string): PreparedJson {
  return { text, etag: `"${createHash("sha1").update(text).digest("base64url")}"` };
}

/** Whether the client already has this entity. Compression on the way weakens a tag to W/"...". */
export function hasEntity(request: Request, etag: string): boolean {
  const known = request.headers.get("If-None-Match");
  return known !== null && (known === "*" || known.includes(etag));
}

export function sendPrepared(
  request: Request,
  { text, etag }: PreparedJson,
  type = "application/json",
): Response {
  // No shared cache may keep an answer, since answers depend on the token.
  const headers = { "Content-Type": type, "Cache-Control": "private, no-cache", ETag: etag };
  if (hasEntity(request, etag)) return new Response(null, { status: 304, headers });
  return new Response(text, { headers });
}

export function sendJson(request: Request, value: unknown, type?: string): Response {
  return sendPrepared(request, prepareJson(JSON.stringify(value)), type);
}

/** Never cached: where a caller is sent depends on the token, and a move can be undone. */
export function redirect(status: 301 | 302, location: string): Response {
  return new Response(null, {
    status,
    headers: { Location: location, "Cache-Control": "no-store" },
  });
}

export function noContent(): Response {
  return new Response(null, { status: 204 });
}
