import { fitLine } from "../../analysis/numerics/least-squares.ts";
import { scaled, widened, type Measured } from "../../core/measured.ts";
import { formatNumber } from "../../core/number-text.ts";
import type { Warning } from "../../core/warning.ts";
import { sagShare, spanM } from "../../models/chain.ts";
import type { Chain } from "../../models/specimen.ts";
import type { Ringing } from "../../test-kinds/decay/findings.ts";
import type { ChainReading } from "./chain-reading.ts";
import type { ChainResult } from "./chain-result.ts";

/** A set-point is not a measurement: this stands for how well a rig holds one. */
const SET_POINT_RELATIVE_U = 0.02;
const SET_POINT_MISMATCH = 0.05;
/** For the taut-string formula itself, which leaves out the links' size and the ends' give. */
const STRING_RELATIVE_U = 0.03;

type Tension = Pick<ChainResult, "staticTensionN" | "tensionFrom"> & { warnings: Warning[] };

/** Friction in the joints stiffens a real span: μ·(2·a·f)² exceeds F₀ by this times ψ. Found on the link-by-link plant. */
const STIFFENING = 0.065;

/**
 * F₀ = μ·(2·a·f)², with f² extrapolated to no amplitude along a line in the amplitude's square. Sag stiffens a level
 * span and not an upright one, so half of that is taken off, and is as uncertain.
 */
function tensionFromFrequency(
  { decay, releaseS }: Ringing,
  { relativeAmplitude }: ChainReading,
  chain: Chain,
): Measured | undefined {
  if (!decay || decay.points.length < 4) return undefined;
  const stiffening = releaseS === undefined ? 0 : STIFFENING;
  const line = fitLine(
    decay.points.map(({ amplitude }) => (relativeAmplitude?.(amplitude) ?? amplitude) ** 2),
    decay.points.map(
      ({ frequencyHz, absorption }) =>
        (chain.massKgPerM * (2 * spanM(chain) * frequencyHz) ** 2) / (1 + stiffening * absorption.value),
    ),
  );
  if (!line || !(line.intercept.value > 5 * line.intercept.u)) return undefined;
  // A cycle's frequency shows three quarters of the dynamic load.
  const sag =
    stiffening && relativeAmplitude ? sagShare(chain, line.intercept.value, line.slope.value / 0.75) / 2 : 0;
  return widened(
    scaled(line.intercept, 1 / (1 + sag)),
    STRING_RELATIVE_U,
    sag,
    chain.massRelativeU,
    2 * chain.spanRelativeU,
  );
}

/** F₀ from the best source there is: the gauge, the set-point, or the frequency. */
export function staticTensionOf(
  reading: ChainReading,
  setPointN: number | undefined,
  finding: Ringing,
  chain: Chain,
): Tension {
  const { staticTensionN } = reading;
  if (staticTensionN) {
    const differs = setPointN && Math.abs(staticTensionN.value / setPointN - 1) > SET_POINT_MISMATCH;
    const message = `The gauge reads ${formatNumber(staticTensionN.value)} N but ${setPointN} N was set. The gauge is used.`;
    return {
      staticTensionN,
      tensionFrom: "gauge",
      warnings: differs ? [{ code: "off-set-point", message }] : [],
    };
  }
  if (setPointN) {
    const held = { value: setPointN, u: SET_POINT_RELATIVE_U * setPointN };
    return { staticTensionN: held, tensionFrom: "set-point", warnings: [] };
  }
  const inferred = tensionFromFrequency(finding, reading, chain);
  if (!inferred) {
    const message =
      "The static tension is unknown, so there are no model values. Give the tension that was set.";
    return { warnings: [{ code: "unknown-tension", message }] };
  }
  const message =
    "The static tension is inferred from the frequency. Give the tension that was set, if it is known.";
  return {
    staticTensionN: inferred,
    tensionFrom: "frequency",
    warnings: [{ code: "tension-from-frequency", message }],
  };
}
