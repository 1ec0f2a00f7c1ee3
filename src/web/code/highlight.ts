type TokenKind = "comment" | "string" | "literal" | "keyword" | "attribute" | "call";

export interface CodeToken {
  text: string;
  kind?: TokenKind;
}

/** Longer code is shown in one colour, since every token costs an element. */
const HIGHLIGHT_LIMIT = 200_000;

const HCL_NAME = /(?:^|\.)(?:hcl|tf|tfvars|tofu|terraform|opentofu|terragrunt)$/i;
const LITERALS = new Set(["true", "false", "null"]);
const KEYWORDS = new Set(["for", "in", "if", "string", "number", "bool", "any"]);

// Every pattern either fails at once or consumes what it read, which keeps the scan linear.
const COMMENT = /(?:#|\/\/).*|\/\*[\s\S]*?(?:\*\/|$)/y;
const NUMBER = /\d+(?:\.\d+)?(?:e[+-]?\d+)?/iy;
const WORD = /[a-z_][\w-]*/iy;
const STRING_TEXT = /(?:[^"\\$%\n]+|\\.?|\$\$\{|%%\{|[$%](?!\{))+/y;
const HEREDOC = /<<-?([\w-]+)\r?\n(?:[\s\S]*?^[ \t]*\1$|[\s\S]*)/my;
const BEFORE_VALUE = /[ \t]*=(?![=>])/y;
const BEFORE_BLOCK = /[ \t]+["{]/y;

/** Whether a code fence's language, or a file's name, stands for HCL. */
export function isHcl(name: string): boolean {
  return HCL_NAME.test(name);
}

/** Splits HCL, valid or not, into tokens whose texts add up to the source. */
export function highlightHcl(source: string): CodeToken[] {
  if (source.length > HIGHLIGHT_LIMIT) return [{ text: source }];
  const tokens: CodeToken[] = [];
  const open: ("quote" | "interpolation" | "brace")[] = [];
  let at = 0;

  const peek = (pattern: RegExp, from = at): string | undefined => {
    pattern.lastIndex = from;
    return pattern.exec(source)?.[0];
  };
  const take = (text: string | undefined, kind?: TokenKind): boolean => {
    if (!text) return false;
    const last = tokens.at(-1);
    if (last && last.kind === kind) last.text += text;
    else tokens.push({ text, kind });
    at += text.length;
    return true;
  };
  const wordKind = (word = ""): TokenKind | undefined => {
    const end = at + word.length;
    if (source[at - 1] === ".") return undefined;
    if (peek(BEFORE_VALUE, end)) return "attribute";
    if (source[end] === "(") return "call";
    if (LITERALS.has(word)) return "literal";
    return KEYWORDS.has(word) || peek(BEFORE_BLOCK, end) ? "keyword" : undefined;
  };

  const stepInString = (char: string): void => {
    if (take(peek(STRING_TEXT), "string")) return;
    if (char === "$" || char === "%") {
      open.push("interpolation");
      take(`${char}{`, "keyword");
    } else {
      open.pop();
      take(char, char === '"' ? "string" : undefined);
    }
  };
  const stepInCode = (char: string): void => {
    const word = peek(WORD);
    if (word) take(word, wordKind(word));
    else if (char === '"') take(char, "string") && open.push("quote");
    else if (char === "{") take(char) && open.push("brace");
    else if (char === "}") take(char, open.pop() === "interpolation" ? "keyword" : undefined);
    else {
      take(peek(COMMENT), "comment") ||
        take(peek(HEREDOC), "string") ||
        take(peek(NUMBER), "literal") ||
        take(char);
    }
  };

  while (at < source.length) {
    (open.at(-1) === "quote" ? stepInString : stepInCode)(source.charAt(at));
  }
  return tokens;
}

/** Regroups tokens by line, without the line ends. */
export function tokensByLine(tokens: CodeToken[]): CodeToken[][] {
  const lines: CodeToken[][] = [[]];
  for (const { text, kind } of tokens) {
    for (const [index, part] of text.split(/\r?\n/).entries()) {
      if (index > 0) lines.push([]);
      if (part) lines.at(-1)?.push({ text: part, kind });
    }
  }
  return lines;
}
