import { randomBytes } from "node:crypto";
import { chmod, mkdir, readdir, readFile, rename, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { DATA_FOLDER_MARKER } from "../../core/data-folder.ts";

/** Makes the folder private, ignored by git, and recognisable so that it is never packed. */
export async function prepareDataFolder(folder: string): Promise<void> {
  await mkdir(folder, { recursive: true, mode: 0o700 });
  const names = await readdir(folder);
  if (!names.includes(DATA_FOLDER_MARKER) && names.some((name) => name !== "lost+found")) {
    throw new Error(`${folder} holds other files. Give --data a new or empty folder.`);
  }
  await chmod(folder, 0o700);
  await writeFile(
    join(folder, DATA_FOLDER_MARKER),
    "This folder holds a registry and its secrets.\n",
  );
  await writeFile(join(folder, ".gitignore"), "*\n");
}

export async function readDataFile(folder: string, name: string): Promise<string | undefined> {
  try {
    return await readFile(join(folder, name), "utf8");
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === "ENOENT") return undefined;
    throw error;
  }
}

/** Whole or not at all, and readable by its owner only. */
export async function writeDataFile(folder: string, name: string, text: string): Promise<string> {
  const path = join(folder, name);
  await writeFile(`${path}.new`, text, { mode: 0o600, flush: true });
  await rename(`${path}.new`, path);
  return path;
}

export const SECRET_FILES = {
  MORAINE_ADMIN_TOKEN: "admin-token",
  MORAINE_SECRET: "secret",
} as const;
export type SecretName = keyof typeof SECRET_FILES;
export const SECRET_NAMES = Object.keys(SECRET_FILES) as SecretName[];

export function generateSecret(name: SecretName): string {
  return (name === "MORAINE_ADMIN_TOKEN" ? "mrn_admin_" : "") + randomBytes(32).toString("hex");
}

/** From the environment, or else from the data folder. */
export async function findSecret(folder: string, name: SecretName): Promise<string | undefined> {
  return process.env[name] || (await readDataFile(folder, SECRET_FILES[name]))?.trim() || undefined;
}

/** Generates each secret that is found nowhere, once. */
export async function ensureSecrets(folder: string): Promise<Record<SecretName, string>> {
  const ensure = async (name: SecretName): Promise<string> => {
    const found = await findSecret(folder, name);
    if (found) return found;
    const secret = generateSecret(name);
    await writeDataFile(folder, SECRET_FILES[name], `${secret}\n`);
    return secret;
  };
  return {
    MORAINE_ADMIN_TOKEN: await ensure("MORAINE_ADMIN_TOKEN"),
    MORAINE_SECRET: await ensure("MORAINE_SECRET"),
  };
}
