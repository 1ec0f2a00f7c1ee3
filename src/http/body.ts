import { buffer } from "node:stream/consumers";
import { messageOf, RegistryError } from "../core/errors.ts";
import { LIMITS, megabytes } from "../core/limits.ts";
import { SECOND, within } from "../core/time.ts";

/** A request's body, refused with 413 as soon as it is known to pass `limit`. */
export function limitedBody(
  request: Request,
  limit: number,
  what: string,
): AsyncIterable<Uint8Array> {
  const tooLarge = (): RegistryError =>
    new RegistryError(413, `${what} is larger than the limit of ${megabytes(limit)}.`);
  const declared = Number(request.headers.get("Content-Length") ?? 0);
  if (declared > limit) throw tooLarge();

  return (async function* () {
    let size = 0;
    try {
      for await (const chunk of request.body?.values({ preventCancel: true }) ?? []) {
        size += chunk.byteLength;
        if (size > limit) break;
        yield chunk;
      }
    } catch {
      size = -1;
    }
    if (size > limit) throw tooLarge();
    if (size < declared) throw new RegistryError(400, `${what} broke off before its end.`);
  })();
}

export async function readJson(request: Request): Promise<unknown> {
  const text = decode(await buffer(limitedBody(request, LIMITS.jsonBodyBytes, "The request body")));
  if (text.trim() === "") throw new RegistryError(422, "The request needs a JSON body.");
  try {
    return JSON.parse(text);
  } catch (error) {
    // Only the position: the parser's own message quotes the body, which may hold a credential.
    const [position = ""] =
      / at position \d+( \(line \d+ column \d+\))?/.exec(messageOf(error)) ?? [];
    throw new RegistryError(422, `The request body is not valid JSON${position}.`);
  }
}

/** UTF-8, or the UTF-16 with a byte-order mark that Windows PowerShell saves. */
function decode(bytes: Buffer): string {
  const encoding = { fffe: "utf-16le", feff: "utf-16be" }[bytes.toString("hex", 0, 2)] ?? "utf-8";
  try {
    return new TextDecoder(encoding, { fatal: true, ignoreBOM: false }).decode(bytes);
  } catch {
    throw new RegistryError(422, "The request body is not UTF-8 text.");
  }
}

/**
 * Answering while a client is still sending can reset the connection and lose the answer. This
 * reads on for up to ten seconds, or until the client pauses, as one does that waits for an answer.
 */
export async function drain({ body }: Request): Promise<void> {
  if (!body || body.locked) return;
  const reader = body.getReader();
  const deadline = Date.now() + 10 * SECOND;
  while (Date.now() < deadline) {
    const read = await within(SECOND, reader.read()).catch(() => undefined);
    if (!read || read.done) return;
  }
}
