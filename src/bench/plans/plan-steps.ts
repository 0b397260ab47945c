import { identificationText, identified, type Identification } from "../../core/identification.ts";
import { formatNumber } from "../../core/number-text.ts";
import { phrase } from "../../core/phrase.ts";
import { RigError } from "../../core/rig-error.ts";
import { checkAmplitude, checkForce } from "../../rig/rig-limits.ts";
import type { Rig } from "../../rig/rig-schema.ts";
import { checkSpecimen } from "../../rig/specimen-schema.ts";
import { kindOf, testKind, type Specimen, type TestId } from "../../runs/kinds.ts";
import { appliesTo, testOfStep, type Limit, type Plan, type Step } from "./plan-schema.ts";

/** A step with the plan's defaults and the rig's numbers filled in. */
export interface ReadyStep extends Identification {
  name: string;
  test: TestId;
  forceN?: number;
  amplitudeMm?: number;
  rampS?: number;
  specimen?: Specimen;
  repeats: number;
  limits: Limit[];
}

function nameOf({ kind }: Plan, step: Step, index: number): string {
  const test = testOfStep(kind, step);
  const isUsual = test === testOfStep(kind, { limits: [] });
  const forceN = step.tensionN ?? step.loadN;
  const parts = [
    identificationText(step),
    step.film && `film ${formatNumber(step.film.thicknessMm)} mm`,
    forceN !== undefined && `${isUsual ? "" : `${test} at `}${formatNumber(forceN, 6)} N`,
    step.relativeAmplitude && `ȳ = ${formatNumber(step.relativeAmplitude)}`,
    step.amplitudeMm && `${formatNumber(step.amplitudeMm)} mm`,
  ];
  return step.name ?? (parts.filter(Boolean).join(", ") || `step ${index + 1}`);
}

function readyStep(plan: Plan, step: Step, index: number, { specimen, limits }: Rig): ReadyStep {
  const ready = specimen && kindOf(specimen).steps.ready?.(step, specimen);
  const namedMm = ready?.amplitudeMm ?? step.amplitudeMm;
  // The allowance stops at the rig's limit. A named amplitude beyond that is refused.
  const drawMm = ready?.drawMm && Math.min(ready.drawMm, limits.amplitudeMm ?? Infinity);
  return {
    name: nameOf(plan, step, index),
    test: testOfStep(plan.kind, step),
    forceN: step.tensionN ?? step.loadN,
    amplitudeMm: namedMm && Math.max(namedMm, drawMm ?? 0),
    rampS: step.rampS,
    ...identified(step),
    specimen: (ready?.specimen as Specimen | undefined) ?? specimen,
    repeats: step.repeats ?? plan.repeats,
    limits: [...plan.limits.filter((limit) => appliesTo(limit, plan.kind, step)), ...step.limits],
  };
}

function checkStep({ test, forceN, amplitudeMm, specimen }: ReadyStep, rig: Rig): void {
  const { needs } = testKind(test).drive;
  if (needs && rig.specimen && !rig.channels.some(({ role }) => role === needs)) {
    throw new RigError(
      "no-channel",
      `It needs a channel with the role ${needs}. Add one to the rig "${rig.name}".`,
    );
  }
  if (forceN !== undefined) checkForce(rig, forceN);
  if (amplitudeMm !== undefined) checkAmplitude(rig, amplitudeMm);
  checkSpecimen(specimen);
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
      throw new RigError(error.code, phrase`Step ${index + 1} (${step.name}): ${error.phrase}`);
    }
    return step;
  });
}
