// An acknowledgement says what the database held then. It may since have been dropped, or restored from a backup.
import { isDeepStrictEqual } from "node:util";
import { pointsKey, type Sent } from "./ledger.ts";
import { MEASUREMENT, ofSession } from "./schema.ts";
import type { InfluxServer, Span } from "./server.ts";
import { readDescriptions, readMarks, standingIn, standingsOf, type Mark } from "./standings.ts";

/** `marks` means that only notes and exclusions need sending again. */
export type Lack = "points" | "marks";

export interface Audited {
  sessionId: string;
  startMs: number;
  sent: Sent;
}

/** From the session's start to the last point that is known, with room for the rounding of times. */
export function spanOf({ startMs, sent }: Audited, lastMs = startMs): Span {
  return { fromMs: startMs - 1000, toMs: Math.max(sent.lastPointMs ?? startMs, lastMs) + 1000 };
}

/** Another copy of the session may have sent later runs. They lie outside the span, so they hide no loss. */
async function holdsRuns(server: InfluxServer, audited: Audited): Promise<boolean> {
  const expected = Object.entries(audited.sent.points);
  if (expected.length === 0) return true;
  const rows = await server.select({
    columns: "count(kept)",
    from: [...new Set(expected.map(([key]) => key.split(" ")[0]))],
    where: ofSession(audited.sessionId),
    groupBy: ["revision"],
    span: spanOf(audited),
  });
  const held = new Map<string, number>();
  for (const { measurement, revision, count } of rows) {
    const key = pointsKey(String(measurement), Number(revision));
    held.set(key, (held.get(key) ?? 0) + Number(count));
  }
  return expected.every(([key, count]) => (held.get(key) ?? 0) >= count);
}

/** A long series is written in order, so a backup that lacks any of it lacks its last point. */
async function holdsEnds(server: InfluxServer, { sessionId, sent }: Audited): Promise<boolean> {
  const ends = [
    { measurement: MEASUREMENT.link, columns: "samples", atMs: sent.lastLinkMs },
    { measurement: MEASUREMENT.waveform, columns: '"value"', atMs: sent.lastWaveformMs },
  ];
  for (const { measurement, columns, atMs } of ends) {
    if (atMs === undefined) continue;
    const span = { fromMs: atMs, toMs: atMs + 1 };
    const rows = await server.select({ columns, from: [measurement], where: ofSession(sessionId), span });
    if (rows.length === 0) return false;
  }
  return true;
}

/** Whether the fields that queries filter on agree with the annotations that this copy sent. */
function showsAnnotations(marks: Mark[], entries: Set<string>): boolean {
  const standings = standingsOf(marks);
  const own = marks.filter(({ entry }) => entry && entries.has(entry));
  return own.every(({ run }) => {
    const point = marks.find((mark) => mark.run === run && !mark.entry);
    const wanted = standings.get(run);
    if (!point || !wanted) return false;
    const shown = standingIn(point);
    const isKept = run !== undefined && !point.superseded && wanted.excludedBecause === undefined;
    return isDeepStrictEqual(shown, wanted) && isKept === Boolean(point.kept);
  });
}

/** What the database lacks of all that it stored of one session. Rejects if it cannot be read. */
export async function audit(server: InfluxServer, audited: Audited): Promise<Lack | undefined> {
  const { sessionId, sent } = audited;
  const span = spanOf(audited);
  // A refused point leaves the earlier version of itself, however often it is sent.
  const expectsOverwrites = server.overwrites && sent.rejected === 0;
  const descriptions = await readDescriptions(server, ofSession(sessionId), span);
  const isDescribed = (revision: number) =>
    descriptions.some(
      (mark) =>
        mark.revision === revision && (!expectsOverwrites || revision === sent.revision || mark.superseded),
    );
  if (!sent.revisions.every(isDescribed)) return "points";
  if (!(await holdsRuns(server, audited)) || !(await holdsEnds(server, audited))) return "points";
  if (sent.entries.length === 0) return undefined;

  const marks = await readMarks(server, ofSession(sessionId, sent.revision), span);
  const held = new Set(marks.map(({ entry }) => entry));
  if (!sent.entries.every((entry) => held.has(entry))) return "marks";
  const described = descriptions.filter(({ revision }) => revision === sent.revision);
  return expectsOverwrites && !showsAnnotations([...described, ...marks], new Set(sent.entries))
    ? "marks"
    : undefined;
}
