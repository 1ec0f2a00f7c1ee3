import { formatAddress, type ModuleAddress } from "../../core/address.ts";
import {
  modulePath,
  moduleResource,
  organizationPath,
  organizationResource,
} from "../client/management-api.ts";
import type { Registry } from "../client/registry.ts";
import { hasStatus, ifFound } from "../client/send.ts";
import { note } from "../output/print.ts";

export interface ModuleDetails {
  description?: string;
  source?: string;
}

/** Creates the module unless it exists, and its organization too when the caller may. */
export async function ensureModule(
  registry: Registry,
  address: ModuleAddress,
  details: ModuleDetails,
): Promise<void> {
  const { organization, name, provider } = address;
  const exists = async (): Promise<boolean> =>
    (await ifFound(registry.read(modulePath(address), moduleResource))) !== undefined;
  const create = async (): Promise<boolean> => {
    const path = `${organizationPath(organization)}/registry-modules`;
    const module = { type: "registry-modules", attributes: { name, provider, ...details } };
    try {
      return (await ifFound(registry.write("POST", path, module, moduleResource))) !== undefined;
    } catch (error) {
      // Another job may have created it in the meantime.
      if (hasStatus(error, 422) && (await exists())) return true;
      throw error;
    }
  };

  if ((await exists()) || (await create())) return;
  await tryCreatingOrganization(registry, organization);
  if (await create()) return;
  throw new Error(
    `This token may not publish ${formatAddress(address)}, or the organization ${organization} does not exist.`,
  );
}

async function tryCreatingOrganization(registry: Registry, name: string): Promise<void> {
  const organization = { type: "organizations", attributes: { name } };
  try {
    await registry.write("POST", "/api/v2/organizations", organization, organizationResource);
    note(`Created the private organization ${name}.`);
  } catch (error) {
    if (hasStatus(error, 404)) return;
    const madeMeanwhile =
      hasStatus(error, 422) &&
      (await ifFound(registry.read(organizationPath(name), organizationResource)));
    if (!madeMeanwhile) throw error;
  }
}
