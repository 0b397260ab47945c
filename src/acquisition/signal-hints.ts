import type { Channel } from "../core/recording.ts";
import { metresPer, newtonsPer } from "../core/units.ts";
import type { Warning } from "../core/warning.ts";
import type { RigChannel } from "../rig/rig-schema.ts";

const DAY_MS = 86_400_000;

/** What is wrong with a channel's last few seconds. */
export function signalHints({ name, values }: Channel, clipAt?: [number, number]): Warning[] {
  let least = Infinity;
  let greatest = -Infinity;
  for (const value of values) {
    if (value < least) least = value;
    if (value > greatest) greatest = value;
  }
  if (clipAt && (least <= clipAt[0] || greatest >= clipAt[1])) {
    const message = `"${name}" is at the end of its range. Lower the amplitude or the gain, or centre the sensor.`;
    return [{ code: "clipping", message }];
  }
  if (least === greatest) {
    const message = `"${name}" shows no change, not even noise. If it does not follow a nudge, check its wiring.`;
    return [{ code: "dead-sensor", message }];
  }
  return [];
}

/** The calibrations that had run out on the given day. */
export function expiredCalibrations(channels: RigChannel[], on: Date): Warning[] {
  return channels.flatMap(({ name, calibration }) => {
    if (!calibration?.date) return [];
    const lastDayMs = Date.parse(calibration.date) + calibration.validDays * DAY_MS;
    if (on.getTime() < lastDayMs + DAY_MS) return [];
    const lastDay = new Date(lastDayMs).toISOString().slice(0, 10);
    const message = `The calibration of "${name}" expired on ${lastDay}. Calibrate it again.`;
    return [{ code: "calibration-expired", message }];
  });
}

/** A force gauge reads its bridge's imbalance and the fixture's weight too, until its zero is taken. */
export function zeroNotTaken(
  { name, calibration }: RigChannel,
  tared: { name: string }[],
): Warning | undefined {
  if (calibration?.zeroTaken !== false || tared.some((tare) => tare.name === name)) return undefined;
  const message = `"${name}" has a sensitivity but no zero, so it may be off by any amount. Take the load off and set its zero.`;
  return { code: "zero-not-taken", message };
}

/** A converter's counts are whole numbers. So may a display's be, which the rig file then has to say. */
export function uncalibrated(
  { name, unit, calibration }: RigChannel,
  values: Float64Array,
): Warning | undefined {
  if (calibration || !(metresPer(unit) ?? newtonsPer(unit))) return undefined;
  // A tare leaves the steps whole, but not the values.
  const first = values.find(Number.isFinite) ?? NaN;
  const isWhole = (value: number) => !(Math.abs(value - first - Math.round(value - first)) > 1e-6);
  if (!values.every(isWhole) || !values.some((value) => Math.abs(value - first) > 0.5)) return undefined;
  const message = `"${name}" has no calibration and reads whole numbers, so they look like counts and not ${unit}. Calibrate it; if the device does send ${unit}, give it 1 ${unit} a count.`;
  return { code: "uncalibrated", message };
}
