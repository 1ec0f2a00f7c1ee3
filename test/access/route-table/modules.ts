import { tarGz } from "../../support/archives.ts";
import { document, modulePath, SIMPLE_MODULE } from "../../support/client.ts";
import type { RouteCase, World } from "../route-case.ts";

const NAME = "/api/v2/organizations/:organization/registry-modules/private/:namespace/:name";
const MODULE = `${NAME}/:provider`;
const OLD = "/api/v2/registry-modules";
const VPC = modulePath("acme/vpc/aws");

function fill(route: string, name = "vpc") {
  const values = {
    organization: "acme",
    namespace: "acme",
    name,
    provider: "aws",
    version: "1.0.0",
  };
  return route.replace(/:(\w+)/g, (_, parameter) => values[parameter]);
}

/** A new module with version 1.0.0 waiting for its upload. */
async function freshModule({ admin, freshName }: World) {
  const name = freshName();
  return { name, link: await admin.uploadLink(`acme/${name}/aws`, "1.0.0") };
}

const reads = [MODULE, `${MODULE}/commits`, `${OLD}/show/:organization/:name/:provider`];
const creations = [`${OLD}/:organization/:name/:provider/versions`, `${MODULE}/versions`];
const deletions = [
  ["DELETE", NAME],
  ["POST", `${OLD}/actions/delete/:organization/:name`],
].flatMap(([method, base]) =>
  ["", "/:provider", "/:provider/:version"].map((end) => [method, base + end]),
);

export const cases: RouteCase[] = [
  ...reads.map(
    (path): RouteCase => ({
      route: `GET ${path}`,
      needs: "read",
      status: 200,
      request: () => fill(path),
    }),
  ),
  ...["", "/tag-bindings"].map(
    (end): RouteCase => ({
      route: `GET ${OLD}/:id${end}`,
      needs: "read",
      status: 200,
      request: async ({ admin }) => `${OLD}/${(await admin.get(VPC)).body.data.id}${end}`,
    }),
  ),
  ...creations.map(
    (path): RouteCase => ({
      route: `POST ${path}`,
      needs: "publish",
      status: 201,
      request: () => ({
        path: fill(path),
        body: document("registry-module-versions", { version: "2.0.0" }),
      }),
    }),
  ),
  ...deletions.map(
    ([method, path]): RouteCase => ({
      route: `${method} ${path}`,
      needs: "owner",
      status: 204,
      request: async (world) => fill(path, (await freshModule(world)).name),
    }),
  ),
  {
    route: `GET ${MODULE}/version`,
    needs: "read",
    status: 200,
    request: () => `${VPC}/version?module_version=1.0.0`,
  },
  {
    route: "POST /api/v2/organizations/:organization/registry-modules",
    needs: "publish",
    status: 201,
    request: ({ freshName }) => ({
      path: "/api/v2/organizations/acme/registry-modules",
      body: document("registry-modules", { name: freshName(), provider: "aws" }),
    }),
  },
  {
    route: `PATCH ${MODULE}`,
    needs: "publish",
    status: 200,
    request: () => ({
      path: VPC,
      body: document("registry-modules", { description: "A network." }),
    }),
  },
  {
    route: `PATCH ${MODULE}/:version`,
    needs: "publish",
    status: 200,
    request: () => ({
      path: `${VPC}/1.0.0`,
      body: document("module-versions", { deprecation: { "deprecated-status": "Deprecated" } }),
    }),
  },
  {
    route: `POST ${OLD}/actions/move/:organization/:name/:provider`,
    needs: "owner",
    status: 200,
    request: async (world) => ({
      path: `${OLD}/actions/move/acme/${(await freshModule(world)).name}/aws`,
      body: document("registry-modules", { name: world.freshName() }),
    }),
  },
  {
    route: "PUT /uploads/:link",
    needs: "nothing",
    status: 200,
    request: async (world) => ({
      path: (await freshModule(world)).link,
      body: await tarGz(SIMPLE_MODULE),
    }),
  },
];
