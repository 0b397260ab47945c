/** What the Compare view offers to choose from. */
import { relative, sep } from "node:path";
import { readCatalogue } from "../../rig/catalogue.ts";
import { listSharedSessions, type SharedSession } from "../../storage/influx/read-back.ts";
import { listSessions } from "../../storage/session-list.ts";
import type { Lab } from "../bench-types.ts";

export interface SessionChoice {
  /** Its folder within the data folder or, on another bench, its id. */
  name: string;
  startedAt: string;
  rig: string;
  /** The machine that recorded it, for a session of another bench. */
  host?: string;
  specimen?: string;
  simulated: boolean;
  replay: boolean;
}

export interface Choices {
  sessions: SessionChoice[];
  /** The catalogue's names. */
  specimens: string[];
}

export async function localChoices(dataDir: string): Promise<Choices> {
  const { chains, bearings } = readCatalogue();
  const sessions = (await listSessions(dataDir)).map(({ dir, manifest }) => ({
    name: relative(dataDir, dir).replaceAll(sep, "/"),
    startedAt: manifest.startedAt,
    rig: manifest.rig.name,
    specimen: manifest.rig.specimen?.name,
    simulated: manifest.simulated,
    replay: manifest.replayOf !== undefined,
  }));
  return { sessions, specimens: [...Object.keys(chains), ...Object.keys(bearings)] };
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
    const { id, startedAt, rig, host, specimen, simulated, replay } = session;
    return { name: id, startedAt, rig, host, specimen: specimen?.name, simulated, replay };
  });
}
