import { document } from "../../support/client.ts";
import type { RouteCase } from "../route-case.ts";

const ORGANIZATION = "/api/v2/organizations/:organization";
const readToken = document("authentication-tokens", { role: "read" });

const get = (route: string, needs: RouteCase["needs"], status = 200): RouteCase => ({
  route: `GET ${route}`,
  needs,
  wholeOrganization: true,
  status,
  request: () => route.replace(":organization", "acme"),
});

export const cases: RouteCase[] = [
  get("/api/v2/ping", "nothing", 204),
  get("/api/v2/account/details", "any token"),
  get("/api/v2/account/authentication-tokens", "any token"),
  get("/api/v2/organizations", "any token"),
  get(ORGANIZATION, "read"),
  get(`${ORGANIZATION}/registry-modules`, "read"),
  get(`${ORGANIZATION}/authentication-tokens`, "owner"),
  get("/api/v2/admin/authentication-tokens", "admin"),
  {
    route: "POST /api/v2/organizations",
    needs: "admin",
    status: 201,
    request: ({ freshName }) => ({
      path: "/api/v2/organizations",
      body: document("organizations", { name: freshName() }),
    }),
  },
  {
    route: `PATCH ${ORGANIZATION}`,
    needs: "owner",
    wholeOrganization: true,
    status: 200,
    request: () => ({
      path: "/api/v2/organizations/acme",
      body: document("organizations", { email: "platform@example.com" }),
    }),
  },
  {
    route: `DELETE ${ORGANIZATION}`,
    needs: "owner",
    wholeOrganization: true,
    // Past the permission check, and stopped by its modules.
    status: 422,
    request: () => "/api/v2/organizations/acme",
  },
  {
    route: `POST ${ORGANIZATION}/authentication-tokens`,
    needs: "owner",
    wholeOrganization: true,
    status: 201,
    request: () => ({ path: "/api/v2/organizations/acme/authentication-tokens", body: readToken }),
  },
  {
    route: "POST /api/v2/admin/authentication-tokens",
    needs: "admin",
    status: 201,
    request: () => ({ path: "/api/v2/admin/authentication-tokens", body: readToken }),
  },
  {
    route: "DELETE /api/v2/authentication-tokens/:id",
    needs: "owner",
    wholeOrganization: true,
    status: 204,
    request: async ({ admin }) =>
      `/api/v2/authentication-tokens/${(await admin.withRole("acme", "read")).id}`,
  },
];
