import { RegistryError } from "../core/errors.ts";
import { signInPages } from "./account/sign-in.tsx";
import { ASSETS } from "./assets/assets.ts";
import { pageRouter } from "./kit/context.ts";
import { answerWithPage } from "./kit/errors.tsx";
import { limitFormSize, refuseOtherSites } from "./kit/forms.ts";
import { resumeSession } from "./kit/session.ts";

export const pages = pageRouter();

pages.get("/assets/:file", (context) => {
  const asset = Object.values(ASSETS).find(({ url }) => url === context.req.path);
  if (!asset) return noSuchPage();
  return context.body(asset.body, 200, {
    "Content-Type": asset.type,
    "Cache-Control": "public, max-age=31536000, immutable",
    "X-Content-Type-Options": "nosniff",
  });
});

pages.use(refuseOtherSites, limitFormSize, resumeSession);
pages.route("/", signInPages);
pages.all("*", noSuchPage);
pages.onError(answerWithPage);

function noSuchPage(): never {
  throw new RegistryError(404, "There is no page at this address.");
}
