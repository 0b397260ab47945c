import { csvRow, type CsvCell, type CsvDialect } from "../../core/csv-text.ts";
import type { Provenance } from "../../core/identification.ts";
import { distinctWarnings } from "../../core/warning.ts";
import { csvStart } from "../../formats/export/samples.ts";
import {
  ALL_OUTPUTS,
  hasFigures,
  quantitiesOf,
  standingOfRun,
  stretchOf,
  traitsOf,
  warningsOf,
} from "../../runs/figures.ts";
import { testOf, type RunResult } from "../../runs/kinds.ts";
import { specimenText } from "../../storage/session-summary.ts";
import type { Analysis } from "../analysis.ts";

/** The results of one file or session. */
export type SourceResults = Pick<Analysis, "source" | "results"> &
  Partial<Pick<Analysis, "warnings" | "stiffnessUnits" | "specimen" | keyof Provenance>>;

/**
 * The columns in the order in which they were released. A quantity has a second one for its uncertainty.
 * Any that is not listed here goes after them.
 */
const RELEASED = [
  ...["source", "run", "test", "simulated", "start (s)", "end (s)", "set-point (N)"],
  ...["frequency (Hz)", "log decrement", "damping ratio", "absorption", "law"],
  ...["static tension (N)", "peak tension (N)", "modal stiffness (N/m)", "dynamic stiffness (N/µm)"],
  ...["force unit", "displacement unit", "greatest load", "slope", "secant", "tangent", "energy lost"],
  ...["repeat because", "excluded because", "warnings", "exponent", "clearance", "standing"],
  ...["reference absorption", "reference amplitude"],
  ...["loop amplitude", "loss factor", "creep", "relaxation", "hold (s)", "time constant (s)"],
  ...["model tangent (N/µm)", "drive", "date", "specimen", "serial", "operator"],
];

const MEASURED = ALL_OUTPUTS.flatMap(({ quantities = [] }) =>
  quantities.flatMap(({ names }) => names.csv ?? []),
);
const WORDED = ALL_OUTPUTS.flatMap(({ traits = [] }) => traits.map(({ names }) => names.csv));
const HEADINGS = [...new Set([...RELEASED, ...MEASURED, ...WORDED])].flatMap((heading) =>
  MEASURED.includes(heading) ? [heading, `u ${heading}`] : heading,
);
const ALWAYS_SHOWN = 6;

/** A number stays one, so that a spreadsheet can plot against it. */
const asCell = (text: string) =>
  String(Number(text)) === text && Number.isFinite(Number(text)) ? Number(text) : text;

/** A factor's column has its name, unless another column has. */
const factorHeading = (name: string) => (HEADINGS.includes(name) ? `factor ${name}` : name);

function cellsOf(
  result: RunResult,
  { source, warnings = [], stiffnessUnits, specimen, date, serial, operator, factors = {} }: SourceResults,
): Record<string, CsvCell> {
  const { startS, endS } = stretchOf(result);
  const { needsForce, takesMotions } = testOf(result);
  const units = needsForce && !takesMotions && hasFigures(result) ? stiffnessUnits : undefined;
  const messages = distinctWarnings([...warnings, ...warningsOf(result)]).map(({ message }) => message);
  const cells: Record<string, CsvCell> = {
    source,
    run: result.run,
    test: result.test,
    simulated: result.simulated ? "yes" : "no",
    "start (s)": startS,
    "end (s)": endS,
    "set-point (N)": result.setPointN,
    "force unit": units?.force,
    "displacement unit": units?.displacement,
    "repeat because": result.repeatBecause,
    "excluded because": result.excludedBecause,
    warnings: messages.join(" ") || undefined,
    standing: standingOfRun(result),
    ...{ date, specimen: specimenText(specimen), serial, operator },
    ...Object.fromEntries(
      Object.entries(factors).map(([name, value]) => [factorHeading(name), asCell(value)]),
    ),
  };
  for (const quantity of quantitiesOf(result)) {
    const [{ csv }, measured] = [quantity.names, quantity.of(result)];
    if (csv) [cells[csv], cells[`u ${csv}`]] = [measured?.value, measured?.u];
  }
  for (const { names, code } of traitsOf(result)) cells[names.csv] = code;
  return cells;
}

function rowsOf(result: RunResult): RunResult[] {
  const rows = testOf(result).rows?.(result) ?? [];
  return rows.length > 0 ? rows.map((row) => ({ ...result, ...row }) as RunResult) : [result];
}

/** One row a run, or as many as its kind of test gives. A column that would be empty throughout is left out. */
export function resultsCsv(sources: SourceResults[], dialect: CsvDialect = "comma"): string {
  const rows = sources.flatMap((source) => source.results.flatMap(rowsOf).map((row) => cellsOf(row, source)));
  const factors = new Set(sources.flatMap(({ factors = {} }) => Object.keys(factors).map(factorHeading)));
  const headings = [...HEADINGS, ...factors].filter(
    (heading, i) => i < ALWAYS_SHOWN || rows.some((row) => row[heading] !== undefined),
  );
  const lines = [headings, ...rows.map((row) => headings.map((heading) => row[heading]))];
  return csvStart(dialect) + lines.map((cells) => csvRow(cells, dialect)).join("");
}
