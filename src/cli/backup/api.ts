import * as z from "zod";
import {
  BACKUP_API,
  type BackupRecord,
  type ContentFile,
  FORMAT_VERSION,
  type Kind,
  RECORDS,
} from "../../core/backup-format.ts";
import { type Registry, route } from "../client/registry.ts";

/** Checks that the registry speaks this command's format, and gives its number of versions. */
export async function greet(registry: Registry): Promise<number> {
  const answer = z.object({ formatVersion: z.number(), versions: z.number() });
  const { formatVersion, versions } = await registry.get(BACKUP_API, answer);
  if (formatVersion === FORMAT_VERSION) return versions;
  throw new Error(
    `The registry speaks export format ${formatVersion} and this command format ${FORMAT_VERSION}: use the command of the registry's release.`,
  );
}

export async function* recordPages<K extends Kind>(
  registry: Registry,
  kind: K,
): AsyncGenerator<BackupRecord<K>[]> {
  const page = z.object({ records: z.array(RECORDS[kind]), next: z.string().nullable() });
  for (let query = ""; ; ) {
    const { records, next } = await registry.get(`${BACKUP_API}/records/${kind}${query}`, page);
    yield records as BackupRecord<K>[];
    if (next === null) return;
    query = route`?after=${next}`;
  }
}

/** Hands a stored file to `read`, anew if the connection drops. */
export function readContentFile<T>(
  registry: Registry,
  id: string,
  file: ContentFile,
  read: (bytes: AsyncIterable<Uint8Array> | Uint8Array[]) => Promise<T>,
): Promise<T> {
  return registry.send(`${BACKUP_API}/content/${id}/${file}`, {}, ({ body }) => read(body ?? []));
}
