import { Command } from "commander";
import manifest from "../../package.json" with { type: "json" };
import { messageOf } from "../core/errors.ts";
import { addDeleteCommand } from "./commands/delete.ts";
import { addDeprecationCommands } from "./commands/deprecate.ts";
import { addDiffCommand } from "./commands/diff.ts";
import { addListCommands } from "./commands/list.ts";
import { addMigrateCommand } from "./commands/migrate.ts";
import { addMoveCommand } from "./commands/move.ts";
import { addOrgCommands } from "./commands/org.ts";
import { addPublishCommand } from "./commands/publish.ts";
import { addServeCommand } from "./commands/serve.ts";
import { addShowCommand } from "./commands/show.ts";
import { addTokenCommands } from "./commands/token.ts";
import { addVcsCommands } from "./commands/vcs.ts";
import { note } from "./output/print.ts";

const program = new Command("moraine")
  .description(manifest.description)
  .version(manifest.version)
  // Leaves --version after a command's name to that command.
  .enablePositionalOptions()
  .configureOutput({ outputError: (text) => note(text.trim()) })
  .addHelpText(
    "after",
    `
Environment:
  MORAINE_REGISTRY  the registry's URL, unless --registry is given
  MORAINE_TOKEN     the token; else Terraform's for that host (TF_TOKEN_*, "terraform login")

Example:
  moraine publish ./vpc --module acme/vpc/aws --version 1.0.0`,
  );

addServeCommand(program);
addPublishCommand(program);
addListCommands(program);
addShowCommand(program);
addDiffCommand(program);
addDeprecationCommands(program);
addMoveCommand(program);
addDeleteCommand(program);
addOrgCommands(program);
addTokenCommands(program);
addVcsCommands(program);
addMigrateCommand(program);

// A reader such as `head` may close the pipe before the output ends.
process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  if (error.code !== "EPIPE") throw error;
});

try {
  await program.parseAsync();
} catch (error) {
  note(`error: ${messageOf(error)}`);
  process.exitCode = 1;
}
