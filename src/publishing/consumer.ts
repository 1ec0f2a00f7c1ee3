import { logFailure } from "../core/log.ts";
import { MINUTE } from "../core/time.ts";
import type { Runtime } from "../store/runtime.ts";
import { openUpload } from "../store/uploads.ts";
import type { UploadMessage } from "./commands/redrive.ts";
import { isCurrent } from "./commands/verdict.ts";
import { dispatch } from "./dispatch.ts";
import { abandonImport, consumeImport, type ImportMessage } from "./imports/index.ts";
import { ingest } from "./ingest.ts";
import { findModuleVersion, type ModuleVersion } from "./writer.ts";

export type QueueMessage = UploadMessage | ImportMessage;

export async function consume(runtime: Runtime, batch: MessageBatch<QueueMessage>): Promise<void> {
  // By its ending, so that an operator can run several registries under different names.
  const dead = batch.queue.endsWith("dead-letters");
  for (const message of batch.messages) {
    const { body, id, attempts } = message;
    try {
      if (body.kind === "upload") await (dead ? abandonUpload : readUpload)(runtime, body);
      else await (dead ? abandonImport : consumeImport)(runtime, body);
      message.ack();
    } catch (error) {
      logFailure("message.failed", error, { queue: batch.queue, id, attempts });
      // At once the first time, since a publisher is waiting; then after 1, 4 and 9 seconds.
      message.retry({ delaySeconds: (attempts - 1) ** 2 });
    }
  }
}

/** When this isolate began each upload it is reading. The alarm cannot tell slow from lost. */
const beingRead = new Map<string, number>();
/** After this, a read that never ended died with its invocation. */
const LONGEST_READ = 5 * MINUTE;

async function readUpload(runtime: Runtime, message: UploadMessage): Promise<void> {
  const { uploadId } = message;
  if (Date.now() - (beingRead.get(uploadId) ?? 0) < LONGEST_READ) return;
  beingRead.set(uploadId, Date.now());
  try {
    const current = await findCurrent(runtime, message);
    if (!current) return;
    const source = await openUpload(runtime.env, uploadId);
    if (source) return await ingest(runtime, current, source);
    const error = "The upload is no longer stored. Publish the version again.";
    await dispatch(runtime, current.module, "failVersion", { ...message, error });
  } finally {
    beingRead.delete(uploadId);
  }
}

async function abandonUpload(runtime: Runtime, message: UploadMessage): Promise<void> {
  const current = await findCurrent(runtime, message);
  const error = "The registry failed each time it tried to read the upload. Publish it again.";
  if (current) await dispatch(runtime, current.module, "failVersion", { ...message, error });
}

async function findCurrent(
  { db }: Runtime,
  message: UploadMessage,
): Promise<ModuleVersion | undefined> {
  const found = await findModuleVersion(db, message.versionId);
  return found && isCurrent(found.version, message) ? found : undefined;
}
