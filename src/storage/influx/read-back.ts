import { z } from "zod";
import { RigError } from "../../core/rig-error.ts";
import { specimenSchema } from "../../rig/specimen-schema.ts";
import type { ResultSet } from "../../runs/kinds.ts";
import { parseJson } from "../files.ts";
import { unpackResult } from "./packed-result.ts";
import { MEASUREMENT, OF_THIS_SCHEMA } from "./schema.ts";
import { InfluxServer, quoted, type Row } from "./server.ts";
import type { InfluxSettings } from "./settings.ts";

/** A session as the database knows it, from whichever bench sent it. */
export interface SharedSession {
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

const sessionRow = z.object({
  time: z.number(),
  session: z.string(),
  host: z.string(),
  rig: z.string(),
  revision: z.coerce.number(),
  simulated: z.stringbool(),
  replay: z.stringbool(),
  calibration: z.string(),
  operator: z.string().nullish(),
  specimen_json: z.string().nullish(),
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

function sessionOf(row: Row, counts: Row[]): SharedSession[] {
  const parsed = sessionRow.safeParse(row).data;
  if (!parsed) return [];
  const { time, session, operator, specimen_json, ...tags } = parsed;
  const counted = counts.find((count) => count.session === session && count.revision === row.revision);
  return [
    {
      ...tags,
      id: session,
      startedAt: new Date(time).toISOString(),
      operator: operator ?? undefined,
      specimen: specimenSchema.safeParse(parseJson(specimen_json ?? "")).data,
      runs: Number(counted?.count ?? 0),
    },
  ];
}

async function querySessions(server: InfluxServer, condition: string): Promise<SharedSession[]> {
  const rows = await server.query(`SELECT * FROM ${MEASUREMENT.session} WHERE ${condition}`);
  const counts = await server.query(
    `SELECT count(start_s) FROM ${MEASUREMENT.run} WHERE ${condition} AND kept = true GROUP BY "session", "revision"`,
  );
  const sessions = rows.flatMap((row) => sessionOf(row, counts)).sort((a, b) => a.revision - b.revision);
  const latest = new Map(sessions.map((session) => [session.id, session]));
  return [...latest.values()].sort((a, b) => b.startedAt.localeCompare(a.startedAt));
}

/** The sessions of every bench that writes to the database, newest first. */
export function listSharedSessions(settings: InfluxSettings): Promise<SharedSession[]> {
  return withServer(settings, (server) => querySessions(server, OF_THIS_SCHEMA));
}

/** A session's results exactly as its own bench holds them: the latest revision, without the excluded runs. */
export function readSharedResults(settings: InfluxSettings, sessionId: string): Promise<ResultSet> {
  return withServer(settings, async (server) => {
    const ofSession = `${OF_THIS_SCHEMA} AND "session" = ${quoted(sessionId)}`;
    const session = (await querySessions(server, ofSession)).at(0);
    if (!session)
      throw new RigError("no-session", "InfluxDB holds no such session. Choose one from the list.");
    const rows = await server.query(
      `SELECT packed FROM ${MEASUREMENT.result} WHERE ${ofSession} AND "revision" = '${session.revision}' AND kept = true GROUP BY "run"`,
    );
    const parts = new Map<unknown, string[]>();
    for (const { run, packed } of rows) parts.set(run, [...(parts.get(run) ?? []), String(packed)]);
    return {
      label: `${session.rig} on ${session.host}, ${session.startedAt.slice(0, 16).replace("T", " ")} UTC`,
      specimen: session.specimen,
      calibration: session.calibration,
      results: [...parts.values()]
        .flatMap((packed) => unpackResult(packed) ?? [])
        .sort((a, b) => a.run - b.run),
    };
  });
}
