import { readFile } from "node:fs/promises";
import { homedir } from "node:os";
import { join } from "node:path";
import { domainToASCII } from "node:url";
import * as z from "zod";
import { parseNative } from "../../hcl/native.ts";

const credentialsFile = z.object({
  credentials: z.record(z.string(), z.object({ token: z.string().optional() })).default({}),
});

export function tokenIn(variable: string): string | undefined {
  return process.env[variable]?.trim() || undefined;
}

/** The token that Terraform would send to the same host and port. It never leaves this machine in the clear. */
export async function terraformToken({
  protocol,
  host,
  hostname,
}: URL): Promise<string | undefined> {
  const local = /^(127(\.\d+){3}|\[::1\]|(.+\.)?localhost)$/.test(hostname);
  if (protocol !== "https:" && !local) return undefined;
  return fromVariables(host) ?? (await fromLogin(host)) ?? (await fromConfiguration(host));
}

function fromVariables(host: string): string | undefined {
  const variable = Object.keys(process.env).find((name) => {
    const encoded = /^TF_TOKEN_(.+)$/.exec(name)?.[1];
    return encoded && isHost(encoded.replaceAll("__", "-").replaceAll("_", "."), host);
  });
  return variable && tokenIn(variable);
}

/** Reads the file that `terraform login` writes. */
async function fromLogin(host: string): Promise<string | undefined> {
  const path = join(userFile(".terraform.d", "terraform.d"), "credentials.tfrc.json");
  const text = await readFile(path, "utf8").catch(() => "{}");
  try {
    const { credentials } = credentialsFile.parse(JSON.parse(text));
    return Object.entries(credentials).find(([name]) => isHost(name, host))?.[1].token;
  } catch {
    // The parser's own message would quote the file.
    throw new Error(`${path} is not a valid Terraform credentials file.`);
  }
}

/** Reads the `credentials` blocks of Terraform's CLI configuration. */
async function fromConfiguration(host: string): Promise<string | undefined> {
  const name = process.env.TF_CLI_CONFIG_FILE || userFile(".terraformrc", "terraform.rc");
  const text = await readFile(name, "utf8").catch(() => "");
  const schema = { blocks: { credentials: { labels: 1, attributes: ["token"] } } };
  try {
    for (const { labels, attributes } of parseNative({ name, text }, schema)) {
      const token = attributes.get("token")?.expression();
      if (isHost(labels[0] ?? "", host) && typeof token === "string") return token;
    }
  } catch {
    // Terraform reads this file with an older, looser grammar, so it may not be at fault.
  }
  return undefined;
}

function userFile(name: string, nameOnWindows: string): string {
  return process.platform === "win32"
    ? join(process.env.APPDATA ?? homedir(), nameOnWindows)
    : join(homedir(), name);
}

function isHost(written: string, host: string): boolean {
  const [, name = "", port = ""] = /^(.*?)(:\d+)?$/.exec(written) ?? [];
  return domainToASCII(name) + (port === ":443" ? "" : port) === host;
}
