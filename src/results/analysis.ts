import type { Provenance } from "../core/identification.ts";
import type { Column, Remarks, TimeUnit } from "../formats/table/table.ts";
import type { Capture } from "../kinds/capture.ts";
import { counts, unitsOf, type Units } from "../kinds/run.ts";
import { hasFigures } from "../runs/figures.ts";
import { ownerOf, TESTS, type Overall, type RunResult, type Specimen } from "../runs/kinds.ts";

export type ColumnLabel = Pick<Column, "number" | "name" | "unit">;

export interface UsedColumns {
  time?: ColumnLabel & { unit?: TimeUnit };
  signal: ColumnLabel;
  force?: ColumnLabel;
}

/** All that there is to say of one file or session. `stiffness` and its like are of the runs together. */
export interface Analysis extends Remarks<string>, Overall, Provenance {
  source: string;
  simulated: boolean;
  specimen?: Specimen;
  results: RunResult[];
  /** Of the load cycles, where they are known. */
  stiffnessUnits: Units;
  /** Absent for a session's own runs. */
  columns?: UsedColumns;
  /** The samples that were analysed. Absent for a session's own runs. */
  capture?: Capture;
}

/** Each kind of test that has figures for its runs together, with those as one more run. */
export function overallRuns(results: RunResult[]): RunResult[] {
  return TESTS.flatMap((test) => {
    const runs = results.filter((result) => result.test === test.id && hasFigures(result));
    const overall = runs.length > 0 && test.overall?.(runs);
    return overall ? ({ ...(runs.find(counts) ?? runs[0]), ...overall } as RunResult) : [];
  });
}

/** Completes what a source says of itself with what follows from its results. */
export function analysisOf(source: string, results: RunResult[], about: Partial<Analysis>): Analysis {
  const overall = TESTS.map((test) => test.overall?.(results.filter((result) => result.test === test.id)));
  return {
    source,
    simulated: results.some(({ simulated }) => simulated),
    results,
    stiffnessUnits: unitsOf(results),
    assumptions: [],
    warnings: [],
    ...about,
    ...(Object.assign({}, ...overall) as Overall),
  };
}

/** The analysis with what depends on the amplitude stated at another. */
export function restated(analysis: Analysis, at: number | undefined): Analysis {
  if (at === undefined) return analysis;
  const results = analysis.results.map(
    (result) => ownerOf(result)?.atAmplitude?.restated(result, at) ?? result,
  );
  return { ...analysis, results };
}
