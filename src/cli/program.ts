import { Command, CommanderError } from "commander";
import manifest from "../../package.json" with { type: "json" };
import { messageOf } from "../core/errors.ts";
import { withCommonOptions } from "./command.ts";
import { addBackupCommands } from "./commands/backup.ts";
import { addDeleteCommand } from "./commands/delete.ts";
import { addDeprecationCommands } from "./commands/deprecate.ts";
import { addDiffCommand } from "./commands/diff.ts";
import { addIdentityCommands } from "./commands/identity.ts";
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

const HELP = `
Environment:
  MORAINE_REGISTRY  the registry's URL, unless --registry is given
  MORAINE_TOKEN     the token; else Terraform's for that host (TF_TOKEN_*, "terraform login")

Example:
  moraine publish ./vpc --module acme/vpc/aws --version 1.0.0`;

/** Runs one command line, and gives its exit code. */
export async function run(args: string[]): Promise<number> {
  try {
    await buildProgram().parseAsync(args, { from: "user" });
    return 0;
  } catch (error) {
    // Commander has printed its own message, or the help.
    if (error instanceof CommanderError) return error.exitCode;
    note(`error: ${messageOf(error)}`);
    return 1;
  }
}

export function buildProgram(): Command {
  const program = new Command("moraine")
    .description(manifest.description)
    .version(manifest.version)
    // Leaves --version after a command's name to that command.
    .enablePositionalOptions()
    .exitOverride()
    .configureOutput({ outputError: (text) => note(text.trim()) })
    .addHelpText("after", HELP);

  // The options that every command has may also come before its name.
  withCommonOptions(program).hook("preAction", (_, command) => {
    for (const [name, value] of Object.entries(program.opts())) {
      if (command.getOptionValue(name) === undefined) command.setOptionValue(name, value);
    }
  });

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
  addIdentityCommands(program);
  addVcsCommands(program);
  addMigrateCommand(program);
  addBackupCommands(program);
  return program;
}
