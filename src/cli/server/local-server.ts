import { rm, stat } from "node:fs/promises";
import { dirname, join, resolve } from "node:path";
import { findSecret, readDataFile, writeDataFile } from "./data-folder.ts";
import { packageRoot } from "./package-root.ts";

// A running server leaves a record in its data folder, by which the other commands find it.

export const DEFAULT_DATA_FOLDER = ".moraine";
const RECORD = "server.json";

interface ServerRecord {
  pid: number;
  url: string;
  certificateFile?: string;
}

export interface LocalServer {
  url: string;
  adminToken: string;
  certificateFile?: string;
}

export async function recordServer(
  folder: string,
  record: Omit<ServerRecord, "pid">,
): Promise<void> {
  await writeDataFile(folder, RECORD, JSON.stringify({ pid: process.pid, ...record }));
}

export function forgetServer(folder: string): Promise<void> {
  return rm(join(folder, RECORD), { force: true });
}

/** The record of the server that uses this folder, unless that server has died. */
async function findRunningServer(folder: string): Promise<ServerRecord | undefined> {
  const text = await readDataFile(folder, RECORD);
  const record: ServerRecord | undefined = text ? JSON.parse(text) : undefined;
  return record && record.pid !== process.pid && isAlive(record.pid) ? record : undefined;
}

/** Looks in MORAINE_DATA, else from the working folder upwards, and last in the checkout. */
export async function findLocalServer(): Promise<LocalServer | undefined> {
  const folders = process.env.MORAINE_DATA
    ? [resolve(process.env.MORAINE_DATA)]
    : [...upwardsFrom(process.cwd()), packageRoot()].map((each) => join(each, DEFAULT_DATA_FOLDER));
  for (const folder of folders) {
    if (!(await isPrivate(folder))) continue;
    const { url, certificateFile } = (await findRunningServer(folder)) ?? {};
    const adminToken = url && (await findSecret(folder, "MORAINE_ADMIN_TOKEN"));
    if (url && adminToken) return { url, adminToken, certificateFile };
  }
  return undefined;
}

function upwardsFrom(folder: string): string[] {
  return dirname(folder) === folder ? [folder] : [folder, ...upwardsFrom(dirname(folder))];
}

/** A folder that came with a cloned repository, or is someone else's, must not steer a publish. */
async function isPrivate(folder: string): Promise<boolean> {
  const status = await stat(folder).catch(() => undefined);
  if (!status?.isDirectory()) return false;
  return !process.getuid || (status.uid === process.getuid() && (status.mode & 0o077) === 0);
}

function isAlive(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch {
    return false;
  }
}
