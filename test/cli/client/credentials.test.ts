import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { terraformToken } from "../../../src/cli/client/credentials.ts";
import { writeFiles } from "../../support/terraform.ts";
import { scratchFolder } from "../../support/tools.ts";

const CREDENTIALS = ".terraform.d/credentials.tfrc.json";
const find = (url: string) => terraformToken(new URL(url));
let home: string;

beforeEach(async () => {
  home = await scratchFolder();
  vi.stubEnv("HOME", home);
  vi.stubEnv("TF_CLI_CONFIG_FILE", "");
});
afterEach(() => vi.unstubAllEnvs());

test("prefers TF_TOKEN_*, then the file of terraform login, then a credentials block", async () => {
  const url = "https://registry.example.com";
  expect(await find(url)).toBeUndefined();
  const block = (host: string) => `credentials "${host}" {\n  token = "of ${host}"\n}\n`;
  const configuration = `disable_checkpoint = true\n${block("example.com")}${block("registry.example.com")}`;
  await writeFiles(home, { ".terraformrc": configuration });
  expect(await find(url)).toBe("of registry.example.com");
  const credentials = { "Registry.example.com": { token: "file" } };
  await writeFiles(home, { [CREDENTIALS]: JSON.stringify({ credentials }) });
  expect(await find(url)).toBe("file");
  vi.stubEnv("TF_TOKEN_registry_example_com", "variable");
  expect(await find(url)).toBe("variable");
});

test.each([
  ["my__registry_example_com", "https://my-registry.example.com", true],
  ["my-registry.example.com", "https://my-registry.example.com", true],
  ["REGISTRY_example_com", "https://registry.example.com:443", true],
  ["xn____caf__dma_example", "https://café.example", true],
  ["127_0_0_1:8787", "http://127.0.0.1:8787", true],
  ["registry_example_com", "http://registry.example.com", false],
  ["127_0_0_1", "http://127.0.0.1:8787", false],
  ["registry_example_com", "https://registry.example.com:8443", false],
  ["example_com", "https://registry.example.com", false],
])("TF_TOKEN_%s for %s: %s", async (name, url, used) => {
  vi.stubEnv(`TF_TOKEN_${name}`, "secret");
  expect(await find(url)).toBe(used ? "secret" : undefined);
});

test("a damaged credentials file is named, and not quoted", async () => {
  await writeFiles(home, { [CREDENTIALS]: '{"token": secret}' });
  await expect(find("https://example.com")).rejects.toThrow(
    `${home}/${CREDENTIALS} is not a valid Terraform credentials file.`,
  );
});
