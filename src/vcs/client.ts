import type * as z from "zod";
import { objectionTo } from "./address-guard.ts";
import { archiveBody, isWebPage, readText, signInFailure } from "./bodies.ts";
import { failureOf, HostFailure } from "./failure.ts";

const REDIRECTS = new Set([301, 302, 303, 307, 308]);
const MOST_REDIRECTS = 5;
const MOST_PAGES = 400;
const JSON_BYTES = 8 * 1024 * 1024;
const JSON_TIMEOUT_MS = 20_000;
const ARCHIVE_TIMEOUT_MS = 240_000;

interface ClientSettings {
  apiUrl: string;
  httpUrl: string;
  /** The Authorization header, which only the origins of the two URLs ever see. */
  authorization: string;
  allowPrivate: boolean;
  timeoutMs?: number;
}

interface Call {
  method?: "POST" | "DELETE";
  json?: unknown;
  accept?: string;
  timeoutMs?: number;
}

/** The query parameters that select the next page, or undefined after the last. */
type NextPage<Page> = (page: Page, headers: Headers, all: Page[]) => URLSearchParams | undefined;

/** The only way to a VCS host. Every failure is a HostFailure. */
export class HostClient {
  readonly apiUrl: string;
  readonly httpUrl: string;
  readonly #settings: ClientSettings;
  readonly #origins: string[];

  constructor(settings: ClientSettings) {
    this.apiUrl = settings.apiUrl.replace(/\/+$/, "");
    this.httpUrl = settings.httpUrl.replace(/\/+$/, "");
    this.#settings = settings;
    this.#origins = [this.apiUrl, this.httpUrl].map((url) => new URL(url).origin);
  }

  async get<Body>(url: string, schema: z.ZodType<Body>): Promise<Body> {
    return parse(url, await this.#send(url), schema);
  }

  async post<Body>(url: string, json: unknown, schema: z.ZodType<Body>): Promise<Body> {
    return parse(url, await this.#send(url, { method: "POST", json }), schema);
  }

  /** Succeeds when the thing is already gone. */
  async delete(url: string): Promise<void> {
    await this.#found(url, { method: "DELETE" });
  }

  exists(url: string): Promise<boolean> {
    return this.#found(url, { accept: "*/*" });
  }

  /** A paging link lends only its query, so it cannot lead the token to another address. */
  async pages<Page>(url: string, schema: z.ZodType<Page>, next: NextPage<Page>): Promise<Page[]> {
    const pages: Page[] = [];
    const target = new URL(url);
    while (pages.length < MOST_PAGES) {
      const response = await this.#send(target.href);
      const page = await parse(url, response, schema);
      pages.push(page);
      const query = next(page, response.headers, pages);
      if (query === undefined) return pages;
      for (const [name, value] of query) target.searchParams.set(name, value);
    }
    throw new HostFailure("refused", `${target.host} lists over ${MOST_PAGES} pages of tags.`);
  }

  /** A tar.gz or zip, no larger than an upload may be. */
  async archive(url: string): Promise<ReadableStream<Uint8Array>> {
    const response = await this.#send(url, { accept: "*/*", timeoutMs: ARCHIVE_TIMEOUT_MS });
    return archiveBody(new URL(url).host, response);
  }

  async #found(url: string, call: Call): Promise<boolean> {
    try {
      await (await this.#send(url, call)).body?.cancel();
      return true;
    } catch (error) {
      if (error instanceof HostFailure && error.kind === "not-found") return false;
      throw error;
    }
  }

  async #send(address: string, call: Call = {}): Promise<Response> {
    const signal = AbortSignal.timeout(
      this.#settings.timeoutMs ?? call.timeoutMs ?? JSON_TIMEOUT_MS,
    );
    let url = new URL(address);
    let trusted = true;
    for (let redirects = 0; redirects <= MOST_REDIRECTS; redirects++) {
      const objection = objectionTo(url, this.#settings.allowPrivate);
      if (objection) throw new HostFailure("refused", `The address at ${url.host} ${objection}.`);
      // A stranger's redirect must not choose what is asked with the token, so trust never returns.
      trusted &&= this.#origins.includes(url.origin);
      if (call.method && !trusted) {
        throw new HostFailure("refused", `A change was redirected to another host, ${url.host}.`);
      }
      const response = await this.#fetch(url, call, trusted, signal);
      if (response.ok && response.status !== 202 && response.status !== 203) return response;
      const body = await readText(url.host, response, JSON_BYTES).catch(() => "");
      const location = URL.parse(response.headers.get("location") ?? "", url.href);
      if (!REDIRECTS.has(response.status) || location === null) {
        throw failureOf(url.host, response, body);
      }
      url = location;
    }
    throw new HostFailure("refused", `${url.host} redirected over ${MOST_REDIRECTS} times.`);
  }

  async #fetch(url: URL, call: Call, trusted: boolean, signal: AbortSignal): Promise<Response> {
    try {
      return await fetch(url, {
        method: call.method ?? "GET",
        headers: {
          accept: call.accept ?? "application/json",
          "user-agent": "moraine-registry",
          ...(call.json !== undefined && { "content-type": "application/json" }),
          ...(trusted && { authorization: this.#settings.authorization }),
        },
        body: JSON.stringify(call.json),
        redirect: "manual",
        signal,
      });
    } catch {
      // The runtime's own message may quote the URL, and a redirect's URL may hold a secret.
      const fault = signal.aborted ? "did not answer in time" : "could not be reached";
      throw new HostFailure("unavailable", `${url.host} ${fault}.`);
    }
  }
}

async function parse<Body>(
  url: string,
  response: Response,
  schema: z.ZodType<Body>,
): Promise<Body> {
  const { host } = new URL(url);
  const text = await readText(host, response, JSON_BYTES);
  if (isWebPage(text)) throw signInFailure(host);
  try {
    return schema.parse(JSON.parse(text));
  } catch {
    const advice = "check the connection's service-provider and api-url";
    throw new HostFailure("refused", `${host} gave an answer of an unknown form: ${advice}.`);
  }
}

/** Paging by the Link header, as GitHub and GitLab do it. */
export function nextByLink(_page: unknown, headers: Headers): URLSearchParams | undefined {
  const query = /\?([^<>?]*)>\s*;\s*rel="next"/.exec(headers.get("link") ?? "")?.[1];
  return query === undefined ? undefined : new URLSearchParams(query);
}
