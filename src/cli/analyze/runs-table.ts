import type { Analysis } from "../../bench/analyse/analysis.ts";
import { warningsOf } from "../../bench/analyse/warning-lines.ts";
import { LAW_NAMES, quantitiesOf, type Quantity } from "../../analysis/run-quantities.ts";
import { withUnit } from "../../core/label-text.ts";
import { formatMeasured } from "../../core/number-text.ts";
import type { Warning } from "../../core/warning.ts";
import { textTable } from "../output.ts";

type Result = Analysis["results"][number];

/** Those that fit beside each other in a terminal. */
const TABULATED =
  /^(static tension|dynamic|frequency|damping ratio|absorption|greatest load|slope|secant|energy)/;

const headingOf = ({ name, unit }: Quantity) => withUnit(name, unit);

function noteOn(result: Result, fileWarnings: Warning[]): string {
  if (result.excludedBecause) return "excluded";
  const codes = [...warningsOf(result), ...fileWarnings].map(({ code }) => code);
  return [
    ...new Set(result.repeatBecause && !result.decay && !result.stiffness ? ["no result"] : codes),
  ].join(", ");
}

export interface RunRow {
  /** The cells that say which run it is. */
  label: string[];
  result: Result;
  units: Analysis["stiffnessUnits"];
  fileWarnings?: Warning[];
}

function tableOf(labelHeadings: string[], rows: RunRow[]): string {
  const quantities = rows.map(({ result, units }) =>
    quantitiesOf(result, units).filter(({ name }) => TABULATED.test(name)),
  );
  const headings = [...new Set(quantities.flat().map(headingOf))];
  const hasLaw = rows.some(({ result }) => result.decay);
  const notes = rows.map(({ result, fileWarnings = [] }) => noteOn(result, fileWarnings));
  const cells = rows.map(({ label, result }, i) => [
    ...label,
    (result.decay?.startS ?? result.startS).toFixed(2),
    ...headings.map((heading) => {
      const quantity = quantities[i].find((each) => headingOf(each) === heading);
      return quantity ? formatMeasured(quantity.measured) : "";
    }),
    ...(hasLaw ? [result.decay ? LAW_NAMES[result.decay.law] : ""] : []),
    notes[i],
  ]);
  const last = [...(hasLaw ? ["law"] : []), notes.some(Boolean) ? "warnings" : ""];
  return textTable([[...labelHeadings, "start, s", ...headings, ...last], ...cells]);
}

/** One row a run. Load cycles and decays have different figures, so each kind has its own table. */
export function runsTable(labelHeadings: string[], rows: RunRow[]): string {
  return [true, false]
    .map((isCycle) => rows.filter(({ result }) => (result.test === "stiffness") === isCycle))
    .filter((kind) => kind.length > 0)
    .map((kind) => tableOf(labelHeadings, kind))
    .join("\n\n");
}
