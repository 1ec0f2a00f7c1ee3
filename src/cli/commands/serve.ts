import { relative } from "node:path";
import { type Command, InvalidArgumentError } from "commander";
import { LOCAL_HOST } from "../../core/address.ts";
import { print } from "../output/print.ts";
import { DEFAULT_DATA_FOLDER } from "../server/local-server.ts";
import { type ServeOptions, type Started, serve } from "../server/serve.ts";

export function addServeCommand(program: Command): void {
  program
    .command("serve")
    .description("run the registry on this machine, with its data on disk")
    .option("--port <number>", "the port; 0 picks a free one", portArgument, 8787)
    .option("--host <address>", "the address to listen on", "127.0.0.1")
    .option("--data <dir>", "the data folder", process.env.MORAINE_DATA || DEFAULT_DATA_FOLDER)
    .option("--tls", "serve HTTPS, with a self-signed certificate unless --cert is given")
    .option("--cert <file>", "a certificate chain in PEM form")
    .option("--key <file>", "the certificate's private key")
    .option("--url <origin>", "the public origin, when behind a proxy", originArgument)
    .option("--json", "print where it listens as JSON")
    .addHelpText("after", "\nExample:\n  moraine serve --port 8443 --tls --data /srv/moraine")
    .action(async (options: ServeOptions & { json?: boolean }) => {
      await serve(options, (started) => print(options, started, greeting(started, options)));
    });
}

function greeting(started: Started, { data }: ServeOptions): string[] {
  const { url, terraformrc, adminTokenFile, certificateFile } = started;
  const command = process.env.npm_lifecycle_event === "start" ? "./bin/moraine.js" : "moraine";
  const token = adminTokenFile ? relative(".", adminTokenFile) : "MORAINE_ADMIN_TOKEN";
  return [
    `Moraine is running at ${url}`,
    `The administrator's token is in ${token}.`,
    "",
    "Next, in another terminal, publish a folder:",
    ...(data === DEFAULT_DATA_FOLDER ? [] : [`  export MORAINE_DATA=${quoted(started.folder)}`]),
    `  ${command} publish DIR --module ORG/NAME/PROVIDER --version 1.0.0`,
    `and install it as ${LOCAL_HOST}/ORG/NAME/PROVIDER:`,
    `  export TF_CLI_CONFIG_FILE=${quoted(terraformrc)}`,
    ...(certificateFile ? [`  export SSL_CERT_FILE=${quoted(certificateFile)}`] : []),
    "  terraform init",
  ];
}

function quoted(path: string): string {
  return /^[\w./-]+$/.test(path) ? path : `'${path.replaceAll("'", "'\\''")}'`;
}

function portArgument(text: string): number {
  if (/^\d{1,5}$/.test(text) && Number(text) <= 65535) return Number(text);
  throw new InvalidArgumentError("A port is a number from 0 to 65535.");
}

function originArgument(text: string): string {
  const url = URL.parse(text);
  if (url && /^https?:$/.test(url.protocol) && url.href === `${url.origin}/`) return url.origin;
  throw new InvalidArgumentError("Give an origin without a path, such as https://example.com.");
}
