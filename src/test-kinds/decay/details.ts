/** What the terminal shows of a decay beside its figures. */
import { withUnit } from "../../core/label-text.ts";
import { formatMeasured, formatNumber } from "../../core/number-text.ts";
import type { Block, Fact } from "../../documents/document.ts";
import type { Ringing } from "./findings.ts";

const CURVE_ROWS = 4;
const LISTED_MODES = 4;

export function decayFacts({ decay }: Ringing): Fact[] {
  if (!decay) return [];
  const { peakDecrement, halfPowerDecrement } = decay.crossChecks;
  const checks = [
    peakDecrement && `${formatMeasured(peakDecrement)} from the peaks`,
    halfPowerDecrement && `${formatMeasured(halfPowerDecrement)} from the half-power width`,
  ].filter((check) => check !== undefined);
  const modes = (decay.modes.length > 1 ? decay.modes.slice(0, LISTED_MODES) : []).map(
    ({ frequencyHz, dampingRatio }) =>
      `${formatMeasured(frequencyHz, "Hz")}, ζ ${formatMeasured(dampingRatio)}`,
  );
  const listed = (name: string, texts: string[]) => texts.map((text, i): Fact => [i === 0 ? name : "", text]);
  return [...listed("δ cross-checks", checks), ...listed("modes", modes)];
}

/** A few rows of a ψ curve, evenly spread. */
export function curveTable(headings: string[], rows: string[][]): Block {
  const stride = (rows.length - 1) / (CURVE_ROWS - 1);
  return {
    kind: "table",
    title: "These are means, weighted toward the large swings. Against amplitude:",
    headings,
    rows: stride <= 1 ? rows : Array.from({ length: CURVE_ROWS }, (_, i) => rows[Math.round(i * stride)]),
  };
}

export function decayDetails({ decay, trace }: Ringing): Block[] {
  if (!decay || decay.law === "viscous" || decay.curve.length < 2) return [];
  const rows = decay.curve.map(({ amplitude, absorption }) => [
    formatNumber(amplitude, 3),
    formatMeasured(absorption),
  ]);
  return [curveTable([withUnit("amplitude", trace.unit), "ψ"], rows)];
}
