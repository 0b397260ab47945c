// Copies of one session may sit on several PCs, and all of them write to the same points. So a copy first asks what
// the database holds, and never takes back what it has not heard of.
import { z } from "zod";
import { identificationSchema } from "../../rig/identification-schema.ts";
import { parseJson } from "../files.ts";
import type { DatedAnnotation } from "../session-types.ts";
import type { Row } from "./answer.ts";
import { MEASUREMENT, standingFrom, type Standing } from "./schema.ts";
import type { InfluxServer, Span } from "./server.ts";

/** Undefined where there is none, or it cannot be read. */
export const storedIdentification = z
  .string()
  .transform(parseJson)
  .pipe(identificationSchema)
  .optional()
  .catch(undefined);

const markSchema = z.object({
  session: z.string(),
  revision: z.coerce.number(),
  run: z.coerce.number().int().min(1).optional().catch(undefined),
  entry: z.string().nullish(),
  superseded: z.boolean().nullish(),
  kept: z.boolean().nullish(),
  notes_json: z.string().transform(parseJson).pipe(z.array(z.string())),
  excluded_because: z.string().nullish(),
  decided_ms: z.number().nullish(),
  identification_json: storedIdentification,
});

/** What one point says of a run, or without `run` of the session. */
export type Mark = z.output<typeof markSchema>;

const marksOf = (rows: Row[]) => rows.flatMap((row) => markSchema.safeParse(row).data ?? []);

/** Every annotation's point, and the point of each run of which something has been said. */
export async function readMarks(server: InfluxServer, condition: string, span: Span): Promise<Mark[]> {
  const rows = await server.select({
    columns: `kept, superseded, notes_json, excluded_because, decided_ms, identification_json, "entry"`,
    from: [MEASUREMENT.run, MEASUREMENT.annotation],
    where: `${condition} AND (decided_ms > 0 OR notes_json != '[]')`,
    groupBy: ["session", "revision", "run"],
    span,
  });
  return marksOf(rows);
}

/** The points that describe the revisions of a session. */
export async function readDescriptions(server: InfluxServer, condition: string, span: Span): Promise<Mark[]> {
  const rows = await server.select({
    columns: "superseded, notes_json, decided_ms, identification_json",
    from: [MEASUREMENT.session],
    where: condition,
    groupBy: ["session", "revision"],
    span,
  });
  return marksOf(rows);
}

export const standingIn = ({
  notes_json,
  excluded_because,
  decided_ms,
  identification_json,
}: Mark): Standing => ({
  notes: notes_json,
  excludedBecause: excluded_because || undefined,
  decidedMs: decided_ms ?? undefined,
  ...(decided_ms && identification_json && { identification: identification_json }),
});

/** The notes of both, and the later decision. */
function combined(first: Standing, second: Standing): Standing {
  const later = (first.decidedMs ?? -Infinity) > (second.decidedMs ?? -Infinity) ? first : second;
  return { ...later, notes: [...first.notes, ...second.notes.filter((note) => !first.notes.includes(note))] };
}

/**
 * What the marks of one revision come to, by run. A run's own point may be any version of itself on InfluxDB 3, but the
 * annotations' points are only ever added to, so the latest decision is among them.
 */
export function standingsOf(marks: Mark[]): Map<number | undefined, Standing> {
  const standings = new Map<number | undefined, Standing>();
  for (const mark of marks.toSorted((a, b) => Number(Boolean(a.entry)) - Number(Boolean(b.entry)))) {
    standings.set(mark.run, combined(standings.get(mark.run) ?? { notes: [] }, standingIn(mark)));
  }
  return standings;
}

/** Of a run, or of the session: the notes of every copy, and the latest decision to exclude or include it. */
export function standingOf(own: DatedAnnotation[], held: Standing = { notes: [] }): Standing {
  return combined(held, standingFrom(own));
}
