import { randomUUID } from "node:crypto";
import { existsSync } from "node:fs";
import { readdir } from "node:fs/promises";
import { join } from "node:path";

/** The files of a session's folder. docs/sessions.md describes each. */
export const FILES = {
  manifest: "manifest.json",
  journal: "journal.bin",
  original: "original.bin",
  health: "health.jsonl",
  annotations: "annotations.jsonl",
  recording: "recording.lock",
} as const;

/** The revision that is made while recording. */
export const LIVE_REVISION = 1;

export const resultsFile = (revision: number) => `results-${revision}.jsonl`;
export const revisionFile = (revision: number) => `revision-${revision}.json`;

/** An imported file that is read in another way has other samples. Their name is unique, so that copies can be merged. */
export const newJournalFile = () => `journal-${randomUUID().slice(0, 8)}.bin`;
export const JOURNAL_OF_READING = /^journal-[0-9a-f]{8}\.bin$/;

/** Holds what can be made again from the rest, and what concerns this machine alone. */
export const cacheDir = (sessionDir: string) => join(sessionDir, "cache");

export function isSessionFolder(path: string): boolean {
  return existsSync(join(path, FILES.manifest)) && existsSync(join(path, FILES.journal));
}

export function isSessionPart(name: string): boolean {
  return (
    Object.values<string>(FILES).includes(name) ||
    JOURNAL_OF_READING.test(name) ||
    /^(results-\d{1,6}\.jsonl|revision-\d{1,6}\.json)$/.test(name)
  );
}

/** In rising order. A later revision counts once its description is there, which is written last. */
export async function revisionNumbers(sessionDir: string): Promise<number[]> {
  const later = (await readdir(sessionDir))
    .map((name) => Number(/^revision-([1-9]\d{0,5})\.json$/.exec(name)?.[1]))
    .filter((revision) => revision > LIVE_REVISION);
  return [LIVE_REVISION, ...later.sort((a, b) => a - b)];
}

export async function latestRevision(sessionDir: string): Promise<number> {
  return Math.max(...(await revisionNumbers(sessionDir)));
}
