import { createCipheriv, createDecipheriv, randomBytes } from "node:crypto";
import { RegistryError } from "../core/errors.ts";
import { sha256Hex } from "../core/ids.ts";
import type { Env } from "../store/env.ts";
import { keysFor } from "./keys.ts";

const PURPOSE = "encryption";
const CIPHER = "aes-256-gcm";

/**
 * Gives KEY-ID.NONCE.CIPHERTEXT.TAG. `owner` is the id of the row that will hold it, so that a
 * ciphertext cannot be moved to another row.
 */
export function encrypt(env: Env, owner: string, plaintext: string): string {
  const [key] = keysFor(env, PURPOSE);
  const nonce = randomBytes(12);
  const cipher = createCipheriv(CIPHER, key, nonce).setAAD(Buffer.from(owner));
  const ciphertext = Buffer.concat([cipher.update(plaintext, "utf8"), cipher.final()]);
  const parts = [nonce, ciphertext, cipher.getAuthTag()].map((part) => part.toString("base64url"));
  return [idOf(key), ...parts].join(".");
}

export function decrypt(env: Env, owner: string, encrypted: string): string {
  const [keyId, nonce = "", ciphertext = "", tag = ""] = encrypted.split(".");
  const key = keysFor(env, PURPOSE).find((candidate) => idOf(candidate) === keyId);
  if (!key) {
    throw new RegistryError(
      422,
      "The stored credential was encrypted under another MORAINE_SECRET. " +
        "Set that one as MORAINE_SECRET_PREVIOUS, or replace the credential.",
    );
  }
  const decipher = createDecipheriv(CIPHER, key, Buffer.from(nonce, "base64url"), {
    authTagLength: 16,
  });
  decipher.setAAD(Buffer.from(owner)).setAuthTag(Buffer.from(tag, "base64url"));
  return Buffer.concat([decipher.update(ciphertext, "base64url"), decipher.final()]).toString();
}

/** How every ciphertext under the current secret starts. */
export function currentKeyId(env: Env): string {
  return idOf(keysFor(env, PURPOSE)[0]);
}

function idOf(key: Buffer): string {
  return sha256Hex(key).slice(0, 8);
}
