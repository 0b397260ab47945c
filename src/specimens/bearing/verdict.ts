import type { Stiffness } from "../../analysis/stiffness/types.ts";
import { withinLimits, type LimitVerdict } from "../../analysis/within-limits.ts";
import { formatMeasured, formatNumber } from "../../core/number-text.ts";
import type { SpecimenVerdict } from "../../kinds/specimen-kind.ts";
import type { Bearing } from "../../models/specimen.ts";
import type { StiffnessFinding } from "../../test-kinds/stiffness/load-cycles.ts";

const WORDS: Record<LimitVerdict, string> = {
  pass: "meets",
  marginal: "is too close to tell from",
  fail: "is below",
};

/** At the greatest load. A whole loop's own secant spans the clearance or leaves out the preload, so its curve is asked. */
export function secantFromTouch({ amplitude, curve, greatestLoad, secant }: Stiffness) {
  return amplitude ? curve.at(-1) : { load: greatestLoad.value, secant };
}

/** Whether the secant at the greatest load meets [C]. Absent with no limit, or no sound load cycle. */
export function stiffnessVerdict(
  { stiffness, repeatBecause }: Pick<StiffnessFinding, "stiffness" | "repeatBecause">,
  { leastStiffnessNPerUm }: Bearing,
): SpecimenVerdict | undefined {
  if (!stiffness || repeatBecause || leastStiffnessNPerUm === undefined) return undefined;
  const top = secantFromTouch(stiffness);
  if (!top) return undefined;
  const outcome = withinLimits(top.secant, { min: leastStiffnessNPerUm });
  const secant = `${formatMeasured(top.secant, "N/µm")} at ${formatNumber(top.load, 3)} N`;
  return {
    outcome,
    detail: `The secant stiffness${stiffness.amplitude ? " from the touch" : ""}, ${secant}, ${WORDS[outcome]} [C] = ${formatNumber(leastStiffnessNPerUm)} N/µm.`,
    margin: top.secant.value / leastStiffnessNPerUm - 1,
  };
}
