/** What to say when more than one model can be made to fit. */
import type { ModelComparison } from "../../analysis/validation/comparison.ts";
import { formatNumber } from "../../core/number-text.ts";

/** Handbook values of friction are good to about this factor. */
const PLAUSIBLE_FACTOR = 3;

/** The fitted and the given friction, where they are too far apart to be the same joints. */
function farFetchedFriction({ estimates }: ModelComparison): { fitted: number; given: number } | undefined {
  const { fitted, given } = estimates.find(({ id }) => id === "friction") ?? {};
  if (!fitted || !given) return undefined;
  const isFar = Math.abs(Math.log(fitted.value / given)) > Math.log(PLAUSIBLE_FACTOR);
  return isFar ? { fitted: fitted.value, given } : undefined;
}

/**
 * Over a narrow range, a wrong model can mimic the right one with far too little friction and a lossy rig. Such a fit
 * is rejected only where a rival needs no such thing: otherwise it may be the given friction that is wrong.
 */
export function settleRivals(models: ModelComparison[]): ModelComparison[] {
  const rival = models.find((model) => model.verdict === "agrees" && !farFetchedFriction(model));
  return models.map((model) => {
    const friction = rival && model.verdict === "agrees" && farFetchedFriction(model);
    if (!friction) return model;
    const summary =
      `It fits only with a joint friction of ${formatNumber(friction.fitted, 2)}, far from the ${friction.given} given, ` +
      `while "${rival.name}" needs no such change. More tensions would test it better.`;
    return { ...model, verdict: "disagrees", summary };
  });
}
