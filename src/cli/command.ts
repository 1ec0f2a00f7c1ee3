import type { Command } from "commander";

export interface CommonOptions {
  registry?: string;
  json?: boolean;
}

/** Adds a command that talks to a registry, with the options and the help that all of them have. */
export function registryCommand(
  parent: Command,
  name: string,
  summary: string,
  ...examples: [string, ...string[]]
): Command {
  const lines = examples.map((example) => `  ${example}`).join("\n");
  return withCommonOptions(parent.command(name))
    .description(summary)
    .addHelpText("after", `\nExample${examples.length > 1 ? "s" : ""}:\n${lines}`);
}

export function withCommonOptions(command: Command): Command {
  return command
    .option("--registry <url>", "the registry (default: MORAINE_REGISTRY, else the local server)")
    .option("--json", "print the result as JSON");
}

/** Adds a command that only holds others, such as `org`. */
export function commandGroup(
  parent: Command,
  name: string,
  summary: string,
  example: string,
): Command {
  return parent.command(name).description(summary).addHelpText("after", `\nExample:\n  ${example}`);
}
