import { formatNumber } from "../../core/number-text.ts";
import { RigError } from "../../core/rig-error.ts";
import { spanM } from "../../models/chain.ts";
import type { Specimen } from "../../models/specimen.ts";
import type { Rig } from "../../rig/rig-schema.ts";
import { checkAmplitude, checkFilm, checkForce } from "../rig-limits.ts";
import { appliesTo, testOf, type Limit, type Plan, type Step } from "./plan-schema.ts";

/** A step with the plan's defaults and the rig's numbers filled in. */
export interface ReadyStep {
  name: string;
  test: NonNullable<Step["test"]>;
  forceN?: number;
  amplitudeMm?: number;
  rampS?: number;
  specimen?: Specimen;
  repeats: number;
  limits: Limit[];
}

function nameOf(step: Step, index: number): string {
  const forceN = step.tensionN ?? step.loadN;
  const parts = [
    step.film && `film ${formatNumber(step.film.thicknessMm)} mm`,
    forceN !== undefined && `${step.test === "tap" ? "tap at " : ""}${formatNumber(forceN, 6)} N`,
    step.relativeAmplitude && `ȳ = ${formatNumber(step.relativeAmplitude)}`,
    step.amplitudeMm && `${formatNumber(step.amplitudeMm)} mm`,
  ];
  return step.name ?? (parts.filter(Boolean).join(", ") || `step ${index + 1}`);
}

function readyStep(plan: Plan, step: Step, index: number, { specimen }: Rig): ReadyStep {
  const { relativeAmplitude, film } = step;
  const fromSpanMm =
    specimen?.kind === "chain" && relativeAmplitude && relativeAmplitude * spanM(specimen) * 1000;
  return {
    name: nameOf(step, index),
    test: testOf(plan.kind, step),
    forceN: step.tensionN ?? step.loadN,
    amplitudeMm: fromSpanMm || step.amplitudeMm,
    rampS: step.rampS,
    specimen: film && specimen?.kind === "bearing" ? { ...specimen, film } : specimen,
    repeats: step.repeats ?? plan.repeats,
    limits: [...plan.limits.filter((limit) => appliesTo(limit, plan.kind, step)), ...step.limits],
  };
}

function checkStep({ forceN, amplitudeMm, specimen }: ReadyStep, rig: Rig): void {
  if (forceN !== undefined) checkForce(rig, forceN);
  if (amplitudeMm !== undefined) checkAmplitude(rig, amplitudeMm);
  checkFilm(specimen);
}

/** Fits a plan to a rig, and refuses it whole if any step is beyond the rig: nothing has moved yet. */
export function readySteps(plan: Plan, rig: Rig): ReadyStep[] {
  if (plan.kind !== rig.kind) {
    const message = `The plan "${plan.name}" is for a ${plan.kind} rig, but "${rig.name}" is a ${rig.kind} rig. Choose another rig or plan.`;
    throw new RigError("wrong-rig", message);
  }
  return plan.steps.map((written, index) => {
    const step = readyStep(plan, written, index, rig);
    try {
      checkStep(step, rig);
    } catch (error) {
      if (!(error instanceof RigError)) throw error;
      throw new RigError(error.code, `Step ${index + 1} (${step.name}): ${error.message}`);
    }
    return step;
  });
}
