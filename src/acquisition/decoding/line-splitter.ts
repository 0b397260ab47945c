import { ReadlineParser } from "@serialport/parser-readline";
import { MAX_LINE_BYTES } from "../../../firmware-protocol/codec.ts";

const LINE_FEED = 0x0a;
const ADDED_LINE_FEED = Buffer.from("\n");

/** What ends a line where no line feed comes: CR, ETX, or the bracket that closes one frame as the next opens. */
const OTHER_ENDS = ["\r", "\x03", "><", "}{"];
const OTHER_END_BYTES = OTHER_ENDS.map((mark) => mark.charCodeAt(0));
/** So many of one of them with no line feed between show that it does. One CR may be left over from another device's line. */
const ENDS_TO_BELIEVE = 8;

interface LineReader {
  /** A line with its end. */
  line(line: Buffer): void;
  tooLong(bytes: number): void;
  /** May take whole lines straight from the start of `bytes`, which end in a line feed. It gives how many bytes it took. */
  takeAhead?(bytes: Buffer): number;
}

/** Cuts bytes into lines. The parser has no limit of its own, so it never gets more than a line's worth. */
export class LineSplitter {
  #parser: ReadlineParser;
  readonly #reader: LineReader;
  /** Bytes since the last line end, or since the last report of an overlong line. */
  #pendingBytes = 0;
  #discarding = false;
  /** The bytes that end a line. Undefined once only a line feed can. */
  #ends: Set<number> | undefined = new Set([LINE_FEED]);

  constructor(reader: LineReader) {
    this.#reader = reader;
    this.#parser = this.#newParser();
  }

  get endsAtLineFeeds(): boolean {
    return (this.#ends?.size ?? 1) === 1;
  }

  /** Looks for no other line end, which lets many lines be cut at once. */
  keepToLineFeeds(): void {
    this.#ends = undefined;
  }

  push(bytes: Uint8Array): void {
    const all = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
    const wholeLinesEnd = all.lastIndexOf(LINE_FEED) + 1;
    for (let at = 0; at < all.length;) {
      if (this.#pendingBytes === 0 && !this.#discarding && at < wholeLinesEnd)
        at += this.#reader.takeAhead?.(all.subarray(at, wholeLinesEnd)) ?? 0;
      const window = all.subarray(at, at + MAX_LINE_BYTES - this.#pendingBytes);
      if (window.length === 0) return;
      at += this.#discarding ? this.#discard(window) : this.#parse(window);
      if (this.#pendingBytes === MAX_LINE_BYTES) {
        this.#reader.tooLong(this.dropUnfinished());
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
    return parser.on("data", (line: Buffer) => this.#reader.line(line));
  }

  #parse(window: Buffer): number {
    const ends = this.#ends;
    if (!ends) return this.#write(window);
    const end = this.#endIn(window);
    const part = end < 0 ? window : window.subarray(0, end + 1);
    const line = this.#pendingBytes > 0 ? Buffer.concat([this.#parser.buffer, part]) : part;
    const otherEnd = otherEndIn(line.toString("latin1"));
    if (otherEnd !== undefined) {
      ends.add(otherEnd.byte);
      const before = this.dropUnfinished();
      this.push(line.subarray(0, otherEnd.provenAt));
      return otherEnd.provenAt - before;
    }
    this.#write(part);
    if (end >= 0 && window[end] !== LINE_FEED) this.#write(ADDED_LINE_FEED);
    return part.length;
  }

  #write(bytes: Buffer): number {
    this.#parser.write(bytes);
    const lineEnd = bytes.lastIndexOf(LINE_FEED);
    this.#pendingBytes = lineEnd < 0 ? this.#pendingBytes + bytes.length : bytes.length - lineEnd - 1;
    return bytes.length;
  }

  #endIn(window: Buffer): number {
    return this.endsAtLineFeeds
      ? window.indexOf(LINE_FEED)
      : window.findIndex((byte) => this.#ends?.has(byte) === true);
  }

  #discard(window: Buffer): number {
    const lineEnd = this.#endIn(window);
    const used = lineEnd < 0 ? window.length : lineEnd + 1;
    this.#pendingBytes += used;
    if (lineEnd >= 0) this.#reader.tooLong(this.dropUnfinished());
    return used;
  }
}

/** The first of the other line ends to come often enough in an unfinished line, and how far in that was. */
function otherEndIn(text: string): { byte: number; provenAt: number } | undefined {
  const counts = OTHER_ENDS.map(() => 0);
  for (let at = 0; at < text.length; at++) {
    const kind = OTHER_END_BYTES.indexOf(text.charCodeAt(at));
    if (kind >= 0 && text.startsWith(OTHER_ENDS[kind], at) && ++counts[kind] === ENDS_TO_BELIEVE)
      return { byte: OTHER_END_BYTES[kind], provenAt: at + OTHER_ENDS[kind].length };
  }
  return undefined;
}
