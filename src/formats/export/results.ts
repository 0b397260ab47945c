import type { RunResult } from "../../analysis/run-result.ts";
import { csvRow, type CsvCell, type CsvDialect } from "../../core/csv-text.ts";
import type { Measured } from "../../core/measured.ts";
import { RigError } from "../../core/rig-error.ts";
import type { Warning } from "../../core/warning.ts";
import { csvStart } from "./samples.ts";
import { uffDataset } from "./uff-writer.ts";

/** The results of one file or session. */
export interface SourceResults {
  source: string;
  results: (RunResult & { excludedBecause?: string })[];
  /** About the source as a whole. */
  warnings?: Warning[];
  /** Of the load cycles, where they are known. */
  stiffnessUnits?: { force?: string; displacement?: string };
}

type Result = SourceResults["results"][number];
type ResultColumn = [heading: string, cell: (result: Result, source: SourceResults) => CsvCell];

function measured(heading: string, of: (result: Result) => Measured | undefined): ResultColumn[] {
  return [
    [heading, (result) => of(result)?.value],
    [`u ${heading}`, (result) => of(result)?.u],
  ];
}

function allWarnings({ warnings, decay, stiffness }: Result, source: SourceResults): string | undefined {
  const messages = [
    ...(source.warnings ?? []),
    ...warnings,
    ...(decay?.warnings ?? []),
    ...(stiffness?.warnings ?? []),
  ].map(({ message }) => message);
  return [...new Set(messages)].join(" ") || undefined;
}

const COLUMNS: ResultColumn[] = [
  ["source", (_, { source }) => source],
  ["run", ({ run }) => run],
  ["test", ({ test }) => test],
  ["simulated", ({ simulated }) => (simulated ? "yes" : "no")],
  ["start (s)", ({ decay, startS }) => decay?.startS ?? startS],
  ["end (s)", ({ decay, endS }) => decay?.endS ?? endS],
  ["set-point (N)", ({ setPointN }) => setPointN],
  ...measured("frequency (Hz)", ({ decay }) => decay?.frequencyHz),
  ...measured("log decrement", ({ decay }) => decay?.logDecrement),
  ...measured("damping ratio", ({ decay }) => decay?.dampingRatio),
  ...measured("absorption", ({ decay, stiffness }) => decay?.absorption ?? stiffness?.absorption),
  ["law", ({ decay }) => decay?.law],
  ...measured("static tension (N)", ({ chain }) => chain?.staticTensionN),
  ...measured("peak tension (N)", ({ chain }) => chain?.peakTensionN),
  ...measured("modal stiffness (N/m)", ({ chain }) => chain?.modalStiffnessNPerM),
  ...measured("dynamic stiffness (N/µm)", (result) => result.dynamicStiffnessNPerUm),
  ["force unit", ({ stiffness }, { stiffnessUnits }) => stiffness && stiffnessUnits?.force],
  ["displacement unit", ({ stiffness }, { stiffnessUnits }) => stiffness && stiffnessUnits?.displacement],
  ...measured("greatest load", ({ stiffness }) => stiffness?.greatestLoad),
  ...measured("slope", ({ stiffness }) => stiffness?.slope),
  ...measured("secant", ({ stiffness }) => stiffness?.secant),
  ...measured("tangent", ({ stiffness }) => stiffness?.tangent),
  ...measured("energy lost", ({ stiffness }) => stiffness?.energyLost),
  ["repeat because", ({ repeatBecause }) => repeatBecause],
  ["excluded because", ({ excludedBecause }) => excludedBecause],
  ["warnings", allWarnings],
];
const ALWAYS_SHOWN = 6;

/** One row a run. A column that would be empty throughout is left out. */
export function resultsCsv(sources: SourceResults[], dialect: CsvDialect = "comma"): string {
  const rows = sources.flatMap((source) =>
    source.results.map((result) => COLUMNS.map(([, cell]) => cell(result, source))),
  );
  const isShown = COLUMNS.map((_, i) => i < ALWAYS_SHOWN || rows.some((row) => row[i] !== undefined));
  const lines = [COLUMNS.map(([heading]) => heading), ...rows].map((row) =>
    csvRow(
      row.filter((_, i) => isShown[i]),
      dialect,
    ),
  );
  return csvStart(dialect) + lines.join("");
}

function curveOf({ decay, stiffness, trace }: Result, { stiffnessUnits }: SourceResults) {
  if (decay) {
    const points = decay.curve.map(({ amplitude, absorption }) => [amplitude, absorption.value]).reverse();
    return { x: { name: "Amplitude", unit: trace.unit }, y: { name: "Absorption" }, points };
  }
  return {
    x: { name: "Deflection", unit: stiffnessUnits?.displacement },
    y: { name: "Load", unit: stiffnessUnits?.force },
    points: stiffness?.curve.map(({ deflection, load }) => [deflection, load]) ?? [],
  };
}

/** UFF 58 holds functions, so each run gives its curve: ψ against amplitude, or load against deflection. */
export async function* resultsUff(sources: SourceResults[]): AsyncIterable<string> {
  let number = 0;
  for (const source of sources) {
    for (const result of source.results) {
      const { x, y, points } = curveOf(result, source);
      if (points.length === 0) continue;
      const described = {
        title: `${y.name}, run ${result.run}`,
        source: source.source,
        simulated: result.simulated,
      };
      const axes: [number[], number[]] = [points.map(([at]) => at), points.map(([, value]) => value)];
      yield* uffDataset({ ...described, number: ++number, x, y, count: points.length }, [axes]);
    }
  }
  if (number === 0)
    throw new RigError("no-results", "No run gave a curve to write. Export the samples instead.");
}
