import { counted, formatNumber } from "../../core/number-text.ts";
import type { Warning } from "../../core/warning.ts";
import {
  allowableBending,
  allowableContact,
  briefOverloads,
  heaviestTorque,
  type Allowable,
  type BendingRules,
  type LoadStep,
} from "./allowable.ts";
import { verdict, type Check } from "./check.ts";
import { engagementOf } from "./engagement.ts";
import { formFactor, type FormFactor } from "./form-factor.ts";
import { pitchLoading, type Load } from "./load.ts";
import { leastBy } from "./numerics.ts";
import { forBoth, GEAR_NAMES, type Both, type Pair, type Side } from "./pair.ts";
import { pairing, type Pairing, type ToothForm } from "./pairing.ts";
import { meanHardnessHb, type Steel } from "./steels.ts";

export interface Material extends BendingRules {
  steel: Steel;
  /** For the pairing rules; by default, the middle of the steel's range. */
  hardnessHb?: number;
}

export interface Service {
  /** With the cycles of one tooth of the pinion, were it to mesh once a turn. */
  steps: LoadStep[];
  meshesPerTurn: Both<number>;
}

export interface GearStrength {
  steel: Steel;
  hardnessHb: number;
  contact: Allowable;
  bending: Allowable;
  formFactor: FormFactor;
}

export interface Failure {
  name: "pitting" | `${(typeof GEAR_NAMES)[Side]} root fracture`;
  actingMPa: number;
  allowableMPa: number;
  /** On the pinion, at which the acting stress reaches the allowable one. */
  allowableTorqueNm: number;
}

export interface Strength {
  /** On the pinion, under the heaviest step that counts. */
  torqueNm: number;
  gears: Both<GearStrength>;
  /** The pair is a spur pair. The others show what the same steels would allow. */
  pairings: Record<ToothForm, Pairing>;
  failures: Failure[];
  /** The failure that the least torque brings about. */
  governing: Failure["name"];
  checks: Check[];
  warnings: Warning[];
}

/** Each gear's own steps, without the overloads that are brief even for the gear that meets them most often. */
function countedSteps({ gears }: Pair, { steps, meshesPerTurn }: Service): Both<LoadStep[]> {
  const cyclesPerTurn = forBoth((side) => (meshesPerTurn[side] * gears[0].teeth) / gears[side].teeth);
  const times = (factor: number) => steps.map(({ torque, cycles }) => ({ torque, cycles: cycles * factor }));
  const brief = briefOverloads(times(Math.max(...cyclesPerTurn))).map(({ torque }) => torque);
  return forBoth((side) => times(cyclesPerTurn[side]).filter(({ torque }) => !brief.includes(torque)));
}

function gearStrength(pair: Pair, side: Side, material: Material, steps: LoadStep[]): GearStrength {
  const { steel, hardnessHb = meanHardnessHb(steel) } = material;
  return {
    steel,
    hardnessHb,
    contact: allowableContact(steel, steps),
    bending: allowableBending(steel, steps, material),
    formFactor: formFactor(pair.rack, pair.gears[side]),
  };
}

function pitting(pair: Pair, load: Load, allowableMPa: number): Failure {
  const actingMPa = pitchLoading(pair, load).stressMPa;
  const allowableTorqueNm = load.torqueNm * (allowableMPa / actingMPa) ** 2;
  return { name: "pitting", actingMPa, allowableMPa, allowableTorqueNm };
}

/** One tooth takes the whole load at its tip, so no credit is taken for overlap. */
function rootFracture(pair: Pair, load: Load, side: Side, gear: GearStrength): Failure {
  const tangentialForceN = (1000 * load.torqueNm) / pair.gears[0].referenceRadiusMm;
  const nominalMPa = tangentialForceN / (load.widthMm * pair.rack.moduleMm);
  const { bending, notch } = gear.formFactor;
  const actingMPa = nominalMPa * bending * notch * load.concentrationFactor * load.dynamicFactor;
  const allowableMPa = gear.bending.stressMPa;
  const allowableTorqueNm = (load.torqueNm * allowableMPa) / actingMPa;
  return { name: `${GEAR_NAMES[side]} root fracture`, actingMPa, allowableMPa, allowableTorqueNm };
}

function checkFailure({ name, actingMPa, allowableMPa, allowableTorqueNm }: Failure): Check {
  return verdict(
    name.replaceAll(" ", "-"),
    actingMPa <= allowableMPa ? "pass" : "fail",
    `Against ${name}, ${formatNumber(actingMPa)} MPa acts and ${formatNumber(allowableMPa)} MPa is allowed`,
    `Keep the torque under ${formatNumber(allowableTorqueNm)} N·m, widen the teeth or choose a stronger steel`,
  );
}

function checkHardness({ stepHb, wantedStepHb }: Pairing): Check[] {
  if (wantedStepHb === undefined) return [];
  const step = `${Math.round(Math.abs(stepHb))} HB ${stepHb < 0 ? "softer" : "harder"}`;
  const finding = `The pinion is ${step} than the wheel; ${wantedStepHb} HB harder is wanted`;
  const status = stepHb >= wantedStepHb ? "pass" : "warn";
  return [verdict("hardness-step", status, finding, "Choose a harder pinion or a softer wheel")];
}

function warnOfOverloads(count: number): Warning[] {
  const message =
    `Left out as too brief to cause fatigue: ${counted(count, "overload")}. ` +
    "Check the heaviest for yielding separately.";
  return count > 0 ? [{ code: "overloads-left-out", message }] : [];
}

function warnOfFillets(gears: Both<GearStrength>): Warning[] {
  return GEAR_NAMES.filter((_, side) => !gears[side].formFactor.inRange).map((name) => ({
    code: "fillet-outside-range",
    message: `The ${name}'s fillet is outside the range of the notch factor, so its root stress is rough.`,
  }));
}

/** The published check is at the pitch point, but a small pinion is stressed more just below it. */
function warnOfSinglePair(pair: Pair, { actingMPa, allowableMPa }: Failure): Warning[] {
  const peakMPa = actingMPa * (engagementOf(pair).singlePair?.peak.stressRatio ?? 1);
  const message =
    `The pitch point passes, but single-pair contact reaches ${formatNumber(peakMPa)} MPa, ` +
    "which is above the allowable stress. Expect pitting there first.";
  return actingMPa <= allowableMPa && peakMPa > allowableMPa ? [{ code: "single-pair-stress", message }] : [];
}

/** Acting stresses against allowable ones, for pitting and for root fracture. */
export function pairStrength(pair: Pair, rated: Load, materials: Both<Material>, service: Service): Strength {
  const steps = countedSteps(pair, service);
  const load = { ...rated, torqueNm: rated.torqueNm * heaviestTorque(steps[0]) };
  const gears = forBoth((side) => gearStrength(pair, side, materials[side], steps[side]));
  const pairedAs = (form: ToothForm) =>
    pairing(
      form,
      forBoth((side) => gears[side].hardnessHb),
      forBoth((side) => gears[side].contact.stressMPa),
    );
  const pairings = { spur: pairedAs("spur"), helical: pairedAs("helical"), bevel: pairedAs("bevel") };
  const contact = pitting(pair, load, pairings.spur.allowableMPa);
  const failures = [contact, ...forBoth((side) => rootFracture(pair, load, side, gears[side]))];
  return {
    torqueNm: load.torqueNm,
    gears,
    pairings,
    failures,
    governing: leastBy(failures, ({ allowableTorqueNm }) => allowableTorqueNm).name,
    checks: [...failures.map(checkFailure), ...checkHardness(pairings.spur)],
    warnings: [
      ...warnOfOverloads(service.steps.length - steps[0].length),
      ...warnOfSinglePair(pair, contact),
      ...warnOfFillets(gears),
    ],
  };
}
