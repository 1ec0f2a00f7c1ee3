import { describe, expect, test } from "vitest";
import { document, errorOf, modulePath } from "../../support/client.ts";
import { startRegistry } from "../../support/registry.ts";

const { admin, inside, url } = await startRegistry();
await admin.createOrganization("acme");
const MODULES = "/api/v2/organizations/acme/registry-modules";

test("a module goes from created to complete", async () => {
  const created = await admin.createModule("acme/Vpc/aws");
  expect(created.status).toBe(201);
  expect(created.body.data).toEqual({
    id: expect.stringMatching(/^mod-\w{16}$/),
    type: "registry-modules",
    attributes: {
      name: "Vpc",
      namespace: "acme",
      provider: "aws",
      "registry-name": "private",
      description: null,
      source: null,
      verified: false,
      "no-code": false,
      "publishing-mechanism": "non_vcs",
      status: "pending",
      "version-statuses": [],
      "revoked-versions": [],
      "created-at": expect.any(String),
      "updated-at": expect.any(String),
      permissions: { "can-delete": true, "can-resync": true, "can-retry": true },
    },
    relationships: { organization: { data: { id: "acme", type: "organizations" } } },
    links: { self: "/api/v2/registry-modules/show/acme/Vpc/aws" },
  });

  const version = await admin.createVersion("acme/vpc/aws", "v1.2.3");
  expect(version.status).toBe(201);
  expect(version.body.data).toMatchObject({
    id: expect.stringMatching(/^modver-\w{16}$/),
    type: "registry-module-versions",
    attributes: {
      source: "tfe-api",
      status: "pending",
      version: "1.2.3",
      "created-at": expect.any(String),
      "updated-at": expect.any(String),
    },
    relationships: {
      "registry-module": { data: { id: created.body.data.id, type: "registry-modules" } },
    },
    links: { upload: expect.stringContaining(`${url}/uploads/`) },
  });

  expect((await admin.upload(version.body.data.links.upload)).body.data.attributes.status).toBe(
    "ok",
  );
  await admin.tryPublish("acme/vpc/aws", "1.3.0", { "main.tf": "variable {" });
  await admin.publish("acme/vpc/aws", "2.0.0", { "main.tf": "", "terraform.tfstate": "{}" });
  const reader = await admin.withRole("acme", "read");
  expect((await reader.get(created.body.data.links.self)).body.data.attributes).toMatchObject({
    status: "setup_complete",
    permissions: { "can-delete": false },
    "version-statuses": [
      { version: "2.0.0", status: "ok", warnings: [expect.stringContaining("terraform.tfstate")] },
      {
        version: "1.3.0",
        status: "reg_ingress_failed",
        error: expect.stringContaining("main.tf:1:"),
      },
      { version: "1.2.3", status: "ok" },
    ],
  });
});

test.each([
  [{ name: "VPC", provider: "aws" }, "The module acme/Vpc/aws already exists."],
  [{ name: "-x", provider: "aws" }, "data.attributes.name must be 1 to 64"],
  [{ name: "x", provider: "AWS" }, "data.attributes.provider must be 1 to 64 lower-case"],
  [{ name: 7, provider: "aws" }, "data.attributes.name must be a string."],
  [{ name: "x" }, "data.attributes.provider is required."],
  [{ name: "x", provider: "aws", source: "javascript:alert(1)" }, "must be an http or https URL"],
  [{ name: "x", provider: "aws", description: "d".repeat(1001) }, "at most 1000 characters"],
  [{ name: "x", provider: "aws", "registry-name": "public" }, "lists no public modules"],
  [{ name: "x", provider: "aws", description: "a\0b" }, "must not hold control characters"],
  [{ name: "x", provider: "aws", namespace: "other" }, "namespace must be acme"],
])("creating %j gets 422", async (attributes, detail) => {
  await admin.createModule("acme/Vpc/aws");
  const answer = await admin.post(MODULES, document("registry-modules", attributes));
  expect([answer.status, errorOf(answer)]).toEqual([422, expect.stringContaining(detail)]);
});

describe("a request body", () => {
  const body = (name: string) =>
    JSON.stringify(document("registry-modules", { name, provider: "aws", description: "Café" }));

  test.each([
    ["bom", Buffer.from(`\ufeff${body("bom")}\r\n`)],
    ["utf16", Buffer.from(`\ufeff${body("utf16")}`, "utf16le")],
  ])("is read as Windows saves it: %s", async (_, bytes) => {
    expect((await admin.post(MODULES, bytes)).body.data.attributes.description).toBe("Café");
  });

  test.each([
    ["", 422, "The request needs a JSON body."],
    [
      '{"data": 1 secret',
      422,
      "The request body is not valid JSON at position 11 (line 1 column 12).",
    ],
    ["[]", 422, "The request must be an object."],
    [
      JSON.stringify(document("modules", { name: "x", provider: "aws" })),
      422,
      'data.type must be "registry-modules".',
    ],
    [Buffer.from(body("latin"), "latin1"), 422, "The request body is not UTF-8 text."],
    [" ".repeat(1024 * 1024 + 1), 413, "The request body is larger than the limit of 1 MB."],
  ])("is refused with the cause: %#", async (content, status, detail) => {
    const answer = await admin.post(MODULES, content);
    expect([answer.status, errorOf(answer)]).toEqual([status, detail]);
  });
});

test("only the site administrator marks a module as verified", async () => {
  const owner = await admin.withRole("acme", "owner");
  await owner.createModule("acme/trusted/aws", { description: "Kept." });
  const verify = document("registry-modules", { verified: true });
  expect((await owner.patch(modulePath("acme/trusted/aws"), verify)).status).toBe(404);
  expect((await owner.createModule("acme/boastful/aws", { verified: true })).status).toBe(404);
  const { body } = await admin.patch(modulePath("acme/trusted/aws"), verify);
  expect(body.data.attributes).toMatchObject({ verified: true, description: "Kept." });
});

test("what is missing gets 404", async () => {
  const answers = await Promise.all([
    admin.createModule("absent/vpc/aws"),
    admin.createVersion("acme/absent/aws", "1.0.0"),
    admin.get("/api/v2/registry-modules/show/acme/absent/aws"),
    admin.get("/api/v2/registry-modules/mod-absent"),
    admin.get(`${MODULES}/private/other/vpc/aws`),
    admin.get(`${modulePath("acme/vpc/aws")}/version?module_version=9.9.9`),
    admin.get("/api/v2/workspaces"),
  ]);
  for (const { status, body } of answers)
    expect([status, body.errors[0].title]).toEqual([404, "not found"]);
});

describe.each([
  [
    "the older routes",
    (path: string) => admin.post(`/api/v2/registry-modules/actions/delete/acme/${path}`),
    "old",
  ],
  ["today's routes", (path: string) => admin.delete(`${MODULES}/private/acme/${path}`), "new"],
])("deleting with %s", (_, remove, name) => {
  const providers = async () =>
    (await admin.get(`${MODULES}?q=acme/${name}/`)).body.data.map(
      ({ attributes }) => attributes.provider,
    );

  test("cascades from the last version to its provider, and down from a provider or a name", async () => {
    for (const provider of ["aws", "google", "azurerm", "oci"])
      await admin.publish(`acme/${name}/${provider}`, "1.0.0");
    await admin.publish(`acme/${name}/aws`, "1.1.0");

    expect(await remove(`${name}/aws/v1.1.0`)).toMatchObject({ status: 204, text: "" });
    expect((await admin.get(`/v1/modules/acme/${name}/aws`)).body).toMatchObject({
      version: "1.0.0",
      versions: ["1.0.0"],
    });
    expect((await remove(`${name}/aws/1.1.0`)).status).toBe(404);
    await remove(`${name}/aws/1.0.0`);
    expect(await providers()).toEqual(["azurerm", "google", "oci"]);
    await remove(`${name}/google`);
    expect(await providers()).toEqual(["azurerm", "oci"]);
    expect((await remove(`${name}/google`)).status).toBe(404);
    await remove(name.toUpperCase());
    expect(await providers()).toEqual([]);
    expect((await remove(name)).status).toBe(404);
    expect((await admin.get(`/v1/modules/acme/${name}/oci/1.0.0/download`)).status).toBe(404);
  });

  test("refuses a path whose last part is empty", async () => {
    await admin.publish(`acme/${name}-kept/aws`, "1.0.0");
    for (const path of [`${name}-kept/`, `${name}-kept/aws/?purge=true`])
      expect((await remove(path)).status).toBe(400);
    expect(await admin.versions(`acme/${name}-kept/aws`)).toEqual(["1.0.0"]);
  });

  test("purges what was deleted earlier, and only that", async () => {
    const objects = async () => (await inside.objectKeys()).length;
    const before = await objects();
    for (const version of ["1.0.0", "1.1.0", "1.2.0"])
      await admin.publish(`acme/${name}-leak/aws`, version);
    for (const version of ["1.1.0", "1.2.0"]) await remove(`${name}-leak/aws/${version}`);
    for (const version of ["9.0.0", "junk"])
      expect((await remove(`${name}-leak/aws/${version}?purge=true`)).status).toBe(404);
    expect((await remove(`${name}-leak/aws/v1.2.0?purge=true`)).status).toBe(204);
    expect(await objects()).toBe(before + 6);
    await remove(`${name}-leak?purge=true`);
    expect(await objects()).toBe(before);
  });

  test("keeps the content, unless told to purge it", async () => {
    const before = await inside.objectKeys();
    await admin.publish(`acme/${name}-gone/aws`, "1.0.0");
    const withOne = await inside.objectKeys();
    expect(withOne).toHaveLength(before.length + 3);
    await admin.publish(`acme/${name}-gone/aws`, "1.1.0");
    expect((await remove(`${name}-gone/aws/1.1.0?purge=yes`)).status).toBe(400);
    await remove(`${name}-gone/aws/1.1.0?purge=true`);
    await remove(`${name}-gone`);
    expect(await inside.objectKeys()).toEqual(withOne);
  });
});
