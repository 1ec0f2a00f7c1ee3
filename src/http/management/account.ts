import { openRoute, type Route, tokenRoute } from "../route.ts";
import { sendResource } from "./json-api.ts";

export const accountRoutes: Route[] = [
  openRoute({
    method: "GET",
    path: "/api/v2/ping",
    summary: "The handshake of Terraform Cloud's clients",
    answers: { 204: "TFP-API-Version holds the API's version." },
    token: "unused",
    handle() {
      // No X-RateLimit-Limit: go-tfe would slow itself to two thirds of it.
      const headers = { "TFP-API-Version": "2.6", "TFP-AppName": "Moraine" };
      return new Response(null, { status: 204, headers });
    },
  }),
  tokenRoute({
    method: "GET",
    path: "/api/v2/account/details",
    summary: "Who a token stands for",
    answers: { 200: "A `users` resource." },
    handle({ call }) {
      const { actor, lender, siteAdmin, readsAll, roles, modules, expiresAt } = call.principal;
      return sendResource(call.request, {
        id: lender.userId ?? lender.parentId ?? "admin",
        type: "users",
        attributes: {
          username: actor.name,
          "is-service-account": lender.userId === null,
          "is-site-admin": siteAdmin,
          "reads-all-organizations": readsAll,
          roles: Object.fromEntries(roles),
          modules,
          "expired-at": expiresAt,
        },
        links: { self: "/api/v2/account/details" },
      });
    },
  }),
];
