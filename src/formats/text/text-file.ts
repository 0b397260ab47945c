import { isAscii, isUtf8 } from "node:buffer";

export const LF = 10;
export const CR = 13;
/** An instrument may start each line with this, and send no line end. */
const STX = 2;

/** Enough for any real header, and keeps a file with no line ends from being searched again and again. */
const LONGEST_LINE_BYTES = 20_000;

export interface Line {
  text: string;
  /** Where it starts in the file's bytes. */
  offset: number;
}

/** Text kept as bytes, in which digits, separators and line ends are ASCII. Lines are decoded on demand. */
export class TextFile {
  readonly bytes: Buffer;
  private readonly legacy: InstanceType<typeof TextDecoder>;

  /** `codePage` applies to the lines that are not UTF-8. */
  constructor(bytes: Buffer, codePage = "windows-1252") {
    this.bytes = bytes;
    this.legacy = new TextDecoder(codePage);
  }

  /** Where the line that holds `offset` ends. */
  lineEnd(offset: number): number {
    const { bytes } = this;
    let end = offset;
    while (end < bytes.length && bytes[end] !== LF && bytes[end] !== CR && bytes[end] !== STX) end++;
    return end;
  }

  decode(start: number, end: number): string {
    const bytes = this.bytes.subarray(start, Math.min(end, start + LONGEST_LINE_BYTES));
    return isUtf8(bytes) ? bytes.toString() : this.legacy.decode(bytes);
  }

  /** The lines that are not blank, from the one that starts at `offset`. */
  *lines(offset = 0): Generator<Line> {
    while (offset < this.bytes.length) {
      const end = this.lineEnd(offset);
      const text = end > offset ? this.decode(offset, end) : "";
      if (text.trim()) yield { text, offset };
      offset = end + 1;
    }
  }

  head(count: number, offset = 0): Line[] {
    const lines: Line[] = [];
    for (const line of this.lines(offset)) if (lines.push(line) === count) break;
    return lines;
  }

  /** About `count` lines in short runs from all over the file, so that no preamble or quiet start misleads. */
  sample(count: number): string[] {
    const runLength = 6;
    const runs = Math.ceil(count / runLength);
    const texts: string[] = [];
    let next = 0;
    for (let run = 0; run < runs && next < this.bytes.length; run++) {
      const target = Math.floor((run * this.bytes.length) / runs);
      const lines = this.head(runLength, target > next ? this.lineEnd(target) : next);
      texts.push(...lines.map(({ text }) => text));
      next = this.lineEnd(lines.at(-1)?.offset ?? this.bytes.length);
    }
    return texts;
  }

  /** As an editor numbers it. */
  lineNumber(offset: number): number {
    const before = this.bytes.subarray(0, offset);
    const lineEnd = before.includes(LF) ? LF : CR;
    return before.reduce((count, byte) => (byte === lineEnd ? count + 1 : count), 1);
  }

  /** The lines near the start that are in a code page, joined. */
  legacyBytes(): Buffer {
    if (isAscii(this.bytes.subarray(0, LONGEST_LINE_BYTES))) return Buffer.alloc(0);
    const lines = this.head(200).map(({ offset }) => this.bytes.subarray(offset, this.lineEnd(offset) + 1));
    return Buffer.concat(lines.filter((line) => !isUtf8(line))).subarray(0, LONGEST_LINE_BYTES);
  }
}
