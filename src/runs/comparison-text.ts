/** A comparison's figures as text, the same in the terminal, the dashboard and a report. */
import type { Agreement, Verdict } from "../analysis/validation/comparison.ts";
import { capitalised } from "../core/label-text.ts";
import { scaled } from "../core/measured.ts";
import { counted, formatMeasured, formatNumber } from "../core/number-text.ts";
import { formatPercent } from "../core/percent-text.ts";
import { ABSENT, type TextTable } from "../documents/document.ts";
import { estimateCells } from "../documents/estimate-cells.ts";
import type { ComparisonOf } from "../kinds/theory.ts";
import { kindOf, type Specimen } from "./kinds.ts";

export type Comparison = ComparisonOf<Specimen>;

const VERDICT_TONES = { agrees: "good", disagrees: "bad", "too little data": "neutral" } as const;

/** No model plainly agrees with runs that differ among themselves. */
export function shownVerdict(verdict: Verdict, { runsDiffer }: Comparison) {
  return runsDiffer && verdict === "agrees"
    ? ({ verdict: "agrees only on average", tone: "neutral" } as const)
    : { verdict, tone: VERDICT_TONES[verdict] };
}

export function chanceText(pValue?: number): string {
  return pValue === undefined ? ABSENT : pValue < 0.001 ? "< 0.001" : pValue.toFixed(3);
}

function statisticsCells({ bias, rmsResidual, reducedChiSquare, degreesOfFreedom, pValue }: Agreement) {
  return [
    formatMeasured(scaled(bias, 100), "%"),
    formatPercent(rmsResidual),
    reducedChiSquare === undefined
      ? ABSENT
      : `${formatNumber(reducedChiSquare, reducedChiSquare < 1 ? 2 : 3)} (${degreesOfFreedom})`,
    chanceText(pValue),
  ];
}

function agreementTable(comparison: Comparison): TextTable {
  return {
    title: "Agreement",
    headings: [
      "Model",
      "Values",
      "Runs",
      "Points in range",
      "Bias",
      "RMS residual",
      "Reduced χ² (dof)",
      "p",
      "Verdict",
    ],
    rows: comparison.models.flatMap(({ name, runs, points, pointsOutsideRange, asGiven, fitted }) =>
      Object.entries({ "as given": asGiven, fitted }).flatMap(([values, agreement]) => {
        const counts = [String(runs), `${points} of ${points + pointsOutsideRange}`];
        return agreement
          ? [
              [
                name,
                values,
                ...counts,
                ...statisticsCells(agreement),
                shownVerdict(agreement.verdict, comparison).verdict,
              ],
            ]
          : [];
      }),
    ),
  };
}

function estimateTable({ models, runsDiffer }: Comparison): TextTable {
  return {
    title: runsDiffer ? "Fitted values, of a mixture" : "Fitted values",
    headings: ["Model", "Parameter", "Given", "Fitted", "95 % interval"],
    rows: models.flatMap(({ name, verdict, estimates }) =>
      estimates.map((estimate) => [
        verdict === "disagrees" ? `${name} (rejected)` : name,
        ...estimateCells(estimate),
      ]),
    ),
  };
}

export function comparisonTables(comparison: Comparison): TextTable[] {
  const own = kindOf(comparison.specimen).theory?.tables?.(comparison) ?? [];
  return [agreementTable(comparison), estimateTable(comparison), ...own].filter(
    ({ rows }) => rows.length > 0,
  );
}

/** How to read the tables. */
export function comparisonNote({ tolerance, models }: Comparison): string {
  const scatters = models.flatMap(({ runScatter }) => runScatter ?? []);
  const scatter =
    scatters.length > 0
      ? `the scatter between repeats (${formatPercent(Math.min(...scatters))})`
      : "no scatter between runs, since none was repeated";
  return (
    "Bias is how far the measurements lie above a model; ± is the standard uncertainty. " +
    `χ² allows for the uncertainty of measurement and calibration, a misfit of ${formatPercent(tolerance)}, and ${scatter}.`
  );
}

/** "Chain PR-12.7-1820-1: 12 runs from 2 sources". */
export function comparisonTitle({ specimen, variant, sets }: Comparison): string {
  const runs = counted(
    sets.reduce((sum, set) => sum + set.runs, 0),
    "run",
  );
  return `${capitalised(specimen.kind)} ${specimen.name}${variant ? `, ${variant}` : ""}: ${runs} from ${counted(sets.length, "source")}`;
}
