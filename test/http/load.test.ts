import { describe, expect, test, vi } from "vitest";
import { SECOND } from "../../src/core/time.ts";
import { errorOf } from "../support/client.ts";
import { startRegistry } from "../support/registry.ts";

const times = <T>(count: number, work: () => Promise<T>) =>
  Promise.all(Array.from({ length: count }, work));

describe("with low limits", async () => {
  const limits = {
    MORAINE_WRITE_LIMIT: "10",
    MORAINE_SEARCH_LIMIT: "5",
    MORAINE_SIGN_IN_LIMIT: "5",
    MORAINE_FILE_LIMIT: "5",
  };
  const { admin, anonymous, as } = await startRegistry(limits);
  await admin.createOrganization("acme");
  await admin.publish("acme/vpc/aws", "1.0.0");
  const [busy, quiet] = [
    await admin.withRole("acme", "publish"),
    await admin.withRole("acme", "publish"),
  ];

  test.each([
    ["changes", (client) => client.createVersion("acme/vpc/aws", "2.0.0"), busy, 201],
    ["searches", (client) => client.get("/v1/modules/search?q=vpc"), busy, 200],
    [
      "failed sign-ins",
      (client) => client.get("/v1/modules/acme/vpc/aws/versions"),
      as("mrn_guess"),
      200,
    ],
  ])("too many %s get 429, and other tokens go on", async (what, request, client, status) => {
    // More than twice the limit, in case the requests straddle two periods.
    const refused = (await times(25, () => request(client))).find(
      (answer) => answer.status === 429,
    );
    expect(errorOf(refused)).toContain(`Too many ${what}.`);
    expect([refused.headers.get("Retry-After"), refused.headers.get("X-RateLimit-Reset")]).toEqual([
      "10",
      "10",
    ]);
    expect((await request(quiet)).status).toBe(status);
  });

  test("too many requests for single files get 429", async () => {
    await admin.createOrganization("open", { public: true });
    await (await admin.withRole("open", "publish")).publish("open/vpc/aws", "1.0.0");
    const answers = await times(15, () => anonymous.get("/modules/open/vpc/aws/1.0.0/raw/main.tf"));
    expect(new Set(answers.map(({ status }) => status))).toEqual(new Set([200, 429]));
  });

  test("200 installs at once are never limited", async () => {
    const statuses = await times(200, async () => {
      await busy.versions("acme/vpc/aws");
      return (await anonymous.get(await busy.archiveLink("acme/vpc/aws", "1.0.0"))).status;
    });
    expect(new Set(statuses)).toEqual(new Set([200]));
  });
});

describe("failures", async () => {
  const { admin, anonymous, inside, logs } = await startRegistry();
  await admin.createOrganization("acme");
  await admin.publish("acme/vpc/aws", "1.0.0");
  const lineOf = (answer) =>
    vi
      .waitUntil(
        () => logs.find((line) => line.includes(answer.headers.get("X-Request-Id"))),
        10_000,
      )
      .then(JSON.parse);

  test.each([
    ["a read", () => admin.get("/v1/modules/acme/vpc/aws/versions"), 200],
    ["a write inside the object", () => admin.createModule("acme/new/aws"), 201],
  ])("an overloaded D1 makes %s a 503 that can be retried", async (_, request, status) => {
    await inside.advanceClock(SECOND);
    await inside.planFault({
      matching: "^d1",
      message: "D1_ERROR: D1 DB is overloaded. Too many requests queued.",
    });
    const answer = await request();
    expect([answer.status, answer.headers.get("Retry-After")]).toEqual([503, "2"]);
    expect((await request()).status).toBe(status);
  });

  test("an unknown fault tells the caller only an id, under which the log has the cause", async () => {
    await inside.planFault({ matching: "^d1", message: "disk on fire" });
    const answer = await admin.get("/v1/modules");
    expect([answer.status, errorOf(answer)]).toEqual([
      500,
      expect.stringContaining(answer.headers.get("X-Request-Id")),
    ]);
    expect(answer.text).not.toContain("fire");
    expect(await lineOf(answer)).toMatchObject({
      event: "request",
      method: "GET",
      path: "/v1/modules",
      status: 500,
      error: "disk on fire",
    });
  });

  test("writes and failures get a line, with no token or signature in it", async () => {
    const publisher = await admin.withRole("acme", "publish");
    const uploadLink = await publisher.uploadLink("acme/vpc/aws", "1.1.0");
    const archiveLink = await publisher.archiveLink("acme/vpc/aws", "1.0.0");
    const answers = [
      await publisher.upload(uploadLink),
      await anonymous.get(archiveLink.replace("module.tar.gz", "other")),
      await admin.delete(`/api/v2/authentication-tokens/${publisher.token}?token=${admin.token}`),
      await admin.get(`/v1/modules/${admin.token}/a/b`),
    ];
    expect((await Promise.all(answers.map(lineOf))).map(({ status }) => status)).toEqual([
      200, 404, 404, 404,
    ]);
    const signatures = [uploadLink, archiveLink].map((link) => /\.([\w-]{43})/.exec(link)[1]);
    for (const secret of [publisher.token, admin.token, ...signatures])
      expect(logs.join()).not.toContain(secret);
    expect((await admin.get("/v1/modules")).headers.get("X-Request-Id")).toBeNull();
  });

  test("without its migrations the registry answers 503 and says what to run", async () => {
    expect((await anonymous.get("/healthz")).status).toBe(200);
    await inside.sql("DELETE FROM d1_migrations");
    await inside.sql("ALTER TABLE modules RENAME TO elsewhere");
    for (const answer of [
      await anonymous.get("/healthz"),
      await admin.get("/v1/modules"),
      await admin.createModule("acme/x/aws"),
    ]) {
      expect([answer.status, errorOf(answer)]).toEqual([
        503,
        expect.stringContaining("npm run deploy"),
      ]);
    }
  });
});

test.each([
  [{ MORAINE_SECRET: "" }, "wrangler secret put MORAINE_SECRET"],
  [{ MORAINE_ADMIN_TOKEN: "" }, "wrangler secret put MORAINE_ADMIN_TOKEN"],
  [{ MORAINE_URL: "registry.example.com" }, "MORAINE_URL must be an origin"],
])("with %j the registry answers 503", async (variables, advice) => {
  const { anonymous } = await startRegistry(variables);
  for (const path of ["/healthz", "/v1/modules"]) {
    const answer = await anonymous.get(path);
    expect([answer.status, errorOf(answer)]).toEqual([503, expect.stringContaining(advice)]);
  }
});

test("MORAINE_URL sets the origin of links, and MORAINE_LOG_READS logs reads", async () => {
  const { admin, logs } = await startRegistry({
    MORAINE_URL: "https://registry.example.com/",
    MORAINE_LOG_READS: "true",
  });
  await admin.createOrganization("acme");
  expect(await admin.uploadLink("acme/vpc/aws", "1.0.0")).toMatch(
    /^https:\/\/registry\.example\.com\/uploads\//,
  );
  await admin.get("/v1/modules/acme");
  await vi.waitFor(() => expect(logs.at(-1)).toContain('"path":"/v1/modules/acme"'), 10_000);
});
