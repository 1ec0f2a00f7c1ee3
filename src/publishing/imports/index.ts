import type { Module } from "../../store/modules.ts";
import type { Runtime } from "../../store/runtime.ts";
import type { Version } from "../../store/versions.ts";
import type { Writer } from "../writer.ts";

// Where publishing from version control meets the rest of publishing.

/** A message on the IMPORTS queue. Its `kind` is never "upload". */
export interface ImportMessage {
  kind: "import";
}

/** Consumes a message. Throwing has the queue deliver it again. */
export async function consumeImport(_runtime: Runtime, _message: ImportMessage): Promise<void> {}

/** Deals with a message that the queue has given up on. */
export async function abandonImport(_runtime: Runtime, _message: ImportMessage): Promise<void> {}

/** Runs on the module's alarm, with its versions in state `cloning`. */
export async function redriveImports(_writer: Writer, _cloning: Version[]): Promise<void> {}

/** Runs on the cron trigger. */
export async function syncLinkedModules(_runtime: Runtime): Promise<void> {}

/** Runs before modules are deleted; what it returns runs once they are gone, and must not throw. */
export async function prepareUnlink(
  _writer: Writer,
  _modules: Module[],
): Promise<() => Promise<void>> {
  return async () => {};
}
