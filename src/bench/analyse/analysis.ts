import type { Capture, Finding } from "../../analysis/capture.ts";
import { decayFindings } from "../../analysis/decay-finding.ts";
import type { RunResult, Stiffness } from "../../analysis/run-result.ts";
import { overallStiffness } from "../../analysis/stiffness/overall.ts";
import { stiffnessVerdict, type StiffnessVerdict } from "../../analysis/stiffness/verdict.ts";
import { RigError } from "../../core/rig-error.ts";
import type { Warning } from "../../core/warning.ts";
import type { SourceResults } from "../../formats/export/results.ts";
import type { Remarks } from "../../formats/table.ts";
import type { Specimen } from "../../models/specimen.ts";
import type { FileCapture, FileOptions } from "../file-capture.ts";
import type { LoadTestOptions } from "./load-test.ts";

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

/** How a bearing's stiffness stands to the least that its gears need, where the rig gives that. */
export function verdictOf({ specimen, stiffness, results }: Analysis): StiffnessVerdict | undefined {
  const hasGoodCycle = results.some(
    (result) => result.stiffness && !result.repeatBecause && !result.excludedBecause,
  );
  return specimen?.kind === "bearing" && hasGoodCycle ? stiffnessVerdict({ stiffness }, specimen) : undefined;
}

export const BEARING_UNITS = { force: "N", displacement: "µm" };

function nothingFound([result]: RunResult[], { columns }: FileCapture): RigError {
  const cause = result.warnings.at(0)?.message ?? result.repeatBecause ?? "Nothing was found.";
  return new RigError("nothing-found", `In "${columns.signal.name}": ${cause}`);
}

/** Most files are plain decays, which need not wait for the rest of the analysis to load. */
async function findingsIn(
  { capture, test }: FileCapture,
  options: AnalyseOptions,
): Promise<{ findings: Finding[]; overall?: Stiffness }> {
  const { specimen, frame } = options.rig ?? {};
  if (test === "stiffness" && specimen?.kind !== "bearing") {
    return (await import("./load-test.ts")).analyseLoadTest(capture, options);
  }
  if (!specimen)
    return { findings: decayFindings(capture, capture.vibration ?? capture.displacement ?? capture.force) };
  const { analyseCapture } = await import("../../analysis/analyse-capture.ts");
  return { findings: analyseCapture(capture, { specimen, frame }) };
}

/** An option that has no effect must not pass for a correction that was made. */
function unusedOptions(
  { test }: FileCapture,
  { rig, setPointN, frameCompliance, reference }: AnalyseOptions,
): Warning[] {
  const kind = rig?.specimen?.kind;
  const hasFrame = (frameCompliance ?? reference) !== undefined;
  return [
    setPointN !== undefined && kind !== "chain" && "--tension was not used: it needs a --rig with a chain.",
    hasFrame &&
      kind === "bearing" &&
      "--frame-compliance and --reference are not used with a bearing rig. Give `frame` in its rig file.",
    hasFrame &&
      kind !== "bearing" &&
      test === "decay" &&
      "--frame-compliance and --reference are used only with --test stiffness.",
  ].flatMap((message) => (message ? [{ code: "option-unused", message }] : []));
}

/** Rejects with a RigError that names the cause where there is no decay or load cycle. */
export async function analyseCaptured(
  source: string,
  captured: FileCapture,
  options: AnalyseOptions,
): Promise<Analysis> {
  const { capture, simulated } = captured;
  const specimen = options.rig?.specimen;
  const { findings, overall } = await findingsIn(captured, options);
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
    warnings: [...captured.warnings, ...unusedOptions(captured, options)],
    stiffness: overall ?? stiffnessOver(results),
    stiffnessUnits:
      specimen?.kind === "bearing"
        ? BEARING_UNITS
        : { force: capture.force?.unit, displacement: capture.displacement?.unit },
  };
}
