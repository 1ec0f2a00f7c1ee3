import { describe, expect, test } from "vitest";
import { buildProgram } from "../../src/cli/program.ts";
import { runMoraine, startServer } from "../support/server.ts";
import { scratchFolder } from "../support/tools.ts";
import { standIn } from "./stand-in.ts";
import { moraineAt } from "./support.ts";

const everyCommand = (parent) => [parent, ...parent.commands.flatMap(everyCommand)];
const nameOf = (command) =>
  command.parent ? `${nameOf(command.parent)} ${command.name()}` : command.name();

test("every command's help has an example of it, and every action takes --json", () => {
  const commands = everyCommand(buildProgram());
  expect(commands.length).toBeGreaterThan(30);
  for (const command of commands) {
    let help = "";
    command.configureOutput({ writeOut: (text) => (help += text) }).outputHelp();
    expect(help).toMatch(new RegExp(`Examples?:\\n(.*\\n)*.*${nameOf(command)}\\b`));
    if (command.commands.length === 0) expect(help).toContain("--json");
  }
});

test.for([
  [["show", "acme/vpc"], "Write it as ORG/NAME/PROVIDER"],
  [["show", "acme/vpc/AWS"], "A provider must be"],
  [["publish", "--version", "1.2"], "A version must be a semantic version"],
  [["publish", "missing"], "missing is not a folder."],
  [["pubish"], "Did you mean publish?"],
  [["list"], "No registry was named"],
  [["list", "--registry", "ftp://example.com"], "must look like https://registry.example.com"],
] as const)("%j fails with one sentence", async ([args, reason]) => {
  expect(await moraineAt("").failure(...args)).toContain(reason);
});

describe("the token", () => {
  const empty = () => standIn(() => ({ json: { modules: [] } }));

  test("is MORAINE_TOKEN, else Terraform's, and --registry wins wherever it stands", async () => {
    const { url, requests } = await empty();
    const terraform = { [`TF_TOKEN_${new URL(url).host.replaceAll(".", "_")}`]: "terraform" };
    const other = await empty();
    await moraineAt(other.url, "own", terraform).text("list", "--registry", url);
    expect(
      await moraineAt(other.url, "", terraform).text("--registry", url, "--json", "list"),
    ).toBe("[]\n");
    expect(requests.map(({ headers }) => headers.authorization)).toEqual([
      "Bearer own",
      "Bearer terraform",
    ]);
  });

  test("of a local server with TLS works with no set-up, and goes to no other registry", async () => {
    const folder = await scratchFolder();
    const server = await startServer(folder, ["--tls"]);
    expect(await runMoraine(folder, ["org", "create", "acme"])).toMatchObject({ code: 0 });
    const { url, requests } = await empty();
    await runMoraine(folder, ["list", "--registry", url]);
    expect(requests.map(({ headers }) => headers.authorization)).toEqual([undefined]);

    // From anywhere else its certificate has to be named.
    const { env, spawn } = moraineAt(server.url);
    expect((await spawn("list")).stderr).toContain("certificate is not trusted");
    const trusting = { ...env, SSL_CERT_FILE: server.certificateFile };
    expect(await runMoraine(folder, ["list"], trusting)).toMatchObject({ code: 0 });
  });
});
