import type { Route } from "../route.ts";

export const vcsRoutes: Route[] = [];
