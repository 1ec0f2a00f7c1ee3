export interface Source {
  name: string;
  text: string;
  /** Set when bytes that were not UTF-8 became U+FFFD. HCL tolerates them in comments only. */
  foreignEncoding?: string;
}

/** A fault in a file. The message reads `file:line:column: cause`. */
export class HclError extends Error {
  override readonly name = "HclError";
  readonly #describe: () => string;

  constructor(source: Source, offset: number, cause: string) {
    super();
    this.#describe = () => `${locate(source, offset)}: ${cause}`;
  }

  /** Finding the line takes a pass over the file, so only an error that is shown pays for it. */
  override get message(): string {
    return this.#describe();
  }
}

export function locate(source: Source, offset: number): string {
  const { line, column } = position(source.text, offset);
  return `${source.name}:${line}:${column}`;
}

export function position(text: string, offset: number): { line: number; column: number } {
  let line = 1;
  let column = 1;
  for (let index = 0; index < offset; index++) {
    const code = text.charCodeAt(index);
    if (code === 0x0a) {
      line++;
      column = 1;
    } else if (code < 0xdc00 || code > 0xdfff) {
      column++;
    }
  }
  return { line, column };
}

/** Quotes a user's text for a message, cut to a readable length. */
export function quote(text: string): string {
  return JSON.stringify(text.length > 80 ? `${text.slice(0, 80)}…` : text);
}
