import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { document, errorOf, modulePath } from "../../support/client.ts";
import { startRegistry } from "../../support/registry.ts";

const { admin, anonymous, as } = await startRegistry();
await admin.createOrganization("acme");
await admin.createOrganization("open", { public: true });
await admin.createOrganization("rival");

const module = (readme: string, main = "") => ({ "README.md": readme, "main.tf": main });
await Promise.all([
  admin.publish(
    "acme/vpc/aws",
    "1.0.0",
    module("Builds a private network.", 'resource "aws_nat_gateway" "a" {}'),
  ),
  admin.publish("acme/vpc-peering/aws", "1.0.0", module("Connects two of them.")),
  admin.publish(
    "acme/cluster/aws",
    "1.0.0",
    module(`Runs in a VPC. ${"vpc ".repeat(200)}A network, private or not.`),
  ),
  admin.publish("acme/cluster/google", "1.0.0", module("Runs containers at the café.")),
  admin.publish("open/dns/aws", "1.0.0", module("Hosts zones for a VPC.")),
  admin.publish("rival/vpc/aws", "1.0.0", module("Theirs.")),
  admin.createModule("acme/unpublished/aws"),
]);
await admin.publish(
  "acme/vpc/aws",
  "1.1.0",
  module("Builds a private network.", 'resource "aws_nat_gateway" "a" {}'),
);
await admin.patch(modulePath("acme/vpc/aws"), document("registry-modules", { verified: true }));

const addresses = ({ body }) => body.modules.map(({ id }) => id.replace(/\/[^/]+$/, ""));
const search = async (q: string, more = "", client = admin) =>
  addresses(await client.get(`/v1/modules/search?q=${encodeURIComponent(q)}${more}`));
const ACME = ["acme/cluster/aws", "acme/cluster/google", "acme/vpc/aws", "acme/vpc-peering/aws"];

describe.each(["/v1/modules", "/api/registry/v1/modules"])("lists under %s", (prefix) => {
  test.each([
    ["", [...ACME, "open/dns/aws", "rival/vpc/aws"]],
    ["/", [...ACME, "open/dns/aws", "rival/vpc/aws"]],
    ["/ACME/", ACME],
    ["?namespace=open", ["open/dns/aws"]],
    ["?provider=google", ["acme/cluster/google"]],
    ["/acme?verified=true", ["acme/vpc/aws"]],
    ["/acme?verified=false&provider=", ACME],
    ["/nobody", []],
  ])("%j", async (path, expected) =>
    expect(addresses(await admin.get(prefix + path))).toEqual(expected),
  );

  test("a row is a module at its latest version", async () => {
    expect((await admin.get(`${prefix}?verified=true`)).body.modules).toEqual([
      {
        id: "acme/vpc/aws/1.1.0",
        owner: "admin",
        namespace: "acme",
        name: "vpc",
        version: "1.1.0",
        provider: "aws",
        description: "Builds a private network.",
        source: "",
        published_at: expect.any(String),
        downloads: 0,
        verified: true,
        deprecation: null,
      },
    ]);
  });

  test("next_url keeps the prefix and the filters, and leads through every row once", async () => {
    const pages = [await admin.get(`${prefix}?provider=aws&limit=2`)];
    while (pages.at(-1).body.meta.next_url)
      pages.push(await admin.get(pages.at(-1).body.meta.next_url));
    expect(pages.flatMap(addresses)).toEqual(addresses(await admin.get(`${prefix}?provider=aws`)));
    const at = (offset: number) => `${prefix}?limit=2&offset=${offset}&provider=aws`;
    expect(pages.map(({ body }) => body.meta)).toEqual([
      { limit: 2, current_offset: 0, next_offset: 2, next_url: at(2) },
      {
        limit: 2,
        current_offset: 2,
        next_offset: 4,
        next_url: at(4),
        prev_offset: 0,
        prev_url: at(0),
      },
      { limit: 2, current_offset: 4, prev_offset: 2, prev_url: at(2) },
    ]);
    expect((await admin.get(`${prefix}/search/?q=vpc&limit=1`)).body.meta.next_url).toBe(
      `${prefix}/search?limit=1&offset=1&q=vpc`,
    );
  });

  test("the limit is 15 by default and 100 at most", async () => {
    expect((await admin.get(prefix)).body.meta.limit).toBe(15);
    expect((await admin.get(`${prefix}?limit=${"9".repeat(30)}`)).body.meta.limit).toBe(100);
    expect((await admin.get(`${prefix}?offset=${"9".repeat(30)}`)).body.modules).toEqual([]);
  });

  test.each([
    ["?limit=0", "limit must be a whole number, 1 or more."],
    ["?limit=ten", "limit must be a whole number, 1 or more."],
    ["/acme?offset=-1", "offset must be a whole number, 0 or more."],
    ["/acme/vpc?offset=1.5", "offset must be a whole number, 0 or more."],
    ["/search", "q is required."],
    ["/search?q=%20", "q is required."],
    [`/search?q=${"a".repeat(501)}`, "q must be at most 500 characters."],
  ])("%s gets 400", async (path, message) => {
    const answer = await admin.get(prefix + path);
    expect([answer.status, errorOf(answer)]).toEqual([400, message]);
  });
});

describe("search", () => {
  test("the name itself ranks first, then a match in a name, however often a README says it", async () => {
    const found = await search("vpc", "&namespace=acme");
    expect(found).toEqual(["acme/vpc/aws", "acme/vpc-peering/aws", "acme/cluster/aws"]);
  });

  test.each([
    ["peer", ["acme/vpc-peering/aws"]],
    ["vpc-peering", ["acme/vpc-peering/aws"]],
    ["RIVAL", ["rival/vpc/aws"]],
    ["google", ["acme/cluster/google"]],
    ["aws_nat_gateway", ["acme/vpc/aws"]],
    ["private network", ["acme/vpc/aws", "acme/cluster/aws"]],
    ['"private network"', ["acme/vpc/aws"]],
    ['"private net"', []],
    ["cafe", ["acme/cluster/google"]],
    ["zones NOT", []],
    ["unpublished", []],
    ["*", []],
  ])("%s", async (q, expected) => expect(await search(q)).toEqual(expected));

  test("filters apply", async () => {
    expect(await search("cluster", "&provider=google")).toEqual(["acme/cluster/google"]);
    expect(await search("vpc", "&verified=true")).toEqual(["acme/vpc/aws"]);
  });

  test("any punctuation is safe", async () => {
    const pieces = [..."\"'*^:(){}-+,.;%_\\\0 ́“😀", "vpc", "NEAR", "OR", "name:"];
    const queries = fc.sample(fc.string({ unit: fc.constantFrom(...pieces), maxLength: 8 }), {
      seed: 3,
      numRuns: 150,
    });
    for (const q of queries.filter((each) => each.trim() !== "")) {
      const { status } = await admin.get(`/v1/modules/search?q=${encodeURIComponent(q)}`);
      expect([q, status]).toEqual([q, 200]);
    }
  });

  test("it follows the description, the latest version and deletions", async () => {
    await admin.publish("acme/queue/aws", "1.0.0", module("About aardvarks."));
    await admin.publish("acme/queue/aws", "2.0.0", module("About badgers."));
    await admin.publish("acme/queue/aws", "1.5.0", module("About camels."));
    await admin.patch(
      modulePath("acme/queue/aws"),
      document("registry-modules", { description: "Dingoes" }),
    );
    const hits = async () => {
      const words = ["aardvark", "badger", "camel", "dingo"];
      const found = await Promise.all(words.map((word) => search(word)));
      return words.filter((_, index) => found[index].length > 0);
    };
    expect(await hits()).toEqual(["badger", "dingo"]);
    await admin.delete(`${modulePath("acme/queue/aws")}/2.0.0`);
    expect(await hits()).toEqual(["camel", "dingo"]);
    await admin.delete(modulePath("acme/queue/aws"));
    expect(await hits()).toEqual([]);
  });
});

describe("lists and search show only what the caller may read", () => {
  const siteToken = async (attributes: object) => {
    const answer = await admin.post(
      "/api/v2/admin/authentication-tokens",
      document("authentication-tokens", attributes),
    );
    return as(answer.body.data.attributes.token);
  };
  test.each([
    ["no token", async () => anonymous, ["open/dns/aws"]],
    [
      "a token of one organization",
      () => admin.withRole("rival", "read"),
      ["open/dns/aws", "rival/vpc/aws"],
    ],
    [
      "a glob",
      () => admin.withRole("acme", "read", { modules: "VPC*" }),
      ["acme/vpc/aws", "acme/vpc-peering/aws", "open/dns/aws"],
    ],
    [
      "a plain name",
      () => admin.withRole("acme", "read", { modules: "vpc" }),
      ["acme/vpc/aws", "open/dns/aws"],
    ],
    [
      "a name longer than a D1 pattern",
      () => admin.withRole("acme", "read", { modules: "v".repeat(64) }),
      ["open/dns/aws"],
    ],
    [
      "a site token for some",
      () => siteToken({ organizations: ["RIVAL"] }),
      ["open/dns/aws", "rival/vpc/aws"],
    ],
    [
      "a site token for all, with a glob",
      () => siteToken({ modules: "v?c" }),
      ["acme/vpc/aws", "open/dns/aws", "rival/vpc/aws"],
    ],
  ])("%s", async (_, caller, expected) => {
    const client = await caller();
    expect(addresses(await client.get("/v1/modules"))).toEqual(expected);
    expect((await search("aws", "", client)).sort()).toEqual(expected.toSorted());
    for (const address of [...ACME, "open/dns/aws", "rival/vpc/aws"]) {
      const { status } = await client.get(`/v1/modules/${address}/versions`);
      expect([address, status === 200]).toEqual([address, expected.includes(address)]);
    }
  });
});
