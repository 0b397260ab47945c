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

/** Whether the secant at the greatest load meets [C]. Absent with no limit, or no sound load cycle. */
export function stiffnessVerdict(
  { stiffness, repeatBecause }: Pick<StiffnessFinding, "stiffness" | "repeatBecause">,
  { leastStiffnessNPerUm }: Bearing,
): SpecimenVerdict | undefined {
  if (!stiffness || repeatBecause || leastStiffnessNPerUm === undefined) return undefined;
  const outcome = withinLimits(stiffness.secant, { min: leastStiffnessNPerUm });
  const secant = `${formatMeasured(stiffness.secant, "N/µm")} at ${formatNumber(stiffness.greatestLoad.value, 3)} N`;
  return {
    outcome,
    detail: `The secant stiffness, ${secant}, ${WORDS[outcome]} [C] = ${formatNumber(leastStiffnessNPerUm)} N/µm.`,
    margin: stiffness.secant.value / leastStiffnessNPerUm - 1,
  };
}
