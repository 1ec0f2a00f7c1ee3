import type { Call } from "../../access/call.ts";
import { may } from "../../access/permissions.ts";
import { formatAddress } from "../../core/address.ts";
import type { Module } from "../../store/modules.ts";
import { findVersionStates, type VersionState } from "../../store/versions.ts";
import { type Resource, related, sendResource } from "./json-api.ts";

export async function presentModules(call: Call, modules: Module[]): Promise<Resource[]> {
  const ids = modules.map(({ id }) => id);
  const states = Map.groupBy(await findVersionStates(call.db, ids), ({ moduleId }) => moduleId);
  return modules.map((module) => present(call, module, states.get(module.id) ?? []));
}

export async function sendModule(call: Call, module: Module, status = 200): Promise<Response> {
  const states = await findVersionStates(call.db, [module.id]);
  return sendResource(call.request, present(call, module, states), status);
}

function present({ principal }: Call, module: Module, versions: VersionState[]): Resource {
  const owner = may(principal, "owner", module);
  return {
    id: module.id,
    type: "registry-modules",
    attributes: {
      name: module.name,
      namespace: module.organization,
      provider: module.provider,
      "registry-name": "private",
      description: module.description,
      source: module.source,
      verified: module.verified,
      "no-code": module.noCode,
      "publishing-mechanism": module.publishingMechanism,
      status: versions.some(({ status }) => status === "ok") ? "setup_complete" : "pending",
      "version-statuses": versions.map(({ version, status, error, warnings }) => ({
        version,
        status,
        ...(error !== null && { error }),
        ...(warnings.length > 0 && { warnings }),
      })),
      "revoked-versions": versions
        .filter(({ revocation }) => revocation)
        .map((each) => each.version),
      "created-at": module.createdAt,
      "updated-at": module.updatedAt,
      permissions: { "can-delete": owner, "can-resync": owner, "can-retry": owner },
    },
    relationships: { organization: related("organizations", module.organization) },
    links: { self: `/api/v2/registry-modules/show/${formatAddress(module)}` },
  };
}
