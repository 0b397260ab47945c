import { crc32 } from "node:zlib";
import { SaxesParser } from "saxes";
import { fromBufferPromise, type Entry, type ZipFile } from "yauzl";
import { checkSize, checkVariableCount } from "../table/limits.ts";

/** The parser holds the open elements and the text since the last tag. No spreadsheet comes near either limit. */
const MAX_DEPTH = 100;
const MAX_UNTAGGED_BYTES = 2e6;
const PIECE_BYTES = 65_536;

export type Attributes = Record<string, string | undefined>;

/** Elements are named without their namespace prefix. */
export interface XmlListener {
  open?(name: string, attributes: Attributes): void;
  /** `text` is what the element holds after its last child. */
  close?(name: string, text: string): void;
}

export const localName = (name: string) => name.slice(name.indexOf(":") + 1);

function decoderFor(start: Buffer) {
  const mark = (start[0] << 8) | start[1];
  return new TextDecoder(mark === 0xfffe ? "utf-16le" : mark === 0xfeff ? "utf-16be" : "utf-8");
}

/** Parses XML as it comes, and gives the checksum of its bytes. */
async function parseXml(chunks: AsyncIterable<Buffer>, listener: XmlListener): Promise<number> {
  const parser = new SaxesParser({ position: false, xmlns: false });
  let depth = 0;
  let text = "";
  let untaggedBytes = 0;
  parser.on("opentag", ({ name, attributes }) => {
    if (++depth > MAX_DEPTH) throw new Error("its XML is nested too deeply");
    text = "";
    untaggedBytes = 0;
    listener.open?.(localName(name), attributes);
  });
  parser.on("text", (more) => (text += more));
  parser.on("cdata", (more) => (text += more));
  parser.on("closetag", ({ name }) => {
    depth--;
    listener.close?.(localName(name), text);
    text = "";
  });

  let decoder: ReturnType<typeof decoderFor> | undefined;
  let checksum = 0;
  for await (const chunk of chunks) {
    checksum = crc32(chunk, checksum);
    decoder ??= decoderFor(chunk);
    // A part that is stored without compression comes as one chunk.
    for (let start = 0; start < chunk.length; start += PIECE_BYTES) {
      const piece = chunk.subarray(start, start + PIECE_BYTES);
      untaggedBytes += piece.length;
      if (untaggedBytes > MAX_UNTAGGED_BYTES) throw new Error("it holds a text too long for any cell");
      parser.write(decoder.decode(piece, { stream: true }));
    }
  }
  parser.close();
  return checksum;
}

/** A zip archive, such as a workbook. A part that is XML is unpacked a piece at a time, and never held whole. */
export class Archive {
  readonly #zip: ZipFile;
  /** NumPy tells `T` from `t`. In a workbook case does not count, so its parts are also found in lower case. */
  readonly #entries = new Map<string, Entry>();
  readonly #inLowerCase = new Map<string, Entry>();
  #unpackedBytes = 0;

  private constructor(zip: ZipFile) {
    this.#zip = zip;
  }

  static async open(bytes: Buffer): Promise<Archive> {
    const archive = new Archive(await fromBufferPromise(bytes));
    for await (const entry of archive.#zip.eachEntry()) {
      checkVariableCount(archive.#entries.set(entry.fileName, entry).size);
      archive.#inLowerCase.set(entry.fileName.toLowerCase(), entry);
    }
    return archive;
  }

  has(part: string): boolean {
    return this.#inLowerCase.has(part.toLowerCase());
  }

  parts(): string[] {
    return [...this.#entries.keys()];
  }

  async #unpack(
    part: string,
    consume: (chunks: AsyncIterable<Buffer>, size: number) => Promise<number>,
  ): Promise<void> {
    const entry = this.#entries.get(part) ?? this.#inLowerCase.get(part.toLowerCase());
    if (!entry) throw new Error(`its part ${part} is missing`);
    // yauzl fails a part as soon as it gives more than it declares.
    checkSize((this.#unpackedBytes += entry.uncompressedSize));
    const checksum = await consume(await this.#zip.openReadStreamPromise(entry), entry.uncompressedSize);
    if (checksum !== entry.crc32) throw new Error(`its part ${part} fails its checksum`);
  }

  read(part: string, listener: XmlListener): Promise<void> {
    return this.#unpack(part, (chunks) => parseXml(chunks, listener));
  }

  async bytes(part: string): Promise<Buffer> {
    let whole = Buffer.alloc(0);
    await this.#unpack(part, async (chunks, size) => {
      whole = Buffer.alloc(size);
      let filled = 0;
      for await (const chunk of chunks) filled += chunk.copy(whole, filled);
      return crc32(whole);
    });
    return whole;
  }
}
