import { ReadlineParser } from "@serialport/parser-readline";
import { MAX_LINE_BYTES } from "../../../firmware-protocol/codec.ts";

const LINE_FEED = 0x0a;

/** Cuts bytes into lines, line feed included. The parser has no limit of its own, so it never gets more than a line's worth. */
export class LineSplitter {
  #parser: ReadlineParser;
  readonly #onLine: (line: Buffer) => void;
  readonly #onTooLong: (bytes: number) => void;
  /** Bytes since the last line feed, or since the last report of an overlong line. */
  #pendingBytes = 0;
  #discarding = false;

  constructor(onLine: (line: Buffer) => void, onTooLong: (bytes: number) => void) {
    this.#onLine = onLine;
    this.#parser = this.#newParser();
    this.#onTooLong = onTooLong;
  }

  push(bytes: Uint8Array): void {
    let rest = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
    while (rest.length > 0) {
      const window = rest.subarray(0, MAX_LINE_BYTES - this.#pendingBytes);
      rest = rest.subarray(this.#discarding ? this.#discard(window) : this.#parse(window));
      if (this.#pendingBytes === MAX_LINE_BYTES) {
        this.#onTooLong(this.dropUnfinished());
        this.#discarding = true;
      }
    }
  }

  /** Forgets half a line, which must not be glued to the next connection's bytes, and gives its length. */
  dropUnfinished(): number {
    const dropped = this.#pendingBytes;
    if (dropped > 0 && !this.#discarding) this.#parser = this.#newParser();
    this.#pendingBytes = 0;
    this.#discarding = false;
    return dropped;
  }

  /** Lines come as bytes, since a CRC is of bytes. A flowing stream hands each over before `write` returns. */
  #newParser(): ReadlineParser {
    const parser = new ReadlineParser({
      includeDelimiter: true,
      encoding: undefined,
      readableObjectMode: true,
    });
    return parser.on("data", this.#onLine);
  }

  #parse(window: Buffer): number {
    this.#parser.write(window);
    const lineEnd = window.lastIndexOf(LINE_FEED);
    this.#pendingBytes = lineEnd < 0 ? this.#pendingBytes + window.length : window.length - lineEnd - 1;
    return window.length;
  }

  #discard(window: Buffer): number {
    const lineEnd = window.indexOf(LINE_FEED);
    const used = lineEnd < 0 ? window.length : lineEnd + 1;
    this.#pendingBytes += used;
    if (lineEnd >= 0) this.#onTooLong(this.dropUnfinished());
    return used;
  }
}
