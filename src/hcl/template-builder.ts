import * as Char from "./characters.ts";
import { parseExpression } from "./expression.ts";
import type { Scanner } from "./scanner.ts";
import { quote } from "./source.ts";
import type { Expression, TemplatePart } from "./syntax.ts";
import { parseLoop } from "./term.ts";

/** A template in the order it is written, before directives take in their contents. */
type Piece = TemplatePart | { kind: "else" | "end" };

/** Collects a template's text and its `${ }` and `%{ }` sequences. */
export class TemplateBuilder {
  private readonly scanner: Scanner;
  private readonly pieces: Piece[] = [];
  private readonly open: { keyword: "if" | "else" | "for"; offset: number }[] = [];
  private stripNext = false;

  constructor(scanner: Scanner) {
    this.scanner = scanner;
  }

  /** A heredoc adds each line on its own, because `~` strips no further than one line. */
  addLiteral(text: string): void {
    if (text === "") return;
    this.scanner.keep(this.pieces, this.stripNext ? text.slice(indentOf(text)) : text);
    this.stripNext = false;
  }

  parseSequence(): void {
    const { scanner } = this;
    const { multiline, offset: start } = scanner;
    scanner.offset += 2;
    if (scanner.at(scanner.offset) === Char.TILDE) {
      scanner.offset++;
      this.stripPrevious();
    }
    scanner.multiline = true;
    if (scanner.at(start) === Char.PERCENT) {
      scanner.keep(this.pieces, this.parseDirective(start));
      this.closeSequence(start);
    } else {
      scanner.descend();
      const expression = parseExpression(scanner);
      scanner.ascend();
      this.closeSequence(start);
      const text = scanner.text.slice(start, scanner.offset);
      scanner.keep(this.pieces, { kind: "interpolation", expression, text });
    }
    scanner.multiline = multiline;
  }

  finish(indented: boolean): Expression {
    const unclosed = this.open.at(-1);
    if (unclosed) {
      const closer = unclosed.keyword === "for" ? "endfor" : "endif";
      this.scanner.fail(`This directive has no %{ ${closer} }.`, unclosed.offset);
    }
    if (indented) removeIndent(this.pieces);
    if (this.pieces.every((piece) => typeof piece === "string")) return this.pieces.join("");
    return { kind: "template", parts: nest(this.pieces) };
  }

  private closeSequence(start: number): void {
    this.stripNext = this.scanner.takeSymbol("~}");
    if (this.stripNext) return;
    this.scanner.close(Char.CLOSE_BRACE, start + 1, 'the "}" that ends the template sequence');
  }

  private stripPrevious(): void {
    const previous = this.pieces.at(-1);
    if (typeof previous !== "string") return;
    let end = previous.length;
    while (end > 0 && Char.isWhitespace(previous.charCodeAt(end - 1))) end--;
    this.pieces[this.pieces.length - 1] = previous.slice(0, end);
  }

  private parseDirective(offset: number): Piece {
    const { scanner, open } = this;
    const keyword = scanner.name('"if", "else", "endif", "for" or "endfor"');
    if (keyword === "if" || keyword === "for") {
      scanner.descend();
      open.push({ keyword, offset });
      return keyword === "if"
        ? { kind: "if", condition: parseExpression(scanner), parts: [], otherwise: [] }
        : { kind: "for", loop: parseLoop(scanner), parts: [] };
    }
    const current = open.at(-1);
    if (keyword === "else" && current?.keyword === "if") {
      current.keyword = "else";
      return { kind: "else" };
    }
    if (!current || keyword !== (current.keyword === "for" ? "endfor" : "endif")) {
      return scanner.fail(`The directive ${quote(keyword)} does not belong here.`, offset);
    }
    open.pop();
    scanner.ascend();
    return { kind: "end" };
  }
}

function indentOf(text: string): number {
  let length = 0;
  while (length < text.length && Char.isWhitespace(text.charCodeAt(length))) length++;
  return length;
}

/** Removes the indent that all lines share. Blank lines neither count nor change. */
function removeIndent(pieces: Piece[]): void {
  const lineStarts: number[] = [];
  let shared = Number.POSITIVE_INFINITY;
  let atLineStart = true;
  for (const [index, piece] of pieces.entries()) {
    if (typeof piece !== "string") {
      if (atLineStart) return;
      continue;
    }
    const endsLine = piece.endsWith("\n");
    if (atLineStart && !(endsLine && indentOf(piece) === piece.length)) {
      shared = Math.min(shared, indentOf(piece));
      lineStarts.push(index);
    }
    atLineStart = endsLine;
  }
  for (const index of lineStarts) pieces[index] = (pieces[index] as string).slice(shared);
}

function nest(pieces: Piece[]): TemplatePart[] {
  let parts: TemplatePart[] = [];
  const outer: TemplatePart[][] = [];
  for (const piece of pieces) {
    if (typeof piece === "string" || piece.kind === "interpolation") {
      parts.push(piece);
    } else if (piece.kind === "if" || piece.kind === "for") {
      parts.push(piece);
      outer.push(parts);
      parts = piece.parts;
    } else if (piece.kind === "else") {
      const directive = outer.at(-1)?.at(-1) as Extract<TemplatePart, { kind: "if" }>;
      parts = directive.otherwise;
    } else {
      parts = outer.pop() as TemplatePart[];
    }
  }
  return parts;
}
