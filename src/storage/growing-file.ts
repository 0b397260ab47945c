// Of two copies of a file that is only ever appended to, the shorter is the beginning of the longer.
import { createReadStream, createWriteStream } from "node:fs";
import { appendFile } from "node:fs/promises";
import { pipeline } from "node:stream/promises";
import { crc32 } from "node:zlib";
import { sizeOf } from "./files.ts";

async function checksum(path: string, bytes: number): Promise<number> {
  let sum = 0;
  for await (const chunk of createReadStream(path, { end: bytes - 1 })) sum = crc32(chunk as Buffer, sum);
  return sum;
}

/** Whether the two agree as far as the shorter goes. A missing file is empty. */
export async function beginAlike(first: string, second: string): Promise<boolean> {
  const bytes = Math.min(await sizeOf(first), await sizeOf(second));
  return bytes === 0 || (await checksum(first, bytes)) === (await checksum(second, bytes));
}

/** Adds what `longer` holds beyond the end of `path`. Each byte goes to its own place, so doing it twice does no harm. */
export async function catchUp(path: string, longer: string): Promise<void> {
  const start = await sizeOf(path);
  if ((await sizeOf(longer)) <= start) return;
  await appendFile(path, "");
  await pipeline(
    createReadStream(longer, { start }),
    createWriteStream(path, { flags: "r+", start, flush: true }),
  );
}
