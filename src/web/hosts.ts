import { LOCAL_HOST } from "../core/address.ts";

/**
 * The hosts by which a module's `source` can name this registry, the one to recommend first.
 * Terraform reaches a host by itself only over HTTPS, and only if its name has a dot.
 */
export function sourceHosts(origin: string): [string, ...string[]] {
  const { protocol, host, hostname } = new URL(origin);
  if (protocol !== "https:" || !hostname.includes(".")) return [LOCAL_HOST, host];
  return /^127\.|\.localhost$/.test(hostname) ? [host, LOCAL_HOST] : [host];
}
