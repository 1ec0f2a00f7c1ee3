import { printable, printableJson } from "./text.ts";

/** Writes a command's result to standard output: `value` under --json, else `lines`. */
export function print(options: { json?: boolean }, value: unknown, lines: string[]): void {
  const text = options.json ? printableJson(value) : lines.map(printable).join("\n");
  process.stdout.write(`${text}\n`);
}

/** Writes to standard error, which keeps standard output fit for a pipe. */
export function note(sentence: string): void {
  const overProgressBar = process.stderr.isTTY ? "\r\x1b[K" : "";
  process.stderr.write(`${overProgressBar}${printable(sentence)}\n`);
}

export function warn(sentence: string): void {
  note(`Warning: ${sentence}`);
}
