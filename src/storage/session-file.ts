// A session as one file: its folder as a gzipped tar, which any archiver opens too.
import { createReadStream, createWriteStream, rmSync } from "node:fs";
import { mkdtemp, readdir, stat, statfs } from "node:fs/promises";
import { tmpdir } from "node:os";
import { basename, join, resolve } from "node:path";
import { pipeline as pipe, Readable } from "node:stream";
import { pipeline } from "node:stream/promises";
import { createGunzip, createGzip } from "node:zlib";
import tar from "tar-stream";
import { phrase } from "../core/phrase.ts";
import { codeOf, fileError, RigError } from "../core/rig-error.ts";
import { COPY_MARK, copyMark } from "./copy-mark.ts";
import { makeDraft, removeDeadDrafts } from "./drafts.ts";
import { sizeOf } from "./files.ts";
import { sessionState } from "./recording-lock.ts";
import { FILES, isSessionFolder, isSessionPart } from "./session-layout.ts";

export const SESSION_FILE_ENDING = ".rigscope";

export const isSessionFileName = (path: string) => path.toLowerCase().endsWith(SESSION_FILE_ENDING);

const travels = (name: string) => isSessionPart(name) || name === COPY_MARK;

/** Each file goes in at the length it has now, so a session that is still recording can be packed. */
async function addEntries(archive: tar.Pack, dir: string): Promise<void> {
  // The state is read first: a session that ends while it is being packed has still not been packed whole.
  const state = await sessionState(dir);
  if (state === "recording") archive.entry({ name: COPY_MARK }, copyMark(new Date()));
  const names = (await readdir(dir)).filter((name) => travels(name) && name !== FILES.recording).sort();
  const sizes = await Promise.all(names.map((name) => sizeOf(join(dir, name))));
  for (const [index, name] of names.entries()) {
    const size = sizes[index];
    const content = size === 0 ? Readable.from([]) : createReadStream(join(dir, name), { end: size - 1 });
    await pipeline(content, archive.entry({ name, size }));
  }
  // A lock that names no holder marks a session as interrupted.
  if (state === "interrupted") archive.entry({ name: FILES.recording }, "");
  archive.finalize();
}

/** The bytes of a session's file, in bounded memory. A failure comes out of the iteration. */
export function packSession(dir: string): AsyncIterable<Buffer> {
  const archive = tar.pack();
  addEntries(archive, dir).catch((error: Error) => archive.destroy(error));
  return pipe(archive, createGzip(), () => undefined);
}

async function extract(archive: tar.Extract, dir: string): Promise<void> {
  for await (const entry of archive) {
    const { type, size = 0 } = entry.header;
    // Only the names of the layout are ever written, so no entry can lead out of the folder.
    const name = basename(entry.header.name);
    if (type !== "file" || !travels(name)) {
      entry.resume();
      continue;
    }
    const { bavail, bsize } = await statfs(dir);
    if (size > bavail * bsize) {
      throw new RigError(
        "disk-too-small",
        phrase`The session does not fit in ${{ path: dir }}. Free some space on that disk.`,
      );
    }
    await pipeline(entry, createWriteStream(join(dir, name), { flush: true }));
  }
}

/** Unpacks a session's file into an empty folder. */
export async function unpackSession(file: string, dir: string): Promise<void> {
  const archive = tar.extract();
  const notWhole = (cause?: unknown) =>
    new RigError(
      "session-damaged",
      `${basename(file)} is not a whole session file. Ask for it to be sent again.`,
      { cause },
    );
  try {
    await Promise.all([pipeline(createReadStream(file), createGunzip(), archive), extract(archive, dir)]);
  } catch (error) {
    const isOfDisk = error instanceof RigError || /^E[A-Z]+$/.test(codeOf(error) ?? "");
    throw isOfDisk ? fileError("read", file, error) : notWhole(error);
  } finally {
    archive.destroy();
  }
  if (!isSessionFolder(dir)) throw notWhole();
}

const SCRATCH_PREFIX = "rigscope-unpacked-";

const copies = new Map<string, Promise<string>>();
let scratch: Promise<string> | undefined;

async function makeScratch(): Promise<string> {
  await removeDeadDrafts(tmpdir(), SCRATCH_PREFIX);
  const dir = await makeDraft(tmpdir(), SCRATCH_PREFIX);
  process.once("exit", () => rmSync(dir, { recursive: true, force: true }));
  return dir;
}

async function unpackCopy(file: string): Promise<string> {
  const dir = await mkdtemp(join(await (scratch ??= makeScratch()), "session-"));
  await unpackSession(file, dir);
  return dir;
}

/** The folder of a session's file, unpacked once and removed when the process ends, or after a kill by the next. */
export async function temporaryCopy(file: string): Promise<string> {
  const { size, mtimeMs } = await stat(file);
  const key = `${resolve(file)} ${size} ${mtimeMs}`;
  const copy = copies.get(key) ?? unpackCopy(file);
  copies.set(key, copy);
  return copy;
}
