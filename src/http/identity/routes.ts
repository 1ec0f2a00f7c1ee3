import type { Route } from "../route.ts";
import { auditRoutes } from "./audit.ts";
import { keylessRoutes } from "./keyless.ts";
import { memberRoutes } from "./members.ts";
import { oauthTokenRoute } from "./oauth-token.ts";

export const identityRoutes: Route[] = [
  oauthTokenRoute,
  ...memberRoutes,
  ...keylessRoutes,
  ...auditRoutes,
];
