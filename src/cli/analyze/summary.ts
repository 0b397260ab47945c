import type { Decay } from "../../analysis/decay/types.ts";
import type { RunResult } from "../../analysis/run-result.ts";
import { verdictOf, type Analysis } from "../../bench/analyse/analysis.ts";
import {
  describeLaw,
  featuredRun,
  quantitiesOf,
  stiffnessQuantities,
  type Quantity,
} from "../../analysis/run-quantities.ts";
import { warningLines } from "../../bench/analyse/warning-lines.ts";
import { withUnit } from "../../core/label-text.ts";
import { counted, formatMeasured, formatNumber } from "../../core/number-text.ts";
import { textTable } from "../output.ts";
import { runsTable } from "./runs-table.ts";

export const UNCERTAINTY_NOTE = "± is the standard uncertainty.";
const CURVE_ROWS = 4;
const LISTED_MODES = 4;

const indented = (text: string) => text.replace(/^(?=.)/gm, "  ");
const quantityRow = ({ name, measured, unit }: Quantity) => [name, formatMeasured(measured, unit)];

function spread<Item>(items: Item[], count: number): Item[] {
  if (items.length <= count) return items;
  return Array.from({ length: count }, (_, i) => items[Math.round((i * (items.length - 1)) / (count - 1))]);
}

function decayRows(decay: Decay): string[][] {
  const { peakDecrement, halfPowerDecrement } = decay.crossChecks;
  const checks = [
    peakDecrement && `${formatMeasured(peakDecrement)} from the peaks`,
    halfPowerDecrement && `${formatMeasured(halfPowerDecrement)} from the half-power width`,
  ].filter((check) => check !== undefined);
  const modes = (decay.modes.length > 1 ? decay.modes.slice(0, LISTED_MODES) : []).map(
    ({ frequencyHz, dampingRatio }) =>
      `${formatMeasured(frequencyHz, "Hz")}, ζ ${formatMeasured(dampingRatio)}`,
  );
  const listed = (name: string, texts: string[]) => texts.map((text, i) => [i === 0 ? name : "", text]);
  return [
    ["damping law", describeLaw(decay)],
    ...listed("δ cross-checks", checks),
    ...listed("modes", modes),
  ];
}

function curveTable({ decay, chain, trace }: RunResult): string | undefined {
  const model = (value?: number) => (value === undefined ? "" : formatNumber(value, 3));
  if (chain && chain.curve.length > 0) {
    const rows = spread(chain.curve, CURVE_ROWS).map(
      ({ relativeAmplitude, absorption, published, energyBalance }) => [
        formatNumber(relativeAmplitude, 3),
        formatMeasured(absorption),
        model(published),
        model(energyBalance),
      ],
    );
    return textTable([["relative amplitude", "ψ measured", "ψ published", "ψ energy balance"], ...rows]);
  }
  // A tension gauge's own amplitudes are square roots of force, which tell a reader nothing.
  if (!decay || chain?.source === "tension" || decay.law === "viscous" || decay.curve.length < 2)
    return undefined;
  const rows = spread(decay.curve, CURVE_ROWS).map(({ amplitude, absorption }) => [
    formatNumber(amplitude, 3),
    formatMeasured(absorption),
  ]);
  return textTable([[withUnit("amplitude", trace.unit), "ψ"], ...rows]);
}

function decayDetail(result: RunResult, decay: Decay, { results }: Analysis, isLongest: boolean): string {
  const which =
    results.length > 1 ? `Run ${result.run}${isLongest ? ", the longest decay" : ""},` : "One decay,";
  const span = `from ${formatNumber(decay.startS, 5)} to ${formatNumber(decay.endS, 5)} s`;
  const figures = textTable([...quantitiesOf(result, undefined).map(quantityRow), ...decayRows(decay)]);
  const curve = curveTable(result);
  const weighting = "These are means, weighted toward the large swings. Against amplitude:";
  return `${which} ${span}\n${indented(curve ? `${figures}\n\n${weighting}\n${curve}` : figures)}`;
}

function details(analysis: Analysis, run?: number): string[] {
  const featured = featuredRun(analysis.results, run);
  const stiffness = run === undefined ? analysis.stiffness : featured.stiffness;
  const blocks = featured.decay ? [decayDetail(featured, featured.decay, analysis, run === undefined)] : [];
  if (!stiffness) return blocks;
  const cycles = analysis.results.filter((result) => result.stiffness).length;
  const title = run === undefined ? `Stiffness, from ${counted(cycles, "load cycle")}` : `Run ${run}`;
  const figures = textTable(stiffnessQuantities(stiffness, analysis.stiffnessUnits).map(quantityRow));
  const verdict = run === undefined ? verdictOf(analysis)?.detail : undefined;
  return [`${title}\n${indented(verdict ? `${figures}\n${verdict}` : figures)}`, ...blocks];
}

/** What `analyze` prints for one file or session. */
export function summary(analysis: Analysis, run?: number): string {
  const { source, simulated, specimen, assumptions, results, stiffnessUnits } = analysis;
  const title = `${source}${specimen ? `: ${specimen.name}` : ""}${simulated ? " (SIMULATED)" : ""}`;
  const rows = results.map((result) => ({ label: [String(result.run)], result, units: stiffnessUnits }));
  const warnings = warningLines(analysis, featuredRun(results, run).run);
  return [
    `${title}\n${indented(assumptions.join("\n"))}`,
    ...(results.length > 1 ? [runsTable(["run"], rows)] : []),
    ...details(analysis, run),
    ...(warnings.length > 0 ? [`Warnings\n${indented(warnings.join("\n"))}`] : []),
    `${UNCERTAINTY_NOTE}${results.length > 1 ? " --run N shows another run in full." : ""}`,
  ].join("\n\n");
}
