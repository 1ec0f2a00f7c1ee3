import { type Answer, clientOf, expectStatus } from "./client.ts";

export type Visitor = ReturnType<typeof visitorOf>;

/** A browser without scripts: it keeps cookies and says where its forms come from. */
export function visitorOf(url: string) {
  const cookies = new Map<string, string>();
  async function send(method: string, path: string, body?: string | Uint8Array, headers = {}) {
    const Cookie = [...cookies].map(([name, value]) => `${name}=${value}`).join("; ");
    const answer = await clientOf(url).send(method, path, body, { Cookie, ...headers });
    for (const line of answer.headers.getSetCookie()) {
      const [, name, value] = /^([^=]+)=([^;]*)/.exec(line);
      value ? cookies.set(name, value) : cookies.delete(name);
    }
    return { ...answer, location: answer.headers.get("Location") };
  }
  const visitor = {
    cookies,
    send,
    get: (path: string, headers = {}) => send("GET", path, undefined, headers),
    post: (path: string, fields = {}, headers: object = { Origin: url }) =>
      send("POST", path, String(new URLSearchParams(fields)), {
        "Content-Type": "application/x-www-form-urlencoded",
        ...headers,
      }),
    /** The words of a page that must be there. */
    read: async (path: string) => wordsOf(expectStatus(await visitor.get(path), 200)),
    /** Posts a form that must be accepted, and gives the words of the page it leads to. */
    submit: async (path: string, fields = {}) =>
      visitor.read(expectStatus(await visitor.post(path, fields), 303).location),
  };
  return visitor;
}

export async function signedIn(url: string, token: string) {
  const visitor = visitorOf(url);
  expectStatus(await visitor.post("/sign-in", { token }), 303);
  return visitor;
}

/** The text of a page's main part, with single spaces. */
export function wordsOf({ text }: Pick<Answer, "text">) {
  const entities = { quot: '"', lt: "<", gt: ">", amp: "&", "#39": "'", "#x3C": "<" };
  return text
    .slice(text.indexOf("<main"), text.indexOf("</main>"))
    .replace(/<\/?(?:a|span|code|strong)\b[^>]*>/g, "")
    .replace(/<[^>]*>/g, " ")
    .replace(/&(#?\w+);/g, (entity, name) => entities[name] ?? entity)
    .replace(/\s+/g, " ");
}
