import type { Decay } from "../../analysis/decay/types.ts";
import { fitLine } from "../../analysis/numerics/least-squares.ts";
import { widened, type Measured } from "../../core/measured.ts";
import { formatNumber } from "../../core/number-text.ts";
import type { Warning } from "../../core/warning.ts";
import { spanM } from "../../models/chain.ts";
import type { Chain } from "../../models/specimen.ts";
import type { ChainReading } from "./chain-reading.ts";
import type { ChainResult } from "./chain-result.ts";

/** A set-point is not a measurement: this stands for how well a rig holds one. */
const SET_POINT_RELATIVE_U = 0.02;
const SET_POINT_MISMATCH = 0.05;
/** For the taut-string formula itself, which leaves out the links' size and the ends' give. */
const STRING_RELATIVE_U = 0.03;

type Tension = Pick<ChainResult, "staticTensionN" | "tensionFrom"> & { warnings: Warning[] };

/** F₀ = μ·(2·a·f)², with f² extrapolated to no amplitude along a line in the amplitude's square. */
function tensionFromFrequency({ points }: Decay, chain: Chain): Measured | undefined {
  if (points.length < 4) return undefined;
  const line = fitLine(
    points.map(({ amplitude }) => amplitude ** 2),
    points.map(({ frequencyHz }) => chain.massKgPerM * (2 * spanM(chain) * frequencyHz) ** 2),
  );
  if (!line || !(line.intercept.value > 5 * line.intercept.u)) return undefined;
  return widened(line.intercept, STRING_RELATIVE_U, chain.massRelativeU, 2 * chain.spanRelativeU);
}

/** F₀ from the best source there is: the gauge, the set-point, or the frequency. */
export function staticTensionOf(
  reading: ChainReading,
  setPointN: number | undefined,
  decay: Decay,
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
  const inferred = tensionFromFrequency(decay, chain);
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
