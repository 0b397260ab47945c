import { meanOverRepeats } from "../../analysis/repeats.ts";
import { withinLimits } from "../../analysis/within-limits.ts";
import type { Measured } from "../../core/measured.ts";
import { counted, formatMeasured } from "../../core/number-text.ts";
import type { RunResult } from "../../runs/kinds.ts";
import type { Limit } from "./plan-schema.ts";
import type { Outcome, StepReport } from "./plan-status.ts";
import { atAmplitudeOf, describeQuantity, planQuantity } from "./quantities.ts";

export interface Judgement {
  outcome: Outcome;
  detail: string;
}

const WORST_FIRST: Outcome[] = ["aborted", "error", "fail", "marginal", "pass"];

export function worstOutcome(outcomes: Outcome[]): Outcome {
  return WORST_FIRST.find((outcome) => outcomes.includes(outcome)) ?? "error";
}

export const outcomeOfSteps = (steps: StepReport[]) =>
  worstOutcome(steps.flatMap(({ outcome }) => outcome ?? []));

/** It was measured, and held against its limits. */
export function isJudged({ outcome }: StepReport): boolean {
  return outcome === "pass" || outcome === "marginal" || outcome === "fail";
}

function boundsText({ min, max }: Limit): string {
  if (min === undefined) return `at most ${max}`;
  return max === undefined ? `at least ${min}` : `${min} to ${max}`;
}

function nameOf(limit: Limit): string {
  const { label } = describeQuantity(limit.quantity);
  return limit.at === undefined
    ? label
    : `${label}(${atAmplitudeOf(limit.quantity)?.atAmplitude?.symbol} = ${limit.at})`;
}

/** "secant at least 70 N/µm". */
export function describeLimit(limit: Limit): string {
  return [nameOf(limit), boundsText(limit), describeQuantity(limit.quantity).unit].filter(Boolean).join(" ");
}

function valueOf({ quantity, at }: Limit, result: RunResult): Measured | undefined {
  if (at === undefined) return planQuantity(result.test, quantity)?.of(result);
  return atAmplitudeOf(quantity)?.atAmplitude?.of(result, at);
}

function judgeLimit(limit: Limit, results: RunResult[]): Judgement {
  const { unit } = describeQuantity(limit.quantity);
  const name = nameOf(limit);
  const values = results.flatMap((result) => valueOf(limit, result) ?? []);
  if (values.length === 0 || values.length < results.length) {
    return {
      outcome: "error",
      detail: `${name} was not measured${values.length > 0 ? " in every run" : ""}`,
    };
  }
  const { mean } = meanOverRepeats(values);
  return {
    outcome: withinLimits(mean, limit),
    detail: `${name} ${formatMeasured(mean, unit)} (limit ${boundsText(limit)})`,
  };
}

/** Judges the mean of a step's good runs. The detail gives the limits that decide the outcome. */
export function judgeStep(limits: Limit[], results: RunResult[]): Judgement {
  if (results.length === 0) return { outcome: "error", detail: "nothing was measured" };
  if (limits.length === 0)
    return { outcome: "pass", detail: `${counted(results.length, "good run")}, no limit set` };
  const judgements = limits.map((limit) => judgeLimit(limit, results));
  const outcome = worstOutcome(judgements.map((judgement) => judgement.outcome));
  const deciding = judgements.filter((judgement) => judgement.outcome === outcome);
  return { outcome, detail: deciding.map(({ detail }) => detail).join("; ") };
}
