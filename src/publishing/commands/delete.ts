import { notFound } from "../../access/permissions.ts";
import type { Actor } from "../../core/actor.ts";
import { foldCase, type ModuleAddress } from "../../core/address.ts";
import { discardContent } from "../../store/content.ts";
import { rememberVersions } from "../../store/deleted-versions.ts";
import { deleteModuleRows, findModulesNamed, type Module } from "../../store/modules.ts";
import { retireContent } from "../../store/retired-content.ts";
import type { Sql } from "../../store/sql.ts";
import { discardUpload } from "../../store/uploads.ts";
import {
  deleteVersionRow,
  findUnfinishedVersions,
  hasOtherVersions,
  type Version,
} from "../../store/versions.ts";
import { prepareUnlink } from "../imports/index.ts";
import { relistWithout } from "../latest.ts";
import { requireModule, requireVersion, type Writer } from "../writer.ts";
import { auditModule, auditVersion } from "./record.ts";

interface Deletion {
  actor: Actor;
  /** Removes the content now, rather than keeping it for a restore. */
  purge: boolean;
}

/** Deletes one provider's module, or without `provider` all of them. */
export async function deleteModules(
  writer: Writer,
  input: Deletion & { address: Omit<ModuleAddress, "provider"> & { provider?: string } },
): Promise<void> {
  const { organization, name, provider } = input.address;
  const named = await findModulesNamed(writer.db, input.address);
  const doomed = named.filter((module) => !provider || module.provider === foldCase(provider));
  if (doomed.length === 0) throw notFound([organization, name, provider].filter(Boolean).join("/"));
  await removeModules(writer, doomed, input, []);
}

/** A module's last version takes the module with it. */
export async function deleteVersion(
  writer: Writer,
  input: Deletion & { address: ModuleAddress; version: string },
): Promise<void> {
  const { actor, purge } = input;
  const module = await requireModule(writer.db, input.address);
  const version = await requireVersion(writer.db, module, input.version);
  const record = auditVersion(actor, "delete", module, version, { purge });
  if (!(await hasOtherVersions(writer.db, version))) {
    return removeModules(writer, [module], input, [record]);
  }
  await remove(
    writer,
    purge,
    [version],
    [
      rememberVersions(module, version.id),
      retireContent(module, version.id, purge),
      deleteVersionRow(version.id),
      ...(await relistWithout(writer, module, version)),
      record,
    ],
  );
}

async function removeModules(
  writer: Writer,
  modules: Module[],
  { actor, purge }: Deletion,
  alongside: Sql[],
): Promise<void> {
  const ids = new Set(modules.map(({ id }) => id));
  const [unfinished, unlink] = await Promise.all([
    findUnfinishedVersions(writer.db, writer),
    prepareUnlink(writer, modules),
  ]);
  const statements = modules.flatMap((module) => [
    rememberVersions(module),
    retireContent(module, undefined, purge),
    ...deleteModuleRows(module.id),
    auditModule(actor, "delete", module, { purge }),
  ]);
  const interrupted = unfinished.filter(({ moduleId }) => ids.has(moduleId));
  await remove(writer, purge, interrupted, [...alongside, ...statements]);
  await unlink();
}

/** Rows first, objects after: a failure in between leaves garbage, never a broken version. */
async function remove(
  writer: Writer,
  purge: boolean,
  versions: Version[],
  statements: Sql[],
): Promise<void> {
  const retired = (await writer.db.write(statements)).flat();
  if (purge) {
    await discardContent(
      writer.env,
      retired.map((row) => String(row.content_id)),
    );
  }
  for (const { id, status, uploadId } of versions) {
    if (status === "reg_ingressing" && uploadId) await discardUpload(writer.env, uploadId);
    writer.announce(id);
  }
}
