import { type Client, document } from "../../support/client.ts";
import type { RouteCase } from "../route-case.ts";

const ORGANIZATION = "/api/v2/organizations/:organization";
const ACME = "/api/v2/organizations/acme";
const forOwners = { needs: "owner", wholeOrganization: true } as const;

/** The list, create and delete routes of something that owners manage. */
function collection(type: string, attributes: object): RouteCase[] {
  const [path, body] = [`${ACME}/${type}`, document(type, attributes)];
  const create = async (admin: Client) => (await admin.post(path, body)).body.data.id;
  return [
    { ...forOwners, route: `GET ${ORGANIZATION}/${type}`, status: 200, request: () => path },
    {
      ...forOwners,
      route: `POST ${ORGANIZATION}/${type}`,
      status: 201,
      request: () => ({ path, body }),
    },
    {
      ...forOwners,
      route: `DELETE ${ORGANIZATION}/${type}/:id`,
      status: 204,
      request: async ({ admin }) => `${path}/${await create(admin)}`,
    },
  ];
}

export const cases: RouteCase[] = [
  ...collection("members", { email: "developer@example.com", role: "read" }),
  ...collection("group-roles", { group: "platform", role: "read" }),
  ...collection("trust-rules", {
    provider: "github",
    repository: "acme/modules",
    "repository-id": "1",
    role: "read",
  }),
  {
    ...forOwners,
    route: `GET ${ORGANIZATION}/audit-events`,
    status: 200,
    request: () => `${ACME}/audit-events`,
  },
  {
    route: "GET /api/v2/admin/audit-events",
    needs: "admin",
    status: 200,
    request: () => "/api/v2/admin/audit-events",
  },
  // No token of the registry's, not even the administrator's, stands in for the proof these take.
  {
    route: `POST ${ORGANIZATION}/token-exchanges`,
    needs: "nothing",
    status: 401,
    request: () => ({
      path: `${ACME}/token-exchanges`,
      body: document("token-exchanges", { "identity-token": "none" }),
    }),
  },
  {
    route: "POST /oauth/token",
    needs: "nothing",
    status: 400,
    request: () => ({ path: "/oauth/token", body: "grant_type=authorization_code" }),
  },
];
