import { analyseCapture } from "../../analysis/analyse-capture.ts";
import type { Capture } from "../../analysis/capture.ts";
import type { RunResult, Stiffness } from "../../analysis/run-result.ts";
import { overallStiffness } from "../../analysis/stiffness/overall.ts";
import { RigError } from "../../core/rig-error.ts";

import type { SourceResults } from "../../formats/export/results.ts";
import type { Remarks } from "../../formats/table.ts";
import type { Specimen } from "../../models/specimen.ts";
import type { FileCapture, FileOptions } from "../file-capture.ts";

import { analyseLoadTest, type LoadTestOptions } from "./load-test.ts";

export type AnalyseOptions = FileOptions & LoadTestOptions;

/** All that `analyze` has to say of one file or session. It has at least one decay or load cycle. */
export interface Analysis extends Omit<SourceResults, "warnings">, Remarks {
  simulated: boolean;
  specimen?: Specimen;
  /** Absent for a session's own runs. */
  columns?: FileCapture["columns"];
  /** The samples that were analysed. Absent for a session's own runs. */
  capture?: Capture;
  /** Of the test as a whole. */
  stiffness?: Stiffness;
}

/** Over the load cycles that count: the good ones, if there are any. */
export function stiffnessOver(results: SourceResults["results"]): Stiffness | undefined {
  const cycles = results.filter(({ stiffness }) => stiffness);
  const good = cycles.filter(({ repeatBecause, excludedBecause }) => !repeatBecause && !excludedBecause);
  if (cycles.length === 0) return undefined;
  return overallStiffness((good.length > 0 ? good : cycles).flatMap(({ stiffness }) => stiffness ?? []));
}

export const BEARING_UNITS = { force: "N", displacement: "µm" };

function nothingFound([result]: RunResult[], { columns }: FileCapture): RigError {
  const cause = result.warnings.at(0)?.message ?? result.repeatBecause ?? "Nothing was found.";
  return new RigError("nothing-found", `In "${columns.signal.name}": ${cause}`);
}

/** Throws a RigError that names the cause where there is no decay or load cycle. */
export function analyseCaptured(source: string, captured: FileCapture, options: AnalyseOptions): Analysis {
  const { capture, simulated } = captured;
  const { specimen, frame } = options.rig ?? {};
  const isBearing = specimen?.kind === "bearing";
  const test = captured.test === "stiffness" && !isBearing ? analyseLoadTest(capture, options) : undefined;
  const findings = test?.findings ?? analyseCapture(capture, { specimen, frame });
  const results = findings.map((finding, index) => ({
    run: index + 1,
    simulated,
    setPointN: capture.setPointN,
    ...finding,
  }));
  if (!results.some(({ decay, stiffness }) => decay ?? stiffness)) throw nothingFound(results, captured);
  return {
    ...captured,
    source,
    specimen,
    results,
    stiffness: test?.overall ?? stiffnessOver(results),
    stiffnessUnits: isBearing
      ? BEARING_UNITS
      : { force: capture.force?.unit, displacement: capture.displacement?.unit },
  };
}
