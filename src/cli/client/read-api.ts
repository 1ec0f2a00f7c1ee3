import * as z from "zod";
import type { ModuleAddress } from "../../core/address.ts";
import { type Registry, route } from "./registry.ts";

/** Moraine's own prefix. Another registry's comes from its discovery document. */
export const READ_API = "/v1/modules";

const PAGE_SIZE = 100;
const text = z
  .string()
  .nullish()
  .transform((value) => value ?? "");

export const moduleSummary = z.looseObject({
  namespace: z.string(),
  name: z.string(),
  provider: z.string(),
  version: text,
  description: text,
  source: text,
  published_at: text,
  downloads: z.number().nullish(),
});
export type ModuleSummary = z.output<typeof moduleSummary>;

export const notice = z.looseObject({ reason: text, message: text, link: text });

const listedVersion = z.object({ version: z.string(), deprecation: notice.nullish() });
export type ListedVersion = z.output<typeof listedVersion>;

const versionsAnswer = z.object({
  modules: z.array(z.object({ versions: z.array(listedVersion).nullish() })),
});

const modulesPage = z.object({
  meta: z.object({ next_offset: z.number().nullish(), next_url: text }).nullish(),
  modules: z.array(moduleSummary).nullish(),
});

export function readPath({ organization, name, provider }: ModuleAddress, base = READ_API): string {
  return base + route`/${organization}/${name}/${provider}`;
}

/** The versions that Terraform can choose from, in no particular order. */
export async function listVersions(
  registry: Registry,
  address: ModuleAddress,
  base = READ_API,
): Promise<ListedVersion[]> {
  const { modules } = await registry.get(`${readPath(address, base)}/versions`, versionsAnswer);
  return modules[0]?.versions ?? [];
}

/** Yields every module of a list or a search, a page at a time. */
export async function* listModules(
  registry: Registry,
  path: string,
  filters: Record<string, string | undefined> = {},
): AsyncGenerator<ModuleSummary> {
  let url = new URL(path, registry.url);
  for (const [name, value] of Object.entries({ ...filters, limit: String(PAGE_SIZE) })) {
    if (value !== undefined) url.searchParams.set(name, value);
  }
  for (const visited = new Set<string>(); !visited.has(url.href); ) {
    visited.add(url.href);
    const { meta, modules } = await registry.get(url.href, modulesPage);
    if (!modules?.length) return;
    yield* modules;
    if (meta?.next_offset) url.searchParams.set("offset", String(meta.next_offset));
    else if (meta?.next_url) url = new URL(meta.next_url, url);
  }
}

export function addressOf({ namespace, name, provider }: ModuleSummary): ModuleAddress {
  return { organization: namespace, name, provider };
}
