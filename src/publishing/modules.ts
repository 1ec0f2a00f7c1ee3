import type { Call } from "../access/call.ts";
import { getOrganization } from "../access/organizations.ts";
import { authorize, authorizeSiteAdmin, may, notFound } from "../access/permissions.ts";
import type { ModuleAddress } from "../core/address.ts";
import { listOrganizationModules, type ModuleFilter, type Page } from "../store/browse.ts";
import { findModuleById, type Module, type ModuleSettings } from "../store/modules.ts";
import { dispatch } from "./dispatch.ts";
import { requireModule } from "./writer.ts";

// What the API and the pages can do to a module. Each checks the caller's right.

export function getModule(call: Call, address: ModuleAddress): Promise<Module> {
  authorize(call.principal, "read", address);
  return requireModule(call.db, address);
}

export async function getModuleById({ db, principal }: Call, id: string): Promise<Module> {
  const module = await findModuleById(db, id);
  if (!module || !may(principal, "read", module)) throw notFound(`The module ${id}`);
  return module;
}

export async function listModules(
  call: Call,
  filter: ModuleFilter & { organization: string },
  page: Page,
): Promise<{ modules: Module[]; total: number }> {
  await getOrganization(call, filter.organization, "read");
  return listOrganizationModules(call.db, call.principal.modules, filter, page);
}

export function createModule(
  call: Call,
  address: ModuleAddress,
  settings: Partial<ModuleSettings>,
  replaceRedirect = false,
): Promise<Module> {
  authorize(call.principal, replaceRedirect ? "owner" : "publish", address);
  if (settings.verified) authorizeSiteAdmin(call.principal, "mark modules as verified");
  const { actor } = call.principal;
  return dispatch(call, address, "createModule", { actor, address, settings, replaceRedirect });
}

export function updateModule(
  call: Call,
  address: ModuleAddress,
  settings: Partial<ModuleSettings>,
): Promise<Module> {
  authorize(call.principal, "publish", address);
  if (settings.verified !== undefined)
    authorizeSiteAdmin(call.principal, "mark modules as verified");
  return dispatch(call, address, "updateModule", {
    actor: call.principal.actor,
    address,
    settings,
  });
}

export function moveModule(
  call: Call,
  from: ModuleAddress,
  to: Omit<ModuleAddress, "provider">,
  replaceRedirect = false,
): Promise<Module> {
  authorize(call.principal, "owner", from);
  authorize(call.principal, "owner", to);
  const { actor } = call.principal;
  return dispatch(call, from, "moveModule", { actor, from, to, replaceRedirect });
}

/** Deletes a version, a provider's module with its versions, or every provider under a name. */
export function deleteFromRegistry(
  call: Call,
  target: Omit<ModuleAddress, "provider"> & { provider?: string; version?: string },
  purge = false,
): Promise<void> {
  const { organization, name, provider, version } = target;
  authorize(call.principal, "owner", { organization, name });
  const { actor } = call.principal;
  if (provider !== undefined && version !== undefined) {
    const address = { organization, name, provider };
    return dispatch(call, address, "deleteVersion", { actor, address, version, purge });
  }
  const address = { organization, name, provider };
  return dispatch(call, address, "deleteModules", { actor, address, purge });
}
