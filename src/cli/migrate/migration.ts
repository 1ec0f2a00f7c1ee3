import { coerce, compare } from "semver";
import { formatAddress, type ModuleAddress } from "../../core/address.ts";
import { messageOf } from "../../core/errors.ts";
import { canonicalVersion, VERSION_RULE } from "../../core/version.ts";
import { changeLifeCycle, modulePath, moduleResource } from "../client/management-api.ts";
import { type ListedVersion, listVersions } from "../client/read-api.ts";
import type { Registry } from "../client/registry.ts";
import { hasStatus, ifFound, Unreachable } from "../client/send.ts";
import { forEachConcurrently } from "../concurrently.ts";
import { note, warn } from "../output/print.ts";
import { withProgress } from "../output/progress.ts";
import { count, printable } from "../output/text.ts";
import { ensureModule } from "../publish/create-module.ts";
import { uploadVersion } from "../publish/upload-version.ts";
import type { SourceRegistry } from "./source-registry.ts";

interface Tally {
  copied: number;
  skipped: number;
  failures: { module: string; version: string | null; error: string }[];
}

const DESCRIPTION_LENGTH = 1000;

type Wanted = ListedVersion & { listedAs: string };

/** Copies modules. It keeps no state: what the target already holds is what was done. */
export class Migration {
  readonly tally: Tally = { copied: 0, skipped: 0, failures: [] };
  readonly #source: SourceRegistry;
  readonly #target: Registry;

  constructor(source: SourceRegistry, target: Registry) {
    this.#source = source;
    this.#target = target;
  }

  copyModule(from: ModuleAddress, to: ModuleAddress): Promise<void> {
    return this.#attempt(from, null, async () => {
      const wanted = await this.#wantedVersions(from);
      const module = await ifFound(this.#target.read(modulePath(to), moduleResource));
      const present = new Set(
        module?.["version-statuses"].flatMap(({ version, status }) =>
          status === "ok" ? version : [],
        ),
      );
      const missing = wanted.filter(({ version }) => !present.has(version));
      this.tally.skipped += wanted.length - missing.length;

      if (missing.length > 0) {
        note(`Copying ${count(missing.length, "version")} of ${formatAddress(from)}.`);
        const { description, source } = await this.#source.detailsOf(from);
        await ensureModule(this.#target, to, {
          description:
            printable(description ?? "")
              .slice(0, DESCRIPTION_LENGTH)
              .toWellFormed() || undefined,
          source: /^https?:\/\/\S+$/.test(source ?? "") ? (source ?? undefined) : undefined,
        });
        await withProgress("Copying", missing.length, (advance) =>
          forEachConcurrently(missing, async (entry) => {
            await this.#attempt(from, entry.version, () => this.#copyVersion(from, to, entry));
            advance();
          }),
        );
      }
      await this.#copyDeprecations(from, to, wanted);
    });
  }

  async #wantedVersions(address: ModuleAddress): Promise<Wanted[]> {
    const wanted = new Map<string, Wanted>();
    for (const entry of await this.#source.versionsOf(address)) {
      const listedAs = entry.version;
      // Terraform reads "1.2" as 1.2.0.
      const padded = /^v?\d+(\.\d+){0,2}$/.test(listedAs)
        ? coerce(listedAs, { loose: true })
        : null;
      const version = canonicalVersion(listedAs) ?? padded?.version;
      if (version === undefined) this.#fail(address, listedAs, `A version ${VERSION_RULE}.`);
      else wanted.set(version, { ...entry, version, listedAs });
    }
    return [...wanted.values()].sort((a, b) => compare(a.version, b.version));
  }

  async #copyVersion(from: ModuleAddress, to: ModuleAddress, entry: Wanted): Promise<void> {
    const { version, listedAs } = entry;
    // Terraform asks for the tidied spelling, but a registry may know only its own.
    const tidied =
      listedAs === version ? undefined : await ifFound(this.#source.fetch(from, version));
    const module = tidied ?? (await this.#source.fetch(from, listedAs));
    const { published_at } = await this.#source.detailsOf(from, tidied ? version : listedAs);
    const date = Date.parse(published_at ?? "");
    const publishedAt = new Date(date > 0 && date < Date.now() ? date : Date.now()).toISOString();

    const attributes = { "published-at": publishedAt };
    const outcome = await uploadVersion(this.#target, { address: to, version, module, attributes });
    this.tally[outcome.changed ? "copied" : "skipped"]++;
    for (const warning of new Set([...module.warnings, ...(outcome.version.warnings ?? [])])) {
      warn(`${formatAddress(from)} ${version}: ${warning}`);
    }
  }

  async #copyDeprecations(from: ModuleAddress, to: ModuleAddress, wanted: Wanted[]): Promise<void> {
    const notices = new Map(wanted.map(({ version, deprecation }) => [version, deprecation]));
    if (!wanted.some(({ deprecation }) => deprecation)) return;
    for (const { version, deprecation } of (await ifFound(listVersions(this.#target, to))) ?? []) {
      const notice = notices.get(version);
      if (!notice || deprecation) continue;
      await this.#attempt(from, version, () =>
        changeLifeCycle(this.#target, to, version, { deprecation: notice }),
      );
    }
  }

  /** Records a failure and goes on, unless everything after it would fail in the same way. */
  async #attempt(
    address: ModuleAddress,
    version: string | null,
    work: () => Promise<void>,
  ): Promise<void> {
    try {
      await work();
    } catch (error) {
      const registries = [this.#source.origin, this.#target.url.origin];
      if (error instanceof Unreachable && registries.includes(error.origin)) throw error;
      if (version === null && hasStatus(error, 401)) throw error;
      this.#fail(address, version, messageOf(error));
    }
  }

  #fail(address: ModuleAddress, version: string | null, error: string): void {
    const module = formatAddress(address);
    this.tally.failures.push({ module, version, error });
    note(`Failed: ${module}${version === null ? "" : ` ${version}`}: ${error}`);
  }
}
