import { formatAddress, type ModuleAddress } from "../core/address.ts";

type QueryValue = string | number | undefined;

/** Adds the parameters that have a value. */
export function withQuery(path: string, parameters: Record<string, QueryValue>): string {
  const query = new URLSearchParams();
  for (const [name, value] of Object.entries(parameters)) {
    if (value) query.set(name, String(value));
  }
  return query.size > 0 ? `${path}?${query}` : path;
}

/** A page of a module. Each of `parts` may hold slashes, and empty ones are skipped. */
export function moduleUrl(address: ModuleAddress, ...parts: string[]): string {
  const segments = parts.flatMap((part) => part.split("/")).filter((segment) => segment !== "");
  return [`/modules/${formatAddress(address)}`, ...segments.map(encodeURIComponent)].join("/");
}

/** The page of the root module (""), of "modules/NAME" or of "examples/NAME". */
export function directoryUrl(
  address: ModuleAddress,
  version: string,
  path: string,
  tab = "",
): string {
  return moduleUrl(address, version, path.replace(/^modules\//, "submodules/"), tab);
}

export function organizationUrl(organization: string, ...parts: string[]): string {
  return ["/app", ...[organization, ...parts].map(encodeURIComponent)].join("/");
}

export function compareUrl(address: ModuleAddress, from: string, to: string): string {
  return withQuery(moduleUrl(address, "compare"), { from, to });
}
