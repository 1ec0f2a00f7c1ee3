import { describe, expect, test } from "vitest";
import { startRegistry } from "../support/registry.ts";
import { signedIn, visitorOf, wordsOf } from "../support/visitor.ts";

const registry = await startRegistry();
const { admin, url } = registry;
await admin.createOrganization("acme");
await admin.createOrganization("open", { public: true });
await admin.publish("open/vpc/aws", "1.0.0");

test("the cookie is HttpOnly and SameSite, and does not hold the token", async () => {
  const { token } = await admin.withRole("acme", "read");
  const { headers } = await visitorOf(url).post("/sign-in", { token: ` ${token}\n` });
  expect(headers.get("Set-Cookie")).toMatch(
    /^moraine_session=\w+; Max-Age=43200; Path=\/; HttpOnly; SameSite=Lax$/,
  );
  expect(headers.get("Set-Cookie")).not.toContain(token);
});

test("a bad token is named as such, and not echoed", async () => {
  const answer = await visitorOf(url).post("/sign-in", { token: "mrn_mistyped" });
  expect(answer.status).toBe(422);
  expect(wordsOf(answer)).toContain("The token is unknown, expired or revoked.");
  expect(answer.text).not.toContain("mistyped");
});

test.each([
  ["/app?page=2", "/app?page=2"],
  ["https://example.com/", "/"],
  ["//example.com", "/"],
  ["/\\example.com", "/"],
  ["/.//example.com", "/"],
  ["javascript:alert(1)", "/"],
])("signing in with return_to=%s leads to %s", async (return_to, location) => {
  expect(await visitorOf(url).post("/sign-in", { token: admin.token, return_to })).toMatchObject({
    location,
  });
});

test("a form sent after the session ended leads back to its page", async () => {
  const headers = { Origin: url, Referer: `${url}/app/acme/settings` };
  const { location } = await visitorOf(url).post("/app/acme/settings/delete", {}, headers);
  expect(location).toBe("/sign-in?return_to=%2Fapp%2Facme%2Fsettings");
});

test("signing out ends the session itself, not only the cookie", async () => {
  const visitor = await signedIn(url, admin.token);
  const Cookie = `moraine_session=${visitor.cookies.get("moraine_session")}`;
  expect(await visitor.submit("/sign-out")).toContain("You are signed out.");
  expect((await visitorOf(url).get("/app", { Cookie })).location).toMatch(/^\/sign-in/);
});

test("revoking a token ends its sessions, and public pages still show", async () => {
  const { id, token } = await admin.withRole("acme", "owner");
  const visitor = await signedIn(url, token);
  await admin.delete(`/api/v2/authentication-tokens/${id}`);
  expect(await visitor.read("/modules/open/vpc/aws")).toContain("Usage");
  expect(visitor.cookies.size).toBe(0);
});

test("the API takes no cookie, and the pages take no other token as one", async () => {
  const visitor = await signedIn(url, admin.token);
  expect((await visitor.get("/api/v2/organizations/acme")).status).toBe(401);
  expect(
    (await visitorOf(url).get("/app", { Cookie: `moraine_session=${admin.token}` })).status,
  ).toBe(303);
});

test("a form that is too large is refused by name", async () => {
  const answer = await visitorOf(url).post("/sign-in", { token: "x".repeat(1_100_000) });
  expect([answer.status, wordsOf(answer)]).toEqual([413, expect.stringContaining("1 MB")]);
});

test("a failure shows the id under which it is logged, and nothing of its cause", async () => {
  const visitor = await signedIn(url, admin.token);
  await admin.publish("acme/broken/aws", "1.0.0");
  await registry.inside.planFault({ matching: "r2.get", message: "disk on fire" });
  const answer = await visitor.get("/modules/acme/broken/aws/1.0.0/files");
  expect(answer.status).toBe(500);
  expect(answer.text).not.toContain("fire");
  expect(wordsOf(answer)).toContain(`under ${answer.headers.get("X-Request-Id")}.`);
});

describe("behind HTTPS, with single sign-on", async () => {
  const origin = "https://registry.example.com";
  const secure = await startRegistry({ MORAINE_URL: origin, MORAINE_OIDC_ISSUER: url });

  test("the cookie is Secure and bound to the host, and usage names that host", async () => {
    const visitor = visitorOf(secure.url);
    const { headers } = await visitor.post("/sign-in", { token: admin.token }, { Origin: origin });
    expect(headers.get("Set-Cookie")).toMatch(/^__Host-moraine_session=.*; Secure/);
    expect(await visitor.read("/")).toContain('source = "registry.example.com/acme/network/aws"');
  });

  test("only then does the sign-in page offer it", async () => {
    const link = 'href="/sso/start?return_to=%2Fapp"';
    expect((await visitorOf(secure.url).get("/sign-in?return_to=/app")).text).toContain(link);
    expect((await visitorOf(url).get("/sign-in?return_to=/app")).text).not.toContain("/sso/");
  });
});
