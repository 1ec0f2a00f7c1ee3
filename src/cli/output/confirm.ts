import { createInterface } from "node:readline";
import { printable } from "./text.ts";

/** Asks before something that cannot be undone. Anything but a yes ends the command. */
export async function confirm(question: string, options: { yes?: boolean }): Promise<void> {
  if (options.yes) return;
  process.stderr.write(`${printable(question)} [y/N] `);
  const answer = await firstLine();
  if (answer === undefined || !process.stdin.isTTY) process.stderr.write("\n");
  if (/^y(es)?$/i.test(answer?.trim() ?? "")) return;
  throw new Error("Nothing was changed: answer yes, or pass --yes in a script.");
}

async function firstLine(): Promise<string | undefined> {
  const lines = createInterface({ input: process.stdin });
  const { value } = await lines[Symbol.asyncIterator]().next();
  lines.close();
  process.stdin.destroy();
  return value;
}
