import { formatAddress } from "../../core/address.ts";
import type { BackupRecord } from "../../core/backup-format.ts";
import { messageOf } from "../../core/errors.ts";
import { hasStatus } from "../client/send.ts";
import { note } from "../output/print.ts";

export type VersionRecord = BackupRecord<"versions">;

/** A file is missing or does not match its checksum. */
export class Damage extends Error {}

/** The versions whose content is damaged. One of them does not stop the work on the others. */
export class Faults {
  readonly found: { module: string; version: string; error: string }[] = [];
  readonly #addresses = new Map<string, string>();

  /** Lets a fault name the module by its address. */
  introduce(module: BackupRecord<"modules">): void {
    this.#addresses.set(module.id, formatAddress(module));
  }

  /** Whether `work` found the version whole. */
  async check(
    { moduleId, version }: VersionRecord,
    work: () => Promise<unknown>,
  ): Promise<boolean> {
    try {
      await work();
      return true;
    } catch (error) {
      if (!(error instanceof Damage || hasStatus(error, 404))) throw error;
      const module = this.#addresses.get(moduleId) ?? moduleId;
      this.found.push({ module, version, error: messageOf(error) });
      note(`Damaged: ${module} ${version}: ${messageOf(error)}`);
      return false;
    }
  }
}
