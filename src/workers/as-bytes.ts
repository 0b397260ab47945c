// Runs on a worker thread. What it gives is bytes, which pass to the main thread and on to a socket without being read.
import { randomUUID } from "node:crypto";
import { runExport, type Target } from "./run-export.ts";

/** Large enough that passing it costs little, and small enough to stop soon when nobody waits any more. */
const PIECE_BYTES = 256 * 1024;

type Part = string | Uint8Array;

const streams = new Map<string, AsyncGenerator<Uint8Array, undefined>>();

export async function asJson(target: Target): Promise<Uint8Array> {
  return new TextEncoder().encode(JSON.stringify(await runExport(target)));
}

async function* piecesOf(target: Target): AsyncGenerator<Uint8Array, undefined> {
  const content = (await runExport(target)) as Part | AsyncIterable<Part>;
  let parts: Uint8Array[] = [];
  let length = 0;
  for await (const part of typeof content === "string" || content instanceof Uint8Array
    ? [content]
    : content) {
    const bytes = typeof part === "string" ? Buffer.from(part) : part;
    parts.push(bytes);
    length += bytes.length;
    if (length < PIECE_BYTES) continue;
    yield Buffer.concat(parts);
    [parts, length] = [[], 0];
  }
  if (length > 0) yield Buffer.concat(parts);
}

export function openStream(target: Target): string {
  const stream = randomUUID();
  streams.set(stream, piecesOf(target));
  return stream;
}

/** Undefined at the end. */
export async function nextPiece(stream: string): Promise<Uint8Array | undefined> {
  const pieces = streams.get(stream);
  if (!pieces) throw new Error("The worker thread ended in the middle of a download.");
  return (await pieces.next()).value;
}

export async function closeStream(stream: string): Promise<void> {
  const pieces = streams.get(stream);
  streams.delete(stream);
  await pieces?.return(undefined);
}
