// As much of the POSIX tar format as a flat folder of plain files needs.

import { buffer } from "node:stream/consumers";
const BLOCK_BYTES = 512;
const FIELD = {
  name: 0,
  mode: 100,
  owner: 108,
  size: 124,
  time: 136,
  checksum: 148,
  kind: 156,
  magic: 257,
} as const;
const PLAIN_FILE = "0";

export interface TarEntry {
  /** ASCII, of at most 100 characters. */
  name: string;
  size: number;
  /** Exactly `size` bytes. When reading, what is not taken is passed over. */
  content: AsyncIterable<Buffer> | Buffer[];
}

const octal = (value: number, digits: number) => value.toString(8).padStart(digits, "0");
const paddingAfter = (size: number) => (BLOCK_BYTES - (size % BLOCK_BYTES)) % BLOCK_BYTES;

function headerOf({ name, size }: TarEntry): Buffer {
  const header = Buffer.alloc(BLOCK_BYTES);
  header.write(name, FIELD.name);
  header.write("0000644", FIELD.mode);
  header.write(`${octal(0, 7)}\0${octal(0, 7)}`, FIELD.owner);
  header.write(octal(size, 11), FIELD.size);
  header.write(octal(Math.floor(Date.now() / 1000), 11), FIELD.time);
  header.write(PLAIN_FILE, FIELD.kind);
  header.write("ustar\u000000", FIELD.magic);
  header.fill(" ", FIELD.checksum, FIELD.kind);
  header.write(
    `${octal(
      header.reduce((sum, byte) => sum + byte, 0),
      6,
    )}\0`,
    FIELD.checksum,
  );
  return header;
}

export async function* writeTar(entries: AsyncIterable<TarEntry>): AsyncGenerator<Buffer> {
  for await (const entry of entries) {
    yield headerOf(entry);
    yield* entry.content;
    yield Buffer.alloc(paddingAfter(entry.size));
  }
  yield Buffer.alloc(2 * BLOCK_BYTES);
}

async function drain(pieces: AsyncIterator<Buffer>): Promise<void> {
  while (!(await pieces.next()).done);
}

/** The plain files of an archive, in bounded memory. It throws if the archive is malformed or ends early. */
export async function* readTar(archive: AsyncIterable<Buffer>): AsyncGenerator<TarEntry> {
  const chunks = archive[Symbol.asyncIterator]();
  let held: Buffer = Buffer.alloc(0);
  let position = 0;
  async function* upTo(end: number): AsyncGenerator<Buffer> {
    while (position < end) {
      if (held.length === 0) {
        const next = await chunks.next();
        if (next.done) throw new Error("the archive ends early");
        held = next.value;
      }
      const piece = held.subarray(0, end - position);
      held = held.subarray(piece.length);
      position += piece.length;
      yield piece;
    }
  }

  for (;;) {
    const header = await buffer(upTo(position + BLOCK_BYTES));
    const text = (start: number, end: number) => header.toString("utf8", start, end).split("\0")[0];
    const name = text(FIELD.name, FIELD.mode);
    if (name === "") break;
    const size = parseInt(text(FIELD.size, FIELD.time), 8);
    if (!(size >= 0)) throw new Error("this is not a tar archive");
    const end = position + size;
    if (text(FIELD.kind, FIELD.kind + 1) === PLAIN_FILE) yield { name, size, content: upTo(end) };
    await drain(upTo(end + paddingAfter(size)));
  }
  // Only at its very end does a compressed source check its checksum.
  await drain(chunks);
}
