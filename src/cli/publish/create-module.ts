import * as z from "zod";
import type { ModuleAddress } from "../../core/address.ts";
import { modulePath, organizationPath } from "../client/management-api.ts";
import type { Registry } from "../client/registry.ts";
import { hasStatus, ifFound } from "../client/send.ts";
import { note } from "../output/print.ts";

/** Creates the module unless it exists, and its organization too when the caller may. */
export async function ensureModule(
  registry: Registry,
  address: ModuleAddress,
  details: { description?: string; source?: string; "replace-redirect"?: boolean },
): Promise<void> {
  const { organization, name, provider } = address;
  const exists = async (path: string): Promise<boolean> =>
    (await ifFound(registry.read(path, z.unknown()))) !== undefined;
  /** False when another job created it in the meantime. */
  const create = async (
    list: string,
    path: string,
    type: string,
    attributes: object,
  ): Promise<boolean> => {
    try {
      await registry.write("POST", list, { type, attributes }, z.unknown());
      return true;
    } catch (error) {
      if (hasStatus(error, 422) && (await exists(path))) return false;
      throw error;
    }
  };

  if (await exists(modulePath(address))) return;
  const owner = organizationPath(organization);
  if (!(await exists(owner))) {
    // If the caller may not, the refusal of the module says what is wrong.
    const attempt = create("/api/v2/organizations", owner, "organizations", { name: organization });
    if (await ifFound(attempt)) note(`Created the private organization ${organization}.`);
  }
  const attributes = { name, provider, ...details };
  await create(`${owner}/registry-modules`, modulePath(address), "registry-modules", attributes);
}
