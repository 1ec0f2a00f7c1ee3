import * as z from "zod";
import { linkField, nameField, textField } from "../../access/fields.ts";
import { formatAddress } from "../../core/address.ts";
import {
  deleteFromRegistry,
  getModule,
  moveModule,
  updateModule,
} from "../../publishing/modules.ts";
import { checkConfirmation } from "../components/delete-form.tsx";
import { pageRouter } from "../kit/context.ts";
import { checkbox, submission } from "../kit/forms.ts";
import { redirectTo } from "../kit/render.tsx";
import { addressOf } from "../module/scene.ts";
import { moduleUrl, organizationUrl } from "../urls.ts";
import { SETTINGS_ROUTE } from "./managed.ts";
import { showModuleSettings } from "./module-page.tsx";

const aboutForm = z.object({
  description: textField(1000).nullable().default(null),
  source: linkField.nullable().default(null),
  verified: checkbox,
});

export const deletionForm = z.object({ confirmation: z.string(), purge: checkbox });

export const moduleSettingsPages = pageRouter();

moduleSettingsPages.get(SETTINGS_ROUTE, showModuleSettings);

moduleSettingsPages.post(
  SETTINGS_ROUTE,
  submission(showModuleSettings, aboutForm, async (context, call, form) => {
    // Only the administrator's form has this box, and a missing box reads as an unticked one.
    const verified = call.principal.siteAdmin ? form.verified : undefined;
    const module = await updateModule(call, addressOf(context), { ...form, verified });
    return redirectTo(context, moduleUrl(module, "settings"), "The settings are saved.");
  }),
);

moduleSettingsPages.post(
  `${SETTINGS_ROUTE}/move`,
  submission(
    showModuleSettings,
    z.object({ organization: nameField, name: nameField }),
    async (context, call, to) => {
      const module = await moveModule(call, addressOf(context), to);
      return redirectTo(
        context,
        moduleUrl(module, "settings"),
        `The module is now ${formatAddress(module)}.`,
      );
    },
  ),
);

moduleSettingsPages.post(
  `${SETTINGS_ROUTE}/delete`,
  submission(showModuleSettings, deletionForm, async (context, call, { confirmation, purge }) => {
    const module = await getModule(call, addressOf(context));
    const address = formatAddress(module);
    checkConfirmation(confirmation, address);
    await deleteFromRegistry(call, addressOf(context), purge);
    return redirectTo(
      context,
      organizationUrl(module.organization, "modules"),
      `${address} is deleted.`,
    );
  }),
);
