import { describe, expect, it } from "vitest";
import { tarGz } from "../support/archives.ts";
import { errorOf, type Files } from "../support/client.ts";
import { startRegistry } from "../support/registry.ts";
import { cliConfiguration, terraformProject } from "../support/terraform.ts";
import { lacks } from "../support/tools.ts";
import { MB } from "./support.ts";

const { admin, url } = await startRegistry();
await admin.createOrganization("acme");

const MAIN = `variable "city" {
  description = "Où"
  default     = "Zürich"
}
output "city" { value = var.city }
`;
const README = "# Café\n\nCosts 5 €.\n";
const windows1252 = (text: string) => Buffer.from(text.replace("€", "\x80"), "latin1");
const utf16 = (text: string) => Buffer.from(`\ufeff${text}`, "utf16le");
const fromNotepad = (text: string) => `\ufeff${text.replaceAll("\n", "\r\n")}`;

let modules = 0;
async function publish(files: Files) {
  const address = `acme/module${modules++}/aws`;
  const bytes = await tarGz(files);
  await admin.publish(address, "1.0.0", bytes);
  expect((await admin.archive(address, "1.0.0")).equals(bytes)).toBe(true);
  return { address, root: (await admin.get(`/v1/modules/${address}/1.0.0`)).body.root };
}

describe("text as people save it", () => {
  it.each([
    [
      "a byte-order mark and CRLF",
      { "main.tf": fromNotepad(MAIN), "README.md": fromNotepad(README) },
    ],
    ["a README in lower case", { "readme.md": README }],
    ["a README in UTF-16LE", { "README.MD": utf16(README) }],
    ["a README in UTF-16BE", { "README.md": utf16(README).swap16() }],
    ["a README in Windows-1252", { "README.md": windows1252(README) }],
  ])("is read, and served unchanged: %s", async (_, files) => {
    const { root } = await publish({ "main.tf": MAIN, ...files });
    expect(root).toMatchObject({
      readme: README,
      inputs: [{ name: "city", description: "Où", default: '"Zürich"' }],
    });
  });

  it.skipIf(lacks("terraform"))("is applied by Terraform", async () => {
    const { address } = await publish({ "main.tf": fromNotepad(MAIN) });
    const main = `module "m" { source = "registry.localhost/${address}" }
      output "city" { value = module.m.city }\n`;
    const project = await terraformProject(main, cliConfiguration(url, admin.token));
    expect(await project.apply()).toEqual({ city: "Zürich" });
  });

  it.each([
    ["UTF-16BE", utf16(MAIN).swap16()],
    ["Windows-1252", windows1252(MAIN)],
  ])("fails the version when configuration is in %s", async (encoding, bytes) => {
    const answer = await admin.tryPublish("acme/encoded/aws", "1.0.0", { "main.tf": bytes });
    expect(answer.status).toBe(422);
    expect(errorOf(answer)).toMatch(new RegExp(`^main\\.tf:\\d+:\\d+.*${encoding}`));
  });
});

it("serves whole what is too large for one database row", async () => {
  const inputs = Array.from({ length: 5000 }, (_, index) => ({
    name: `input_${String(index).padStart(4, "0")}`,
    description: `Setting ${index}. ${"More words. ".repeat(40)}`,
  }));
  const blocks = inputs.map(
    (input) => `variable "${input.name}" { description = "${input.description}" }\n`,
  );
  const readme = `# Large\n\n${"Zwölf Wörter.\n\n".repeat((3 * MB) / 16)}The end.\n`;
  const { root } = await publish({ "variables.tf": blocks.join(""), "README.md": readme });
  expect(root.inputs.map(({ name, description }) => ({ name, description }))).toEqual(inputs);
  expect(root.readme === readme).toBe(true);
});
