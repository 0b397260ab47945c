import { existsSync } from "node:fs";
import { join } from "node:path";
import { phrase } from "../core/phrase.ts";
import { RigError } from "../core/rig-error.ts";
import { parseValue } from "../core/yaml-text.ts";
import { readAnnotations } from "./annotations.ts";
import { readChecked } from "./checked-lines.ts";
import { readJson } from "./files.ts";
import { readJournal } from "./journal-reader.ts";
import { sessionState } from "./recording-lock.ts";
import { isSessionFileName, temporaryCopy } from "./session-file.ts";
import {
  FILES,
  isSessionFolder,
  latestRevision,
  LIVE_REVISION,
  resultsFile,
  revisionFile,
  revisionNumbers,
} from "./session-layout.ts";
import type { Manifest, Revision, Session } from "./session-types.ts";
import { isRunResult, manifestSchema, revisionSchema } from "./stored-shapes.ts";

/** Whether `openSession` is the way to read this path. */
export function isSession(path: string): boolean {
  return isSessionFolder(path) || (isSessionFileName(path) && existsSync(path));
}

async function readStored(path: string): Promise<object> {
  const stored = await readJson(path);
  if (typeof stored === "object" && stored !== null) return stored;
  throw new RigError(
    "session-damaged",
    phrase`${{ path }} is not sound JSON in UTF-8. Correct it, or restore it from a copy.`,
  );
}

async function readManifest(dir: string): Promise<Manifest> {
  const path = join(dir, FILES.manifest);
  const stored = await readStored(path);
  if ("version" in stored && typeof stored.version === "number" && stored.version > 3) {
    const message = phrase`${{ path: dir }} has session format ${stored.version}, which this rigscope cannot read. Update rigscope.`;
    throw new RigError("session-too-new", message);
  }
  return parseValue(stored, manifestSchema, path);
}

async function readRevision(dir: string, manifest: Manifest, revision: number): Promise<Revision> {
  if (revision === LIVE_REVISION) {
    const { startedAt, softwareVersion, rig, original, reading } = manifest;
    const reason = original ? "As imported" : "As recorded";
    return { revision, createdAt: original?.importedAt ?? startedAt, softwareVersion, reason, rig, reading };
  }
  const path = join(dir, revisionFile(revision));
  return { ...parseValue(await readStored(path), revisionSchema, path), revision };
}

async function existingRevision(dir: string, wanted?: number): Promise<number> {
  if (wanted === undefined) return latestRevision(dir);
  const revisions = await revisionNumbers(dir);
  if (revisions.includes(wanted)) return wanted;
  throw new RigError(
    "no-revision",
    `This session has no revision ${wanted}. Choose ${revisions.join(" or ")}.`,
  );
}

/** Opens a session's folder or file, whether finished, interrupted or still recording. */
export async function openSession(path: string): Promise<Session> {
  if (!isSession(path)) {
    const cause = existsSync(path) ? "is not a session" : "does not exist";
    throw new RigError(
      "no-session",
      phrase`${{ path }} ${cause}. Name a folder that rigscope recorded, or a session file.`,
    );
  }
  const packed = !isSessionFolder(path);
  const dir = packed ? await temporaryCopy(path) : path;
  const manifest = await readManifest(dir);
  const session: Session = {
    dir,
    manifest,
    packed,
    state: () => sessionState(dir),
    async *records(revision) {
      const read =
        manifest.original && (await readRevision(dir, manifest, await existingRevision(dir, revision)));
      yield* readJournal(join(dir, read?.reading?.journal ?? FILES.journal));
    },
    revisions: async () =>
      Promise.all((await revisionNumbers(dir)).map((revision) => readRevision(dir, manifest, revision))),
    results: async (revision) =>
      readChecked(join(dir, resultsFile(await existingRevision(dir, revision))), isRunResult),
    annotations: async (revision) => readAnnotations(session, await existingRevision(dir, revision)),
  };
  return session;
}
