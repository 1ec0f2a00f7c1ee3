/**
 * The rules of a .terraformignore file, as Terraform applies them. They look like gitignore's but
 * differ: a pattern matches at any depth unless it starts with a slash, it covers a folder's
 * contents only when it ends with one, and "!" can bring back a file from an excluded folder.
 */
export interface IgnoreRule {
  line: string;
  negated: boolean;
  expression: RegExp;
}

// Everything else, character classes included, is handed to the expression as it is.
const WILDCARDS = /\*\*\/?|\\.|[*?.$]/g;

export function parseIgnoreRules(text: string): IgnoreRule[] {
  return text
    .split("\n")
    .map((line) => line.trim())
    .filter((line) => line !== "" && !line.startsWith("#"))
    .map(parseRule);
}

function parseRule(line: string): IgnoreRule {
  const negated = line.startsWith("!");
  const written = negated ? line.slice(1) : line;
  const anchored = written.startsWith("/") ? written.slice(1) : `**/${written}`;
  const glob = written.endsWith("/") ? `${anchored}**` : anchored;
  const source = glob.replace(WILDCARDS, (token: string, offset: number) => {
    if (token.startsWith("**")) return offset + token.length === glob.length ? ".*" : "(.*/)?";
    if (token === "*") return "[^/]*";
    if (token === "?") return "[^/]";
    return token.length === 1 ? `\\${token}` : token;
  });
  try {
    return { line, negated, expression: new RegExp(`^${source}$`) };
  } catch {
    // Terraform passes over such a rule, which would publish what its author meant to keep out.
    throw new Error(`The .terraformignore rule "${line}" is not a valid pattern.`);
  }
}

/** The rule that excludes `path`, if the last one to match does. */
export function excludingRule(rules: IgnoreRule[], path: string): IgnoreRule | undefined {
  const last = rules.findLast(({ expression }) => expression.test(path));
  return last?.negated ? undefined : last;
}

/** Whether nothing below the folder is looked at. */
export function skipsFolder(rules: IgnoreRule[], path: string): boolean {
  const rule = excludingRule(rules, path) ? undefined : excludingRule(rules, `${path}/`);
  return rule !== undefined && !rules.slice(rules.indexOf(rule)).some(({ negated }) => negated);
}
