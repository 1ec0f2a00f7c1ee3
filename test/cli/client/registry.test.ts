import { describe, expect, test } from "vitest";
import * as z from "zod";
import { listModules } from "../../../src/cli/client/read-api.ts";
import { Registry, resource, route } from "../../../src/cli/client/registry.ts";
import { type Answer, standIn } from "../stand-in.ts";

const anything = z.unknown();
const now = { "retry-after": "0" };

async function answering(...answers: Answer[]) {
  const server = await standIn(() => (answers.length > 1 ? answers.shift() : answers[0]));
  return { ...server, registry: new Registry(new URL(server.url), "secret") };
}

describe("retries", () => {
  test.each([429, 500, 502, 503])("follow a %i, and send the body again", async (status) => {
    const { registry, requests } = await answering({ status, headers: now }, { json: { data: 1 } });
    expect(await registry.write("POST", "/x", { type: "t", attributes: {} }, anything)).toBe(1);
    expect(requests.map(({ body }) => JSON.parse(String(body)).data.type)).toEqual(["t", "t"]);
  });

  test("end after six attempts, with the server's reason", async () => {
    const busy = { status: 503, headers: now, json: { errors: ["Run the migrations."] } };
    const { registry, requests, url } = await answering(busy);
    await expect(registry.get("/x", anything)).rejects.toThrow(
      `${url} answered 503 Service Unavailable: Run the migrations.`,
    );
    expect(requests).toHaveLength(6);
  });

  test("do not follow a refusal", async () => {
    const errors = [{ title: "invalid", detail: "The name is taken." }];
    const { registry, requests } = await answering({ status: 422, json: { errors } });
    await expect(registry.get("/x", anything)).rejects.toThrow(/^The name is taken\.$/);
    expect(requests).toHaveLength(1);
  });

  test("follow an answer that breaks off", async () => {
    const server = await standIn((_, raw) => {
      if (server.requests.length > 1) return { json: "whole" };
      raw.writeHead(200, { "content-length": "100" }).write('"ha', () => raw.destroy());
      return undefined;
    });
    expect(await new Registry(new URL(server.url), undefined).get("/x", anything)).toBe("whole");
  });
});

describe("the token", () => {
  test("does not follow a redirect or a link to another origin", async () => {
    const other = await standIn(() => ({ json: {} }));
    const { registry, requests } = await answering({
      status: 302,
      headers: { location: other.url },
    });
    await registry.get("/x", anything);
    await registry.get(`${other.url}/y`, anything);
    expect(requests[0]?.headers.authorization).toBe("Bearer secret");
    expect(other.requests.map(({ headers }) => headers.authorization)).toEqual([
      undefined,
      undefined,
    ]);
  });

  test("is not quoted when it cannot be sent", () => {
    expect(() => new Registry(new URL("https://example.com"), "top\nsecret")).toThrow(
      "The token for example.com holds a space or a character that no token has.",
    );
  });

  test("is named as the remedy for a 401", async () => {
    const { registry, url } = await answering({ status: 401 });
    await expect(registry.get("/x", anything)).rejects.toThrow(/refused the token.*MORAINE_TOKEN/);
    await expect(new Registry(new URL(url), undefined).get("/x", anything)).rejects.toThrow(
      /needs a token/,
    );
  });
});

describe("a failure names its cause when", () => {
  test("nothing listens", async () => {
    const { registry, stop, url } = await answering({});
    await stop();
    await expect(registry.get("/secret-link", anything)).rejects.toThrow(
      `Could not reach ${url}: nothing is listening there.`,
    );
  });

  test("the answer is a web page, or has another shape", async () => {
    const { registry } = await answering({ body: "<html>" }, { json: { data: { id: 1 } } });
    await expect(registry.get("/x", anything)).rejects.toThrow("did not answer with JSON");
    await expect(registry.read("/x", resource({}))).rejects.toThrow(/unexpected answer \(data\.id/);
  });

  test("a write is redirected", async () => {
    const other = await standIn(() => ({ json: {} }));
    const { registry } = await answering({ status: 301, headers: { location: other.url } });
    await expect(registry.act("POST", "/x")).rejects.toThrow(`redirects to ${other.url}`);
    expect(other.requests).toEqual([]);
  });
});

describe("lists", () => {
  const row = (name: string) => ({ namespace: "acme", name, provider: "aws" });

  test("follow JSON:API pages", async () => {
    const page = (id: string, next: number | null) => ({
      json: { data: [{ id, attributes: {} }], meta: { pagination: { "next-page": next } } },
    });
    const { registry } = await answering(page("a", 2), page("b", null));
    expect(await Array.fromAsync(registry.list("/x", resource({})))).toEqual([
      { id: "a" },
      { id: "b" },
    ]);
  });

  test("follow offsets and links, and end when a page points at itself", async () => {
    const { registry, requests } = await answering(
      { json: { meta: { next_offset: 1 }, modules: [row("a")] } },
      { json: { meta: { next_url: "/more" }, modules: [row("b")] } },
      { json: { meta: { next_url: "/more" }, modules: [row("c")] } },
    );
    const modules = await Array.fromAsync(listModules(registry, "/x", { provider: "aws" }));
    expect(modules.map(({ name }) => name)).toEqual(["a", "b", "c"]);
    expect(requests[1]?.url.search).toBe("?provider=aws&limit=100&offset=1");
  });
});

test("a value stays one segment of a route", () => {
  expect(route`/a/${"b/../c?d"}/e?v=${"1.0.0+x"}`).toBe("/a/b%2F..%2Fc%3Fd/e?v=1.0.0%2Bx");
});
