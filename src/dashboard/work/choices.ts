/** What the Compare view offers to choose from. It reads every session, so it belongs on a worker thread. */
import { relative, sep } from "node:path";
import type { Lab } from "../../bench/bench-types.ts";
import { catalogueNames, type CatalogueNames } from "../../rig/catalogue.ts";
import { kindOf, type Specimen } from "../../runs/kinds.ts";
import type { Identification } from "../../core/identification.ts";
import { listSharedSessions, type SharedSession } from "../../storage/influx/read-back.ts";
import { listSessions } from "../../storage/session-list.ts";
import { summariseSession } from "../../storage/session-summary.ts";
import type { Session } from "../../storage/session-types.ts";

export interface SessionChoice extends Identification {
  /** Its folder within the data folder or, on another bench, its id. */
  name: string;
  startedAt: string;
  rig: string;
  /** The machine that recorded it, for a session of another bench. */
  host?: string;
  operator?: string;
  specimen?: string;
  /** Without the excluded. */
  runs: number;
  simulated: boolean;
  replay: boolean;
}

export interface Choices {
  sessions: SessionChoice[];
  /** The catalogue's names. */
  specimens: string[];
  /** The same, list by list. */
  names: CatalogueNames;
}

/** The sessions of a film series differ only in their film. */
function nameOf(specimen?: Specimen): string | undefined {
  const variant = specimen && kindOf(specimen).settings?.variant?.(specimen);
  return variant ? `${specimen.name}, ${variant}` : specimen?.name;
}

async function choiceOf(session: Session, dataDir: string): Promise<SessionChoice> {
  const {
    startedAt,
    rig,
    original,
    specimen,
    operator,
    runs,
    excluded,
    simulated,
    replayOf,
    serial,
    factors,
  } = await summariseSession(session);
  return {
    name: relative(dataDir, session.dir).replaceAll(sep, "/"),
    startedAt,
    rig: original?.name ?? rig,
    operator,
    serial,
    factors,
    specimen,
    runs: runs - excluded,
    simulated,
    replay: replayOf !== undefined,
  };
}

export async function localChoices(dataDir: string): Promise<Choices> {
  const sessions: SessionChoice[] = [];
  for (const session of await listSessions(dataDir)) {
    // A damaged session cannot be compared, and must not hide the others.
    sessions.push(
      ...(await choiceOf(session, dataDir).then(
        (choice) => [choice],
        () => [],
      )),
    );
  }
  return { sessions, specimens: Object.values(catalogueNames()).flat(), names: catalogueNames() };
}

/** The sessions in InfluxDB that are not on this disk and have something to compare. */
export async function sharedChoices({
  dataDir,
  influx,
}: Pick<Lab, "dataDir" | "influx">): Promise<SessionChoice[]> {
  if (!influx) return [];
  const own = new Set((await listSessions(dataDir)).map(({ manifest }) => manifest.id));
  const isWanted = ({ id, runs, specimen }: SharedSession) => !own.has(id) && runs > 0 && specimen;
  return (await listSharedSessions(influx)).filter(isWanted).map((session) => {
    const { id, startedAt, rig, host, operator, specimen, runs, simulated, replay, serial, factors } =
      session;
    return {
      name: id,
      startedAt,
      rig,
      host,
      operator,
      specimen: nameOf(specimen),
      runs,
      simulated,
      replay,
      serial,
      factors,
    };
  });
}
