import { join } from "node:path";
import { z } from "zod";
import { identified, type Provenance } from "../core/identification.ts";
import { RigError } from "../core/rig-error.ts";
import { parseValue } from "../core/yaml-text.ts";
import { identificationFields } from "../rig/identification-schema.ts";
import type { RunResult } from "../runs/kinds.ts";
import { appendChecked, readChecked } from "./checked-lines.ts";
import { announceChange } from "./session-changes.ts";
import { FILES, isSessionFolder, latestRevision } from "./session-layout.ts";
import type { Annotation, DatedAnnotation, Manifest, Session } from "./session-types.ts";

const run = z.int().min(1);
const text = z.string().trim().min(1, "must not be empty").max(4000, "must have at most 4000 characters");

export const annotationSchema: z.ZodType<Annotation> = z.discriminatedUnion("kind", [
  z.object({ kind: z.literal("note"), text, run: run.optional() }),
  z.object({
    kind: z.literal("exclude"),
    run,
    reason: text.regex(/^[^\p{Cc}\p{Cs}]*$/u, "must be one line"),
  }),
  z.object({ kind: z.literal("include"), run }),
  z.object({ kind: z.literal("identify"), ...identificationFields, reason: text.optional() }),
]);

/** `revision` is the one whose run numbers the writer saw. An entry that came from another copy brings its `rankMs`. */
type StoredAnnotation = DatedAnnotation & { revision: number; rankMs?: number };

/** Within what a date can hold. */
const rankMs = z.int().min(0).max(8e15);
const storedSchema = annotationSchema.and(
  z.object({ at: z.string(), revision: z.int().min(1), rankMs: rankMs.optional() }),
);

export const isStoredAnnotation = (value: unknown): value is StoredAnnotation =>
  storedSchema.safeParse(value).success;

/**
 * A session's annotations, oldest first. The rank is the time, but one that is made here always outranks those that
 * were here before it, so a clock that is set back, or a colleague's that runs fast, cannot undo a later decision.
 */
async function rankedAnnotations(dir: string): Promise<(StoredAnnotation & { rankMs: number })[]> {
  let highestMs = 0;
  const ranked = (await readChecked(join(dir, FILES.annotations), isStoredAnnotation)).map((entry) => {
    const rankMs = entry.rankMs ?? Math.max(Date.parse(entry.at) || 0, highestMs + 1);
    highestMs = Math.max(highestMs, rankMs);
    return { ...entry, rankMs };
  });
  return ranked.sort((a, b) => a.rankMs - b.rankMs);
}

/** Adds a note or a correction, or excludes or includes a run of the latest revision. The session may still be recording. */
export async function annotate(dir: string, annotation: Annotation): Promise<void> {
  const checked = parseValue(annotation, annotationSchema, "The note");
  if (!isSessionFolder(dir)) {
    throw new RigError("session-not-found", "There is no such session. Choose one from the list.");
  }
  const revision = await latestRevision(dir);
  const stored: StoredAnnotation = { ...checked, at: new Date().toISOString(), revision };
  await appendChecked(join(dir, FILES.annotations), [stored]);
  announceChange();
}

/** No session has it, so an entry whose revision is gone is never taken for another revision's. */
const LOST_REVISION = Number.MAX_SAFE_INTEGER;

/** Adds the annotations that only another copy has, and gives their count. `revisions` maps its numbers to those here. */
export async function mergeAnnotations(
  dir: string,
  otherDir: string,
  revisions: Map<number, number>,
): Promise<number> {
  const keyOf = (entry: StoredAnnotation) => JSON.stringify([entry.at, annotationSchema.parse(entry)]);
  const known = new Set((await rankedAnnotations(dir)).map(keyOf));
  const added = (await rankedAnnotations(otherDir))
    .filter((entry) => !known.has(keyOf(entry)))
    .map((entry) => ({ ...entry, revision: revisions.get(entry.revision) ?? LOST_REVISION }));
  if (added.length > 0) await appendChecked(join(dir, FILES.annotations), added);
  return added.length;
}

/** The run among `results` that is the same event as `original`: the one that shares most of its time. */
function sameRun(original: RunResult | undefined, results: RunResult[]): number | undefined {
  if (!original) return undefined;
  const sharedS = ({ startS, endS }: RunResult) =>
    Math.min(endS, original.endS) - Math.max(startS, original.startS);
  const distance = ({ run }: RunResult) => Math.abs(run - original.run);
  const overlapping = results.filter((result) => sharedS(result) > 0);
  return overlapping.sort((a, b) => sharedS(b) - sharedS(a) || distance(a) - distance(b)).at(0)?.run;
}

/** A new analysis may find more or fewer runs, so an annotation follows its run by time, not by number. */
export async function readAnnotations(session: Session, revision: number): Promise<DatedAnnotation[]> {
  const known = new Map<number, RunResult[]>();
  const resultsOf = async (wanted: number) => {
    const results = known.get(wanted) ?? (await session.results(wanted).catch(() => []));
    known.set(wanted, results);
    return results;
  };
  const annotations: DatedAnnotation[] = [];
  for (const { revision: seen, rankMs, ...entry } of await rankedAnnotations(session.dir)) {
    // Copies that meet in InfluxDB go by a decision's time.
    if (entry.kind !== "note") entry.at = new Date(rankMs).toISOString();
    if (entry.kind === "identify" || entry.run === undefined || seen === revision) {
      annotations.push(entry);
      continue;
    }
    const original = (await resultsOf(seen)).find((result) => result.run === entry.run);
    const run = sameRun(original, await resultsOf(revision));
    if (run !== undefined) annotations.push({ ...entry, run });
    else if (entry.kind === "note") annotations.push({ ...entry, run: undefined });
  }
  return annotations;
}

/** The reason for each run that stands excluded, by run number. */
export function exclusions(annotations: Annotation[]): Map<number, string> {
  const reasons = new Map<number, string>();
  for (const annotation of annotations) {
    if (annotation.kind === "exclude") reasons.set(annotation.run, annotation.reason);
    if (annotation.kind === "include") reasons.delete(annotation.run);
  }
  return reasons;
}

/** Which part a session tested, as last corrected, and when and by whom. */
export function provenanceOf(manifest: Manifest, annotations: Annotation[]): Provenance {
  const corrected = annotations.findLast((entry) => entry.kind === "identify");
  return { ...identified(corrected ?? manifest), date: manifest.startedAt, operator: manifest.operator };
}

export const sessionProvenance = async (session: Session) =>
  provenanceOf(session.manifest, await session.annotations());

/** The results of a revision, the latest by default, without the excluded runs. */
export async function keptResults(session: Session, revision?: number): Promise<RunResult[]> {
  const excluded = exclusions(await session.annotations(revision));
  return (await session.results(revision)).filter(({ run }) => !excluded.has(run));
}

/** The latest results, the excluded ones with their reason. */
export async function markedResults(session: Session): Promise<RunResult[]> {
  const reasons = exclusions(await session.annotations());
  return (await session.results()).map((result) => ({ ...result, excludedBecause: reasons.get(result.run) }));
}
