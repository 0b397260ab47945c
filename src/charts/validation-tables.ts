/** A comparison's figures as text, the same in the terminal, the dashboard and a report. */
import type { Agreement, Comparison, Estimate } from "../analysis/validation/comparison.ts";
import { scaled, type Measured } from "../core/measured.ts";
import { counted, formatMeasured, formatNumber } from "../core/number-text.ts";
import { formatPercent } from "../core/percent-text.ts";

export interface TextTable {
  title: string;
  headings: string[];
  rows: string[][];
}

export const VERDICT_TONES = { agrees: "good", disagrees: "bad", "too little data": "neutral" } as const;

const ABSENT = "–";

function statisticsCells({
  bias,
  rmsResidual,
  reducedChiSquare,
  degreesOfFreedom,
  pValue,
  verdict,
}: Agreement) {
  return [
    formatMeasured(scaled(bias, 100), "%"),
    formatPercent(rmsResidual),
    reducedChiSquare === undefined
      ? ABSENT
      : `${formatNumber(reducedChiSquare, reducedChiSquare < 1 ? 2 : 3)} (${degreesOfFreedom})`,
    pValue === undefined ? ABSENT : pValue < 0.001 ? "< 0.001" : pValue.toFixed(3),
    verdict,
  ];
}

function agreementTable({ models }: Comparison): TextTable {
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
    rows: models.flatMap(({ name, runs, points, pointsOutsideRange, asGiven, fitted }) =>
      Object.entries({ "as given": asGiven, fitted }).flatMap(([values, agreement]) => {
        const counts = [String(runs), `${points} of ${points + pointsOutsideRange}`];
        return agreement ? [[name, values, ...counts, ...statisticsCells(agreement)]] : [];
      }),
    ),
  };
}

/** k₆ is about 10⁻⁵ and k₄ about 10⁶, which read better with a power of ten. */
function powerOfTen({ value, u }: Measured): number {
  const power = Math.floor(Math.log10(Math.max(Math.abs(value), u)));
  return power < -4 || power > 4 ? power : 0;
}

function estimateCells({ name, unit, given, fitted, low, high }: Estimate): string[] {
  const power = fitted ? powerOfTen(fitted) : 0;
  const units = [power === 0 ? "" : `× 1e${power}`, unit].filter(Boolean).join(" ");
  const bound = (value: number) =>
    fitted
      ? formatMeasured(scaled({ value, u: fitted.u }, 10 ** -power)).split(" ")[0]
      : formatNumber(value, 2);
  const interval =
    low === undefined
      ? ABSENT
      : high === undefined
        ? `above ${bound(low)}`
        : `${bound(low)} to ${bound(high)}`;
  return [
    units ? `${name}, ${units}` : name,
    given === undefined ? ABSENT : formatNumber(given / 10 ** power),
    fitted ? formatMeasured(scaled(fitted, 10 ** -power)) : "not determined",
    interval,
  ];
}

function estimateTable({ models }: Comparison): TextTable {
  return {
    title: "Fitted values",
    headings: ["Model", "Parameter", "Given", "Fitted", "95 % interval"],
    rows: models.flatMap(({ name, verdict, estimates }) =>
      estimates.map((estimate) => [
        verdict === "disagrees" ? `${name} (rejected)` : name,
        ...estimateCells(estimate),
      ]),
    ),
  };
}

function dynamicLoadTable({
  fit,
  estimates,
  rmsResidual,
}: NonNullable<Comparison["dynamicLoad"]>): TextTable {
  const range = (bounds: number[]) => [...new Set(bounds)].join(" to ");
  const where = `ȳ ${range(fit.relativeAmplitude)} at ${range(fit.tensionN)} N`;
  return {
    title: `Dynamic load from the peak tensions (${where}, within ${formatPercent(rmsResidual)} rms)`,
    headings: ["Coefficient", "Fitted", "95 % interval"],
    rows: estimates.map((estimate) => estimateCells(estimate).toSpliced(1, 1)),
  };
}

export function comparisonTables(comparison: Comparison): TextTable[] {
  const { dynamicLoad } = comparison;
  const tables = [agreementTable(comparison), estimateTable(comparison)];
  return [...tables, ...(dynamicLoad ? [dynamicLoadTable(dynamicLoad)] : [])].filter(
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
export function comparisonTitle({ specimen, sets }: Comparison): string {
  const runs = counted(
    sets.reduce((sum, set) => sum + set.runs, 0),
    "run",
  );
  return `${specimen.kind === "chain" ? "Chain" : "Bearing"} ${specimen.name}: ${runs} from ${counted(sets.length, "source")}`;
}
