import { localTimeText } from "../core/label-text.ts";
import type { Calibration, Rig, RigChannel } from "../rig/rig-schema.ts";
import { fitCalibration, type CalibrationPoint } from "./calibration-fit.ts";
import { conversionOf, convert, unitOf } from "./calibration.ts";

/** A channel's calibration as a technician reads it, whatever its type. */
export interface CalibrationSummary {
  name: string;
  unit?: string;
  type?: Calibration["type"];
  unitsPerCount: number;
  relativeU: number;
  date?: string;
  validDays?: number;
}

export function summariseCalibration(channel: RigChannel): CalibrationSummary {
  const { type, relativeU = 0, date, validDays } = channel.calibration ?? {};
  const unitsPerCount = conversionOf(channel).slope;
  return { name: channel.name, unit: unitOf(channel), type, unitsPerCount, relativeU, date, validDays };
}

/** A channel that the rig file does not list has no calibration yet. */
export function channelNamed({ channels }: Rig, name: string): RigChannel {
  return channels.find((channel) => channel.name === name) ?? { name, role: "other", skewUs: 0 };
}

/** A gauged link keeps its bridge, so that a shunt can still check it: the sensitivity goes into its force constant. */
export function withSensitivity(channel: RigChannel, unitsPerCount: number): Calibration {
  const { calibration: old } = channel;
  if (old?.type === "bridge" && old.newtonsPerStrain !== undefined) {
    const factor = unitsPerCount / conversionOf(channel).slope;
    return {
      ...old,
      gain: old.gain * Math.sign(factor),
      newtonsPerStrain: old.newtonsPerStrain * Math.abs(factor),
    };
  }
  const { zero = 0, relativeU = 0, date, validDays = 365, points } = old ?? {};
  return { type: "linear", unitsPerCount, zero, relativeU, date, validDays, points };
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
    relativeU,
    date: localTimeText(now.toISOString()).slice(0, 10),
    validDays,
    points: record,
  };
  return { calibration: { ...withSensitivity(channel, unitsPerCount), ...dated }, unitsPerCount, residuals };
}
