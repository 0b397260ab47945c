import { exclusions } from "../../storage/annotations.ts";
import { openSession } from "../../storage/session-reader.ts";
import type { DatedAnnotation } from "../../storage/session-types.ts";

export { annotate, annotationSchema } from "../../storage/annotations.ts";

/** What people have added to a session, as it now stands. */
export interface SessionNotes {
  notes: Extract<DatedAnnotation, { kind: "note" }>[];
  excluded: [run: number, reason: string][];
}

export async function readSessionNotes(path: string, revision?: number): Promise<SessionNotes> {
  const annotations = await (await openSession(path)).annotations(revision);
  return {
    notes: annotations.filter((annotation) => annotation.kind === "note"),
    excluded: [...exclusions(annotations)],
  };
}
