import { randomBytes } from "node:crypto";
import { expect, test } from "vitest";
import { inFolder, zip } from "../support/archives.ts";
import { startRegistry } from "../support/registry.ts";
import { visitorOf } from "../support/visitor.ts";

const ODD_NAMES = ["a b+c.txt", "100%.txt", "%41.txt", "what?#.txt", "naïve.txt", "two\nlines.txt"];
const files = {
  "main.tf": 'output "a" {\n  value = 1\n}\n',
  "docs/guide.md": "# Guide\n\n![Plan](plan.svg)",
  "docs/plan.svg": '<svg xmlns="http://www.w3.org/2000/svg"/>',
  "page.html": "<h1>Hello</h1>",
  "code.js": "hello()",
  "empty.txt": "",
  "windows.txt": Buffer.from("\uFEFFsaved wide\r\n", "utf16le"),
  "small.dat": Buffer.from([1, 0, 0, 0, 0, 2]),
  "large.dat": randomBytes(3_000_000),
  ...Object.fromEntries(ODD_NAMES.map((name) => [`odd/${name}`, `This is ${name}`])),
};

const { admin, url, inside } = await startRegistry();
await admin.createOrganization("acme", { public: true });
await admin.publish("acme/vpc/aws", "1.0.0", inFolder(".", files));
await admin.publish("acme/vpc/aws", "1.0.1", await zip(inFolder("wrapper", files)));
const reader = visitorOf(url);
const VERSION = "/modules/acme/vpc/aws/1.0.0";

test.each(["1.0.0", "1.0.1"])(
  "every file of %s comes back byte for byte, and has a page",
  async (version) => {
    for (const [path, content] of Object.entries(files)) {
      const encoded = path.split("/").map(encodeURIComponent).join("/");
      const { bytes } = await reader.get(`/modules/acme/vpc/aws/${version}/raw/${encoded}`);
      expect(bytes.equals(Buffer.from(content)), path).toBe(true);
      expect(
        (await reader.get(`/modules/acme/vpc/aws/${version}/files/${encoded}`)).status,
        path,
      ).toBe(200);
    }
  },
);

test("a folder lists its folders first", async () => {
  expect(await reader.read(`${VERSION}/files`)).toMatch(/Size docs .* odd .* code\.js 7 B/);
});

test("a file is shown as what it is", async () => {
  expect((await reader.get(`${VERSION}/files/main.tf`)).text).toContain(
    'id="L2">  <span class="attribute">value',
  );
  expect((await reader.get(`${VERSION}/files/docs/guide.md`)).text).toContain(
    `src="${VERSION}/raw/docs/plan.svg"`,
  );
  expect(await reader.read(`${VERSION}/files/windows.txt`)).toContain("saved wide");
  for (const name of ["small.dat", "large.dat"]) {
    expect(await reader.read(`${VERSION}/files/${name}`)).toContain(
      "too large to show, or is not text",
    );
  }
});

test.each([
  ["page.html", "text/plain; charset=utf-8", "inline"],
  ["code.js", "text/plain; charset=utf-8", "inline"],
  ["docs/plan.svg", "image/svg+xml", "attachment"],
  ["large.dat", "application/octet-stream", "attachment"],
])("%s is sent as %s, in a sandbox", async (path, type, disposition) => {
  expect(Object.fromEntries((await reader.get(`${VERSION}/raw/${path}`)).headers)).toMatchObject({
    "content-type": type,
    "content-disposition": disposition,
    "content-security-policy": expect.stringMatching(/^sandbox; default-src 'none'/),
    "x-content-type-options": "nosniff",
  });
});

test("a file that the browser has costs no read of the archive", async () => {
  const readArchive = async () => JSON.stringify(await inside.takeCalls()).includes(".tar.gz");
  await readArchive();
  const { headers } = await reader.get(`${VERSION}/raw/main.tf`);
  expect(await readArchive()).toBe(true);
  const again = await reader.get(`${VERSION}/raw/main.tf`, {
    "If-None-Match": headers.get("ETag"),
  });
  expect(again.status).toBe(304);
  expect(await readArchive()).toBe(false);
});

test.each([
  "files/missing",
  "raw/missing",
  "raw/docs",
  "raw/..%2F1.0.1%2Fmain.tf",
  "submodules/none",
])("%s is not found", async (path) =>
  expect((await reader.get(`${VERSION}/${path}`)).status).toBe(404),
);
