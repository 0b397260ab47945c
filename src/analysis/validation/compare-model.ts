import { counted, formatNumber } from "../../core/number-text.ts";
import { formatPercent } from "../../core/percent-text.ts";
import { agreementOf, LEAST_DEGREES_OF_FREEDOM, LEAST_RUNS, type Problems } from "./agreement.ts";
import { bandRun } from "./bands.ts";
import type { Agreement, CompareOptions, Estimate, ModelComparison } from "./comparison.ts";
import { fitParameters } from "./fit.ts";
import type { Model, ObservedRun } from "./model.ts";
import { bandCount } from "./regress.ts";
import { runScatter } from "./run-scatter.ts";

export const DEFAULT_TOLERANCE = 0.02;

/** The runs that reach the model's range, ready to be fitted and judged. */
export function problemsOf<Conditions>(
  model: Model<Conditions>,
  observed: ObservedRun<Conditions>[],
  tolerance: number,
): Problems<Conditions> & { runScatter?: number } {
  const pooled = (bandRatio?: number) =>
    observed.map((run) => bandRun(model, run, bandRatio)).filter(({ bands }) => bands.length > 0);
  const runs = pooled();
  const scatter = runScatter(model, runs);
  const banded = { model, runs, tolerance, runScatter: scatter?.allowed ?? 0 };
  return { banded, whole: { ...banded, runs: pooled(Infinity) }, runScatter: scatter?.seen };
}

function whyNoPoints<Conditions>(model: Model<Conditions>, observed: ObservedRun<Conditions>[]): string {
  const points = observed.flatMap((run) => run.points).sort((a, b) => b.at - a.at);
  const none = `None of the ${counted(points.length, "point")} lies within the model's range`;
  const limit = points.length > 0 ? model.outsideRange?.(points[0].conditions) : undefined;
  return limit
    ? `${none}: ${limit}. The largest swing is ${formatNumber(points[0].at, 2)} of the span.`
    : `${none}.`;
}

function whyTooLittle({ degreesOfFreedom }: Agreement, runs: number): string {
  if (runs < LEAST_RUNS) {
    return `A verdict needs ${LEAST_RUNS} runs within the model's range, and there ${runs === 1 ? "is" : "are"} ${runs}.`;
  }
  return degreesOfFreedom < LEAST_DEGREES_OF_FREEDOM
    ? "The runs have too few points within the model's range."
    : "The measurements are too uncertain to test the model.";
}

function levelWords({ bias }: Agreement): string {
  return `the measurements lie ${formatPercent(Math.abs(bias.value))} ${bias.value > 0 ? "above" : "below"} it`;
}

function summaryOf(
  asGiven: Agreement,
  fitted: Agreement | undefined,
  estimates: Estimate[],
  runs: number,
): string {
  const judged = fitted ?? asGiven;
  if (judged.verdict === "too little data") return whyTooLittle(judged, runs);
  const misfit = `${formatPercent(judged.rmsResidual)} (rms)`;
  const names = new Intl.ListFormat("en-GB").format(estimates.map(({ name }) => name));
  if (judged.verdict === "disagrees") {
    return fitted
      ? `Even with ${names} fitted, it misses the measurements by ${misfit}.`
      : `It misses the measurements by ${misfit}; on the whole ${levelWords(asGiven)}.`;
  }
  return asGiven.verdict === "agrees"
    ? `It matches the measurements to ${formatPercent(asGiven.rmsResidual)} (rms) with nothing fitted.`
    : `It matches to ${misfit} only with ${names} fitted. With the values given, ${levelWords(asGiven)}.`;
}

/** Judges one model, as given and with its parameters fitted. */
export function compareModel<Conditions>(
  model: Model<Conditions>,
  observed: ObservedRun<Conditions>[],
  { tolerance = DEFAULT_TOLERANCE, fit }: CompareOptions,
): ModelComparison {
  const problems = problemsOf(model, observed, tolerance);
  const { runs } = problems.banded;
  const points = runs.flatMap(({ bands }) => bands).reduce((sum, band) => sum + band.points.length, 0);
  const counts = {
    id: model.id,
    name: model.name,
    runs: runs.length,
    points,
    pointsOutsideRange: observed.reduce((sum, run) => sum + run.points.length, 0) - points,
  };
  if (points === 0) {
    return { ...counts, verdict: "too little data", summary: whyNoPoints(model, observed), estimates: [] };
  }

  const asGiven = agreementOf(problems, {});
  const parameters = model.parameters.filter(({ id }) => fit?.includes(id) ?? true);
  const canFit = parameters.length > 0 && bandCount(problems.banded) > parameters.length;
  const { values, estimates = [] } = canFit ? fitParameters(problems.banded, parameters) : {};
  const fitted = values && agreementOf(problems, values);
  return {
    ...counts,
    verdict: (fitted ?? asGiven).verdict,
    summary: summaryOf(asGiven, fitted, estimates, runs.length),
    runScatter: problems.runScatter,
    asGiven,
    fitted,
    estimates,
  };
}
