import { localTimeText } from "../core/label-text.ts";
import { RigError } from "../core/rig-error.ts";
import { newtonsPer } from "../core/units.ts";
import { unitOf } from "../rig/derived-channels.ts";
import type { Calibration, Rig, RigChannel } from "../rig/rig-schema.ts";
import { fitCalibration, type CalibrationPoint } from "./calibration-fit.ts";
import { conversionOf, convert } from "./calibration.ts";

export type Delay = Pick<RigChannel, "name" | "delayMs" | "delayUMs">;

export const today = (now = new Date()) => localTimeText(now.toISOString()).slice(0, 10);

/** A channel's calibration as a technician reads it, whatever its type. */
export interface CalibrationSummary extends Delay {
  /** It is worked out from other channels, which are the ones to calibrate. */
  formula?: string;
  unit?: string;
  type?: Calibration["type"];
  unitsPerCount: number;
  relativeU: number;
  /** In counts. Absent if it was never taken. */
  zero?: number;
  date?: string;
  validDays?: number;
}

export function summariseCalibration(channel: RigChannel): CalibrationSummary {
  const { name, formula, delayMs, delayUMs, calibration } = channel;
  const { type, relativeU = 0, date, validDays } = calibration ?? {};
  const unitsPerCount = conversionOf(channel).slope;
  const zero = calibration?.zeroTaken === false ? undefined : calibration?.zero;
  return {
    name,
    formula,
    unit: unitOf(channel),
    type,
    unitsPerCount,
    relativeU,
    zero,
    date,
    validDays,
    delayMs,
    delayUMs,
  };
}

/** The zero of a new sensitivity: the one that is given, or else the old one. Only a force must have one. */
export function zeroOf(
  unit: string | undefined,
  old?: Calibration,
  given?: number,
): Pick<Calibration, "zero" | "zeroTaken"> {
  if (given !== undefined) return { zero: given, zeroTaken: undefined };
  if (old) return { zero: old.zero, zeroTaken: old.zeroTaken };
  return { zero: 0, zeroTaken: newtonsPer(unit) ? false : undefined };
}

/** A channel that the rig file does not list has no calibration yet. */
export function channelNamed({ channels }: Rig, name: string): RigChannel {
  return channels.find((channel) => channel.name === name) ?? { name, role: "other", skewUs: 0 };
}

/** A channel that has raw readings of its own. */
export function sensorNamed(channels: RigChannel[], name: string): RigChannel {
  const sensors = channels.filter(({ formula }) => formula === undefined);
  const sensor = sensors.find((channel) => channel.name === name);
  if (sensor) return sensor;
  const isFormula = channels.some((channel) => channel.name === name);
  const cause = isFormula ? `"${name}" is a formula of other channels` : `This rig has no channel "${name}"`;
  throw new RigError(
    "no-channel",
    `${cause}. Choose one of: ${sensors.map((each) => each.name).join(", ")}.`,
  );
}

/** A gauged link keeps its bridge, so that a shunt can still check it: the sensitivity goes into its force constant. */
export function withSensitivity(channel: RigChannel, unitsPerCount: number): Calibration {
  const { calibration: old } = channel;
  const factor = unitsPerCount / conversionOf(channel).slope;
  // A sensitivity that has only been through a form is the same, and a bridge then keeps its curvature.
  if (old && Math.abs(factor - 1) < 1e-9) return old;
  if (old?.type === "bridge" && old.newtonsPerStrain !== undefined) {
    return {
      ...old,
      gain: old.gain * Math.sign(factor),
      newtonsPerStrain: old.newtonsPerStrain * Math.abs(factor),
    };
  }
  const { relativeU = 0, date, validDays = 365, points } = old ?? {};
  return { type: "linear", unitsPerCount, ...zeroOf(channel.unit, old), relativeU, date, validDays, points };
}

export interface References {
  points: CalibrationPoint[];
  referenceRelativeU: number;
  validDays: number;
}

export interface ProposedCalibration {
  calibration: Calibration;
  unitsPerCount: number;
  residuals: number[];
}

/** The calibration that known references give, dated today. A bridge's own curvature is taken out before the fit. */
export function proposeCalibration(
  channel: RigChannel,
  references: References,
  now = new Date(),
): ProposedCalibration {
  const { points, referenceRelativeU, validDays } = references;
  const rough = fitCalibration(points);
  const { bend } = conversionOf({ ...channel, calibration: withSensitivity(channel, rough.unitsPerCount) });
  const straightened = points.map((point) => ({
    ...point,
    raw: rough.zero + convert({ slope: 1, bend }, point.raw - rough.zero),
  }));
  const { unitsPerCount, zero, relativeU, residuals } = fitCalibration(straightened, referenceRelativeU);
  const record = points.map(({ raw, reference }) => ({ raw, reference }));
  const dated = {
    zero,
    zeroTaken: undefined,
    relativeU,
    date: today(now),
    validDays,
    points: record,
  };
  return { calibration: { ...withSensitivity(channel, unitsPerCount), ...dated }, unitsPerCount, residuals };
}
