// The requests of today's go-tfe and tfe provider, which are too new to be run here.
import { expect, test } from "vitest";
import { document, modulePath } from "../support/client.ts";
import { startRegistry } from "../support/registry.ts";

const { admin, anonymous, url } = await startRegistry();
await admin.createOrganization("acme");
const owner = await admin.withRole("acme", "owner");
const MODULES = "/api/v2/organizations/acme/registry-modules";
const VPC = modulePath("acme/vpc/aws");

test("ping needs no token, and sets no rate for the client to slow down to", async () => {
  const { status, headers } = await anonymous.get("/api/v2/ping");
  expect([status, headers.get("TFP-API-Version"), headers.get("X-RateLimit-Limit")]).toEqual([
    204,
    "2.6",
    null,
  ]);
});

test("a module's life: create, read, update, version, upload, read the version, delete", async () => {
  const attributes = {
    name: "vpc",
    provider: "aws",
    "registry-name": "private",
    namespace: "acme",
    "no-code": false,
  };
  const { data } = (await owner.post(MODULES, document("registry-modules", attributes))).body;
  expect(data.attributes).toMatchObject(attributes);
  expect(data.attributes).not.toHaveProperty("vcs-repo");
  expect(data.relationships.organization.data.id).toBe("acme");
  for (const path of [VPC, `/api/v2/registry-modules/${data.id}`])
    expect((await owner.get(path)).body.data).toEqual(data);

  const tag = { type: "tag-bindings", attributes: { key: "team", value: "network" } };
  const update = (more: object, tags: object[]) =>
    owner.patch(VPC, {
      data: {
        type: "registry-modules",
        ...more,
        relationships: { "tag-bindings": { data: tags } },
      },
    });
  const tags = async () =>
    (await owner.get(`/api/v2/registry-modules/${data.id}/tag-bindings`)).body.data;
  const updated = await update(
    { attributes: { "no-code": true, "test-config": { "tests-enabled": false } } },
    [tag],
  );
  expect(updated.body.data.attributes["no-code"]).toBe(true);
  expect(await tags()).toMatchObject([tag]);
  expect((await update({}, [])).status).toBe(200);
  expect(await tags()).toEqual([]);
  expect((await owner.get(`${VPC}/commits`)).body).toMatchObject({
    data: [],
    meta: { pagination: { "total-count": 0 } },
  });

  const version = await owner.createVersion("acme/vpc/aws", "1.0.0", { "commit-sha": null });
  await owner.upload(version.body.data.links.upload, {
    "main.tf": 'variable "size" { default = 3 }',
  });
  expect((await owner.get(`${VPC}/version?module_version=1.0.0`)).body.data).toMatchObject({
    id: version.body.data.id,
    attributes: { status: "ok", version: "1.0.0" },
  });
  const details = await owner.get("/api/registry/v1/modules/acme/vpc/aws/1.0.0");
  expect(details.body.root.inputs).toMatchObject([{ name: "size", default: "3", required: false }]);

  expect((await owner.delete(`${VPC}/1.0.0`)).status).toBe(204);
  expect((await owner.get(VPC)).status).toBe(404);
});

test("lists page and filter", async () => {
  for (const address of ["db/aws", "db/google", "dns/aws", "queue/aws", "a_b/aws"])
    await owner.createModule(`acme/${address}`);
  const list = async (query: string) =>
    (await owner.get(`${MODULES}?${query.replaceAll("[", "%5B").replaceAll("]", "%5D")}`)).body;
  const names = async (query: string) =>
    (await list(query)).data.map(({ attributes }) => `${attributes.name}/${attributes.provider}`);

  const page = await list("page[number]=2&page[size]=2&include=no-code-modules");
  expect(page.data.map(({ attributes }) => attributes.name)).toEqual(["db", "dns"]);
  expect(page.meta.pagination).toEqual({
    "current-page": 2,
    "page-size": 2,
    "prev-page": 1,
    "next-page": 3,
    "total-pages": 3,
    "total-count": 5,
  });
  expect(page.links.next.startsWith(url)).toBe(true);
  expect((await owner.get(page.links.next)).body.meta.pagination).toMatchObject({
    "current-page": 3,
    "next-page": null,
  });

  expect(await names("filter[provider]=google")).toEqual(["db/google"]);
  expect(await names("q=DB&filter[registry_name]=private&filter[organization_name]=Acme")).toEqual([
    "db/aws",
    "db/google",
  ]);
  expect(await names("q=_")).toEqual(["a_b/aws"]);
  expect(await names("filter[registry_name]=public")).toEqual([]);
  expect(await names("filter[organization_name]=other")).toEqual([]);
  expect((await list("page[size]=many")).errors[0].status).toBe("400");
});
