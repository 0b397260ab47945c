import { isUtf8 } from "node:buffer";
import { createHash, randomUUID } from "node:crypto";
import { createReadStream } from "node:fs";
import { open, readFile, rm, stat } from "node:fs/promises";
import { pipeline } from "node:stream/promises";
import { renameWithRetry } from "../core/rename.ts";
import { codeOf, fileError } from "../core/rig-error.ts";

/** Replaces a file so that a reader, or a crash, finds either the old content or the new. */
export async function writeWhole(path: string, content: string | Uint8Array): Promise<void> {
  const draft = `${path}.${randomUUID().slice(0, 8)}.tmp`;
  try {
    const file = await open(draft, "wx");
    try {
      await file.writeFile(content);
      await file.datasync();
    } finally {
      await file.close();
    }
    await renameWithRetry(draft, path);
  } catch (error) {
    await rm(draft, { force: true }).catch(() => undefined);
    throw fileError("write", path, error);
  }
}

export function writeJson(path: string, value: unknown): Promise<void> {
  return writeWhole(path, `${JSON.stringify(value, null, 2)}\n`);
}

/** Undefined if the text is not JSON. */
export function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

/** Undefined if the file is missing or is not JSON in UTF-8. A byte-order mark does no harm. */
export async function readJson(path: string): Promise<unknown> {
  const bytes = await unlessMissing(path, readFile(path));
  return bytes && isUtf8(bytes) ? parseJson(new TextDecoder().decode(bytes)) : undefined;
}

/** What `reading` gives, or undefined if there is no such file. */
export async function unlessMissing<Value>(
  path: string,
  reading: Promise<Value>,
): Promise<Value | undefined> {
  try {
    return await reading;
  } catch (error) {
    if (codeOf(error) === "ENOENT") return undefined;
    throw fileError("read", path, error);
  }
}

/** In bytes; zero for a missing file. */
export async function sizeOf(path: string): Promise<number> {
  return (await unlessMissing(path, stat(path)))?.size ?? 0;
}

export async function sha256OfFile(path: string): Promise<string> {
  const hash = createHash("sha256");
  await pipeline(createReadStream(path), hash).catch((error) =>
    Promise.reject(fileError("read", path, error)),
  );
  return hash.digest("hex");
}

/** Makes new entries of a folder survive a power cut. Windows and some network drives cannot, and need not. */
export async function syncFolder(dir: string): Promise<void> {
  const folder = await open(dir, "r").catch(() => undefined);
  await folder?.sync().catch(() => undefined);
  await folder?.close();
}
