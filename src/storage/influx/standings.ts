// Copies of one session may sit on several PCs, and all of them write to the same points. So a copy first asks what
// the database holds, and never takes back what it has not heard of.
import { z } from "zod";
import { parseJson } from "../files.ts";
import type { DatedAnnotation } from "../session-types.ts";
import { MEASUREMENT, OF_THIS_SCHEMA, type Standing } from "./schema.ts";
import { quoted, type InfluxServer } from "./server.ts";

/** What the database holds of one revision. A run's standing is under its number, and the session's under `undefined`. */
export interface Held {
  superseded: boolean;
  standings: Map<number | undefined, Standing>;
}

export const NOTHING_HELD: Held = { superseded: false, standings: new Map() };

const rowSchema = z.object({
  run: z.coerce.number().int().min(1).optional().catch(undefined),
  superseded: z.boolean(),
  notes_json: z.string().transform(parseJson).pipe(z.array(z.string())),
  excluded_because: z.string().nullish(),
  decided_ms: z.number().nullish(),
});

export async function readHeld(server: InfluxServer, sessionId: string, revision: number): Promise<Held> {
  const query = `SELECT superseded, notes_json, excluded_because, decided_ms FROM ${MEASUREMENT.session}, ${MEASUREMENT.run}
    WHERE ${OF_THIS_SCHEMA} AND "session" = ${quoted(sessionId)} AND "revision" = '${revision}' GROUP BY "run"`;
  // A token that only writes, or a server without InfluxQL, must not hold the results up.
  const answer = await server.query(query).catch(() => []);
  const rows = answer.flatMap((row) => rowSchema.safeParse(row).data ?? []);
  const standings = rows.map(({ run, notes_json, excluded_because, decided_ms }) => {
    const standing = {
      notes: notes_json,
      excludedBecause: excluded_because || undefined,
      decidedMs: decided_ms ?? undefined,
    };
    return [run, standing] as const;
  });
  return { superseded: rows.some(({ superseded }) => superseded), standings: new Map(standings) };
}

function ownStanding(annotations: DatedAnnotation[]): Standing {
  const decision = annotations.findLast(({ kind }) => kind !== "note");
  return {
    notes: annotations.flatMap((entry) => (entry.kind === "note" ? entry.text : [])),
    excludedBecause: decision?.kind === "exclude" ? decision.reason : undefined,
    decidedMs: decision && Date.parse(decision.at),
  };
}

/** Of a run, or of the session: the notes of every copy, and the latest decision to exclude or include it. */
export function standingOf(run: number | undefined, annotations: DatedAnnotation[], held: Held): Standing {
  const own = ownStanding(annotations.filter((entry) => entry.run === run));
  const theirs = held.standings.get(run);
  if (!theirs) return own;
  const later = (theirs.decidedMs ?? -Infinity) > (own.decidedMs ?? -Infinity) ? theirs : own;
  return { ...later, notes: [...theirs.notes, ...own.notes.filter((note) => !theirs.notes.includes(note))] };
}
