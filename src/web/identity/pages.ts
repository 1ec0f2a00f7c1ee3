import { pageRouter } from "../kit/context.ts";
import { auditPages } from "./audit.tsx";
import { consentPages } from "./consent.tsx";
import { memberPages } from "./members.tsx";
import { removalPages } from "./removals.tsx";
import { signOnPages } from "./single-sign-on.tsx";
import { trustPages } from "./trust.tsx";

export const identityPages = pageRouter();

for (const group of [
  consentPages,
  signOnPages,
  memberPages,
  removalPages,
  trustPages,
  auditPages,
]) {
  identityPages.route("/", group);
}
