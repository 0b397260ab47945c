import { createHash, randomUUID } from "node:crypto";
import { readdir, rm, stat } from "node:fs/promises";
import { join } from "node:path";
import { VERSION } from "../../core/package-files.ts";
import { renameWithRetry } from "../../core/rename.ts";
import { fileError } from "../../core/rig-error.ts";
import { readJson, sizeOf } from "../../storage/files.ts";
import { FILES } from "../../storage/session-layout.ts";
import type { Revision, Session } from "../../storage/session-types.ts";
import { buildIndex, OUTLINE_FILE, type Outline } from "./build-index.ts";

/** Raised when an index gains a file or a field, or a journal is read otherwise, so that older ones are made again. */
const LAYOUT = 4;
/** An index takes eight bytes for every value, so only those of the sessions last opened are kept. */
const KEPT_INDEXES = 4;
/** A draft that is older than this was left by a crash. */
const DRAFT_LIFE_MS = 3600_000;

/** A session's samples, laid out for seeking. */
export interface SampleIndex {
  dir: string;
  outline: Outline;
}

const building = new Map<string, Promise<SampleIndex>>();

async function readIndex(dir: string): Promise<SampleIndex | undefined> {
  const outline = (await readJson(join(dir, OUTLINE_FILE))) as Outline | undefined;
  return outline && { dir, outline };
}

/** The names in the cache, newest first. */
async function cached(cacheDir: string): Promise<{ name: string; ageMs: number }[]> {
  const entries = [];
  for (const name of await readdir(cacheDir).catch(() => [])) {
    const found = await stat(join(cacheDir, name)).catch(() => undefined);
    if (found) entries.push({ name, ageMs: Date.now() - found.mtimeMs });
  }
  return entries.sort((a, b) => a.ageMs - b.ageMs);
}

const remove = (dir: string) => rm(dir, { recursive: true, force: true }).catch(() => undefined);

async function prune(cacheDir: string): Promise<void> {
  let indexes = 0;
  for (const { name, ageMs } of await cached(cacheDir)) {
    const isSurplus = name.startsWith("draft-") ? ageMs > DRAFT_LIFE_MS : ++indexes > KEPT_INDEXES;
    if (isSurplus) await remove(join(cacheDir, name));
  }
}

async function build(
  session: Session,
  revision: Revision,
  cacheDir: string,
  dir: string,
): Promise<SampleIndex> {
  const draft = join(cacheDir, `draft-${randomUUID()}`);
  try {
    await buildIndex(session.dir, revision, draft);
    const outline = (await readJson(join(draft, OUTLINE_FILE))) as Outline;
    // It fails if another thread or process has made the same index meanwhile, which serves as well.
    await renameWithRetry(draft, dir).catch(async (error: unknown) => {
      if (!(await readIndex(dir))) throw fileError("write", dir, error);
    });
    await prune(cacheDir);
    return { dir, outline };
  } finally {
    await remove(draft);
  }
}

/**
 * The index of a session under one revision's calibration, made if need be. A session that is still recording outgrows its
 * index; only `upToDate` pays for a new one, so that zooming never does.
 */
export async function sampleIndex(
  dataDir: string,
  session: Session,
  revision: Revision,
  { upToDate = false } = {},
): Promise<SampleIndex> {
  const cacheDir = join(dataDir, ".samples");
  const key = createHash("sha256")
    .update(JSON.stringify([VERSION, LAYOUT, session.manifest.id, revision.rig, revision.reading?.journal]))
    .digest("hex")
    .slice(0, 16);
  const dir = join(cacheDir, `${key}-${await sizeOf(join(session.dir, FILES.journal))}`);
  const earlier = upToDate ? undefined : (await cached(cacheDir)).find(({ name }) => name.startsWith(key));
  const found = (await readIndex(dir)) ?? (earlier && (await readIndex(join(cacheDir, earlier.name))));
  if (found) return found;

  const made =
    building.get(dir) ?? build(session, revision, cacheDir, dir).finally(() => building.delete(dir));
  building.set(dir, made);
  return made;
}
