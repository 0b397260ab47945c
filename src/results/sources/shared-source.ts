import { readSharedResults } from "../../storage/influx/read-back.ts";
import type { InfluxSettings } from "../../storage/influx/settings.ts";
import { analysisOf } from "../analysis.ts";
import type { Source } from "./read-sources.ts";

/** Another bench's session, from InfluxDB. As in a session on the disk, its excluded runs are there, marked. */
export async function readSharedSource(influx: InfluxSettings, id: string): Promise<Source> {
  const { session: shared, results: kept, excluded, ...set } = await readSharedResults(influx, id);
  const { simulated, specimen, replayOf, revision, original } = shared;
  const results = [...kept, ...excluded].sort((a, b) => a.run - b.run);
  const analysis = analysisOf(set.label, results, { simulated, specimen });
  return { ...set, id, path: id, replayOf, revision, file: original, results, analysis, shared };
}
