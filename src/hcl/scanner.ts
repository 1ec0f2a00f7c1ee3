import { LIMITS } from "../core/limits.ts";
import * as Char from "./characters.ts";
import { HclError, position, quote, type Source } from "./source.ts";

/** The most that one expression's tree may weigh. A unit is about 24 bytes of memory. */
const TREE_WEIGHT = 2_800_000;

/** A position in a file, and the token-level steps that every parser here shares. */
export class Scanner {
  readonly source: Source;
  readonly text: string;
  /** False while only checking syntax: lists then stay empty, so memory stays flat. */
  readonly building: boolean;
  offset: number;
  /** Where the last complete term ended, before any space or comment. */
  termEnd = 0;
  /** True inside parentheses, brackets and interpolations, where line ends are only space. */
  multiline = false;
  private depth = 0;
  private weight = 0;

  constructor(source: Source, building: boolean, offset = 0) {
    this.source = source;
    this.text = source.text;
    this.building = building;
    this.offset = offset;
  }

  at(offset: number): number {
    return offset < this.text.length ? this.text.charCodeAt(offset) : Char.END;
  }

  /** Skips space and comments, and returns the next character without taking it. */
  peek(overLines = this.multiline): number {
    const code = this.at(this.offset);
    return code > Char.HASH && code !== Char.SLASH ? code : this.skipSpace(overLines);
  }

  private skipSpace(overLines: boolean): number {
    let offset = this.offset;
    for (;;) {
      const code = this.at(offset);
      if (code === Char.SPACE || code === Char.TAB || (overLines && code === Char.LINE_FEED)) {
        offset++;
      } else if (code === Char.CARRIAGE_RETURN && this.at(offset + 1) === Char.LINE_FEED) {
        offset++;
      } else if (code === Char.HASH || (code === Char.SLASH && this.at(offset + 1) === code)) {
        const end = this.text.indexOf("\n", offset);
        offset = end < 0 ? this.text.length : end;
      } else if (code === Char.SLASH && this.at(offset + 1) === Char.STAR) {
        const end = this.text.indexOf("*/", offset + 2);
        if (end < 0) this.fail('This comment has no closing "*/".', offset);
        offset = end + 2;
      } else {
        this.offset = offset;
        return code;
      }
    }
  }

  take(code: number): boolean {
    if (this.peek() !== code) return false;
    this.offset++;
    return true;
  }

  takeSymbol(symbol: string): boolean {
    this.peek();
    if (!this.text.startsWith(symbol, this.offset)) return false;
    this.offset += symbol.length;
    return true;
  }

  takeKeyword(keyword: string): boolean {
    if (this.peek() !== keyword.charCodeAt(0)) return false;
    const end = Char.nameEnd(this.text, this.offset);
    return end - this.offset === keyword.length && this.takeSymbol(keyword);
  }

  digitsEnd(start: number): number {
    let offset = start;
    while (Char.isDigit(this.at(offset))) offset++;
    return offset;
  }

  exponentEnd(start: number): number {
    const letter = this.text.charAt(start);
    if (letter !== "e" && letter !== "E") return start;
    const sign = this.at(start + 1);
    const digits = start + (sign === Char.PLUS || sign === Char.MINUS ? 2 : 1);
    const end = this.digitsEnd(digits);
    return end > digits ? end : start;
  }

  name(expected: string): string {
    this.peek();
    const start = this.offset;
    this.offset = Char.nameEnd(this.text, start);
    if (this.offset === start) this.expected(expected);
    return this.text.slice(start, this.offset);
  }

  descend(): void {
    this.checkNesting(++this.depth);
  }

  ascend(): void {
    this.depth--;
  }

  checkNesting(depth: number): void {
    if (depth > LIMITS.hclNesting) {
      this.fail(`This is nested deeper than the limit of ${LIMITS.hclNesting} levels.`);
    }
  }

  keep<Item>(list: Item[], item: Item): void {
    if (!this.building) return;
    this.weight += typeof item === "object" ? 10 : typeof item === "string" ? 2 : 1;
    if (this.weight > TREE_WEIGHT) this.fail("This expression has too many parts to evaluate.");
    list.push(item);
  }

  /** Takes the bracket that closes the one at `opened`. */
  close(code: number, opened: number, expected: string): void {
    if (this.take(code)) return;
    if (this.peek() === Char.END) this.unclosed(opened);
    this.expected(`${expected} (opened on line ${position(this.text, opened).line})`);
  }

  unclosed(opened: number): never {
    this.fail(`This "${this.text.charAt(opened)}" is never closed.`, opened);
  }

  expected(what: string): never {
    this.checkEncoding(this.offset);
    this.fail(`Expected ${what}, but found ${this.describeNext()}.`);
  }

  checkEncoding(offset: number): void {
    const encoding = this.source.foreignEncoding;
    if (encoding && this.at(offset) === Char.REPLACEMENT) {
      this.fail(`The file looks like ${encoding}, but Terraform reads only UTF-8.`, offset);
    }
  }

  fail(cause: string, offset = this.offset): never {
    throw new HclError(this.source, offset, cause);
  }

  private describeNext(): string {
    const code = this.text.codePointAt(this.offset);
    if (code === undefined) return "the end of the file";
    if (code === Char.LINE_FEED) return "the end of the line";
    if (code === Char.QUOTE) return "a quoted string";
    const end = Char.nameEnd(this.text, this.offset);
    if (end > this.offset) return quote(this.text.slice(this.offset, end));
    const character = String.fromCodePoint(code);
    if ("'`“”‘’".includes(character)) return `${character} (strings take straight double quotes)`;
    if (code > Char.SPACE && code < 0x7f) return quote(character);
    return `the character U+${code.toString(16).toUpperCase().padStart(4, "0")}`;
  }
}
