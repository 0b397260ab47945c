import { z } from "zod";
import type { Identification } from "../../core/identification.ts";
import { RigError } from "../../core/rig-error.ts";
import { calibrationSchema } from "../../rig/calibration-schema.ts";
import { specimenSchema } from "../../rig/specimen-schema.ts";
import type { ResultSet, RunResult } from "../../runs/kinds.ts";
import { parseJson } from "../files.ts";
import { originalSchema, type Original } from "../original.ts";
import type { Row } from "./answer.ts";
import { unpackResult } from "./packed-result.ts";
import { MEASUREMENT, OF_THIS_SCHEMA, ofSession } from "./schema.ts";
import { ALL_TIME, InfluxServer } from "./server.ts";
import type { InfluxSettings } from "./settings.ts";
import { readMarks, standingsOf, storedIdentification, type Mark } from "./standings.ts";

/** A session as the database knows it, from whichever bench sent it. */
export interface SharedSession extends Identification {
  id: string;
  /** ISO 8601, UTC. */
  startedAt: string;
  host: string;
  rig: string;
  operator?: string;
  specimen?: ResultSet["specimen"];
  simulated: boolean;
  /** It is no new measurement. */
  replay: boolean;
  revision: number;
  calibration: string;
  /** Without the excluded. */
  runs: number;
}

/** All that the database holds of a session, but for its runs. */
export interface SharedRecord extends Omit<SharedSession, "runs"> {
  replayOf?: string;
  original?: Original;
  softwareVersion?: string;
  /** Why this revision was made. */
  reason?: string;
  /** Absent where the bench's version did not send them. */
  channels?: z.output<typeof channelsSchema>;
  notes: string[];
}

export interface SharedResults extends ResultSet {
  session: SharedRecord;
  excluded: RunResult[];
}

const channelsSchema = z.array(
  z.object({ name: z.string(), unit: z.string().optional(), calibration: calibrationSchema.optional() }),
);

const optionalText = z.string().optional().catch(undefined);

const sessionRow = z.object({
  time: z.number(),
  session: z.string(),
  host: z.string(),
  rig: z.string(),
  revision: z.coerce.number(),
  simulated: z.stringbool(),
  replay: z.stringbool(),
  calibration: z.string(),
  operator: optionalText,
  replay_of: optionalText,
  software_version: optionalText,
  reason: optionalText,
  channels_json: z.string().transform(parseJson).pipe(channelsSchema).optional().catch(undefined),
  original_json: z.string().transform(parseJson).pipe(originalSchema).optional().catch(undefined),
  notes_json: z.string().transform(parseJson).pipe(z.array(z.string())).catch([]),
  specimen_json: z.string().nullish(),
  identification_json: storedIdentification,
});

async function withServer<Value>(settings: InfluxSettings, read: (server: InfluxServer) => Promise<Value>) {
  const server = new InfluxServer(settings);
  try {
    await server.connect();
    return await read(server);
  } finally {
    server.close();
  }
}

function sessionOf(row: Row): SharedRecord[] {
  const parsed = sessionRow.safeParse(row).data;
  if (!parsed) return [];
  const { time, session, specimen_json, identification_json, ...rest } = parsed;
  const { replay_of, original_json, software_version, channels_json, notes_json, ...tags } = rest;
  return [
    {
      ...tags,
      ...identification_json,
      id: session,
      startedAt: new Date(time).toISOString(),
      replayOf: replay_of,
      original: original_json,
      softwareVersion: software_version,
      channels: channels_json,
      notes: notes_json,
      specimen: specimenSchema.safeParse(parseJson(specimen_json ?? "")).data,
    },
  ];
}

/** The latest revision of each, newest first. That is the one with the highest number, whatever `superseded` shows. */
async function readSessions(server: InfluxServer, where: string) {
  const rows = await server.select({ columns: "*", from: [MEASUREMENT.session], where, span: ALL_TIME });
  const sessions = rows.flatMap(sessionOf).sort((a, b) => a.revision - b.revision);
  const latest = new Map(sessions.map((session) => [session.id, session]));
  return [...latest.values()].sort((a, b) => b.startedAt.localeCompare(a.startedAt));
}

/** A run's time follows its session's start, but for rounding. */
const since = (startedAt: string) => ({ ...ALL_TIME, fromMs: Date.parse(startedAt) - 1000 });

/** By the decisions themselves, since the field `kept` may be stale on InfluxDB 3. */
function excludedRuns(marks: Mark[]): Set<number | undefined> {
  const standings = [...standingsOf(marks)];
  return new Set(standings.flatMap(([run, { excludedBecause }]) => (excludedBecause ? [run] : [])));
}

/** By the corrections themselves, for the same reason. */
function identificationOf(session: Identification, marks: Mark[]): Identification {
  const { serial, factors } = standingsOf(marks).get(undefined)?.identification ?? session;
  return { serial, factors };
}

/** The sessions of every bench that writes to the database, newest first. */
export function listSharedSessions(settings: InfluxSettings): Promise<SharedSession[]> {
  return withServer(settings, async (server) => {
    const sessions = await readSessions(server, OF_THIS_SCHEMA);
    const oldest = sessions.at(-1);
    if (!oldest) return [];
    const span = since(oldest.startedAt);
    const counts = await server.select({
      columns: "count(start_s)",
      from: [MEASUREMENT.run],
      where: OF_THIS_SCHEMA,
      groupBy: ["session", "revision"],
      span,
    });
    const marks = await readMarks(server, OF_THIS_SCHEMA, span);
    return sessions.map((session) => {
      const isOwn = (row: Row) => row.session === session.id && Number(row.revision) === session.revision;
      const stored = counts.filter(isOwn).reduce((sum, { count }) => sum + Number(count), 0);
      const own = marks.filter(isOwn);
      return {
        ...session,
        ...identificationOf(session, own),
        runs: Math.max(0, stored - excludedRuns(own).size),
      };
    });
  });
}

/** A session's results exactly as its own bench holds them: the latest revision, with the excluded runs apart. */
export function readSharedResults(settings: InfluxSettings, sessionId: string): Promise<SharedResults> {
  return withServer(settings, async (server) => {
    const session = (await readSessions(server, ofSession(sessionId))).at(0);
    if (!session)
      throw new RigError("no-session", "InfluxDB holds no such session. Choose one from the list.");
    const [where, span] = [ofSession(sessionId, session.revision), since(session.startedAt)];
    const marks = await readMarks(server, where, span);
    const standings = standingsOf(marks);
    const rows = await server.select({
      columns: "packed",
      from: [MEASUREMENT.result],
      where,
      groupBy: ["run"],
      span,
    });
    const parts = new Map<unknown, string[]>();
    for (const { run, packed } of rows) parts.set(run, [...(parts.get(run) ?? []), String(packed)]);
    const results = [...parts.values()]
      .flatMap((packed) => unpackResult(packed) ?? [])
      .sort((a, b) => a.run - b.run);
    const whyExcluded = ({ run }: RunResult) => standings.get(run)?.excludedBecause;
    const runNotes = results.flatMap(({ run }) =>
      (standings.get(run)?.notes ?? []).map((note) => `Run ${run}: ${note}`),
    );
    return {
      session: { ...session, notes: [...(standings.get(undefined)?.notes ?? session.notes), ...runNotes] },
      label: `${session.rig} on ${session.host}, ${session.startedAt.slice(0, 16).replace("T", " ")} UTC`,
      specimen: session.specimen,
      calibration: session.calibration,
      ...{ ...identificationOf(session, marks), date: session.startedAt, operator: session.operator },
      results: results.filter((result) => !whyExcluded(result)),
      excluded: results
        .filter(whyExcluded)
        .map((result) => ({ ...result, excludedBecause: whyExcluded(result) })),
    };
  });
}
