import { createWriteStream } from "node:fs";
import { pipeline } from "node:stream/promises";
import { fileError } from "../../core/rig-error.ts";

type Part = string | Uint8Array;

/**
 * Writes parts as they come, to a file or else to standard output, and waits for a slow reader.
 * The file is not touched until the first part is ready, so a refusal leaves it as it was.
 */
export async function writeParts(parts: AsyncIterable<Part> | Iterable<Part>, path?: string): Promise<void> {
  const source = (async function* () {
    yield* parts;
  })();
  const first = await source.next();
  async function* all() {
    if (!first.done) yield first.value;
    yield* source;
  }
  if (path === undefined) return pipeline(all, process.stdout, { end: false });
  try {
    await pipeline(all, createWriteStream(path));
  } catch (error) {
    throw error instanceof Error && "syscall" in error ? fileError("write", path, error) : error;
  }
}
