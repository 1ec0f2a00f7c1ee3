import { formatAddress, type ModuleAddress } from "../../core/address.ts";
import type { Input, ModuleDirectory } from "../../inspect/types.ts";

const TYPE_COMMENT_LIMIT = 40;
const PLACEHOLDERS: [type: RegExp, value: string][] = [
  [/^string\b/, '""'],
  [/^number\b/, "0"],
  [/^bool\b/, "false"],
  [/^(?:list|set|tuple)\b/, "[]"],
  [/^(?:map|object)\b/, "{}"],
];

/** The module block to paste, laid out as `terraform fmt` would. */
export function usageBlock(
  host: string,
  address: ModuleAddress,
  version: string,
  directory: ModuleDirectory,
): string {
  const name = directory.name || address.name;
  const label = name.replace(/[^\w-]/g, "_").replace(/^(?=[\d-])/, "_");
  const source = `${host}/${formatAddress(address)}${directory.path && `//${directory.path}`}`;
  const required = directory.inputs.filter((input) => input.required);
  return [
    `module "${label}" {`,
    `  source  = ${quote(source)}`,
    `  version = "${version}"`,
    ...(required.length > 0 ? ["", "  # Required inputs", ...assignments(required)] : []),
    "}",
  ].join("\n");
}

function assignments(inputs: Input[]): string[] {
  const widest = (texts: string[]): number =>
    texts.reduce((width, text) => Math.max(width, Math.min(text.length, 80)), 0);
  const nameWidth = widest(inputs.map(({ name }) => name));
  const valueWidth = widest(inputs.map(placeholder));
  return inputs.map((input) => {
    const value = placeholder(input).padEnd(valueWidth);
    return `  ${input.name.padEnd(nameWidth)} = ${value} # ${summariseType(input.type)}`;
  });
}

function placeholder({ type }: Input): string {
  return PLACEHOLDERS.find(([pattern]) => pattern.test(type))?.[1] ?? "null";
}

/** A type on one short line, such as "map(object)". */
export function summariseType(type: string): string {
  if (type === "") return "any";
  if (type.length <= TYPE_COMMENT_LIMIT && !/[\r\n{]/.test(type)) return type;
  const words = /^(?:(?:list|set|map)\s*\(\s*){0,4}\w*/.exec(type)?.[0].split("(") ?? [];
  return words.map((word) => word.trim()).join("(") + ")".repeat(Math.max(words.length - 1, 0));
}

function quote(text: string): string {
  return JSON.stringify(text).replace(/[$%](?=\{)/g, "$&$&");
}
