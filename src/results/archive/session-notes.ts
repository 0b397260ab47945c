import { exclusions } from "../../storage/annotations.ts";
import { openSession } from "../../storage/session-reader.ts";
import type { DatedAnnotation } from "../../storage/session-types.ts";

export { annotate, annotationSchema } from "../../storage/annotations.ts";

/** What people have added to a session, as it now stands. */
export interface SessionNotes {
  notes: Extract<DatedAnnotation, { kind: "note" }>[];
  excluded: [run: number, reason: string][];
  /** Of its serial number and factors, oldest first. Absent where there is none. */
  corrections?: Extract<DatedAnnotation, { kind: "identify" }>[];
}

export async function readSessionNotes(path: string, revision?: number): Promise<SessionNotes> {
  const annotations = await (await openSession(path)).annotations(revision);
  const corrections = annotations.filter((annotation) => annotation.kind === "identify");
  return {
    notes: annotations.filter((annotation) => annotation.kind === "note"),
    excluded: [...exclusions(annotations)],
    ...(corrections.length > 0 && { corrections }),
  };
}
