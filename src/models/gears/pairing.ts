import type { Both } from "./pair.ts";

export const TOOTH_FORMS = ["spur", "helical", "bevel"] as const;
export type ToothForm = (typeof TOOTH_FORMS)[number];

/** What the pairing rules make of two steels in one kind of pair. */
export interface Pairing {
  /** [σ_H] of the pair. */
  allowableMPa: number;
  /** How much harder than its wheel the pinion should be. Absent above 350 HB, where the rules ask nothing. */
  wantedStepHb?: number;
  stepHb: number;
}

/** The teeth of a wheel up to this hardness run in. */
const RUNNING_IN_HB = 350;
const LARGE_STEP_HB = 100;
const SMALL_STEP_HB = 10;
/** The most that a hard pinion can lift the pair's allowable stress above the wheel's. */
const GREATEST_LIFT = { helical: 1.25, bevel: 1.15 };

/** `allowableMPa` holds each gear's own [σ_H]. Bevel stands for bevel gears with inclined teeth. */
export function pairing(form: ToothForm, hardnessHb: Both<number>, allowableMPa: Both<number>): Pairing {
  const [pinionMPa, wheelMPa] = allowableMPa;
  const stepHb = hardnessHb[0] - hardnessHb[1];
  const wantedStepHb = form === "spur" ? SMALL_STEP_HB : LARGE_STEP_HB;
  const takesMean = form !== "spur" && stepHb >= LARGE_STEP_HB;
  return {
    allowableMPa: takesMean
      ? Math.min((pinionMPa + wheelMPa) / 2, GREATEST_LIFT[form] * wheelMPa)
      : Math.min(pinionMPa, wheelMPa),
    wantedStepHb: hardnessHb[1] <= RUNNING_IN_HB ? wantedStepHb : undefined,
    stepHb,
  };
}
