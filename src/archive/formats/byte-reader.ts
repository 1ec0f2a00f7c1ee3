import { truncated } from "../refusals.ts";
import { collect } from "../streams.ts";

/** Takes exact numbers of bytes from a stream, holding one chunk of it at a time. */
export class ByteReader {
  /** How many bytes have been taken. */
  position = 0;
  /** Where in the archive the reader is, for messages: `inside "main.tf"`. */
  place = "before its first entry";
  readonly #chunks: AsyncIterator<Uint8Array>;
  #chunk: Uint8Array = new Uint8Array();

  constructor(chunks: AsyncIterable<Uint8Array>) {
    this.#chunks = chunks[Symbol.asyncIterator]();
  }

  async atEnd(): Promise<boolean> {
    while (this.#chunk.length === 0) {
      const next = await this.#chunks.next();
      if (next.done) return true;
      this.#chunk = next.value;
    }
    return false;
  }

  /** Between one and `most` bytes. */
  async some(most: number): Promise<Uint8Array> {
    if (this.#chunk.length === 0 && (await this.atEnd())) throw truncated(this.place);
    const piece = this.#chunk.subarray(0, most);
    this.#chunk = this.#chunk.subarray(piece.length);
    this.position += piece.length;
    return piece;
  }

  async *stream(length: number): AsyncGenerator<Uint8Array> {
    const end = this.position + length;
    while (this.position < end) yield await this.some(end - this.position);
  }

  read(length: number): Promise<Uint8Array> {
    const held = length > 0 && length <= this.#chunk.length;
    return held ? this.some(length) : collect(this.stream(length), length);
  }

  async skipTo(position: number): Promise<void> {
    while (this.position < position) await this.some(position - this.position);
  }

  async close(): Promise<void> {
    await this.#chunks.return?.();
  }
}
