import type { Command } from "commander";
import { hasStatus } from "./client/send.ts";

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
  return parent
    .command(name)
    .description(summary)
    .option("--registry <url>", "the registry (default: MORAINE_REGISTRY, else the local server)")
    .option("--json", "print the result as JSON")
    .addHelpText("after", `\nExample${examples.length > 1 ? "s" : ""}:\n${lines}`);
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

/**
 * Names `subject` when the answer is a bare 404. The registry answers so both for what does not
 * exist and for what the token may not do, and never tells which.
 */
export function about<T>(subject: string, answer: Promise<T>): Promise<T> {
  return explain404(`${subject} does not exist, or this token lacks the right to do that.`, answer);
}

export function asAdministrator<T>(action: string, answer: Promise<T>): Promise<T> {
  return explain404(`Only the site administrator's token may ${action}.`, answer);
}

async function explain404<T>(sentence: string, answer: Promise<T>): Promise<T> {
  try {
    return await answer;
  } catch (error) {
    throw hasStatus(error, 404) ? new Error(sentence) : error;
  }
}
