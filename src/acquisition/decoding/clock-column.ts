import type { Device } from "../../rig/device-schema.ts";

type ClockUnit = NonNullable<Device["clock"]>["unit"];

/** How near to the rows' pace a column must rise to be taken for a clock. The units are a thousand times apart. */
const CLOCK_PACE_RATIO = 3;
/** Loops that print are uneven, but a signal's steps differ by more. */
const UNEVEN_SHARE = 0.25;
/** A column is watched for so many rows before it is called a clock. */
export const ROWS_TO_TELL_CLOCK = 50;
const COUNTS = { s: "seconds", ms: "milliseconds, as millis() does", us: "microseconds, as micros() does" };

/** A clock never falls, but for a wrap, and keeps pace with the rows in seconds, milliseconds or microseconds. */
export function clockUnitOf(readings: number[], rateHz: number): ClockUnit | undefined {
  const steps = stepsOf(readings);
  if (steps.some((step) => !(step >= 0))) return undefined;
  const risePerS = (steps.reduce((sum, step) => sum + step, 0) / steps.length) * rateHz;
  const paces = (perS: number) => risePerS > perS / CLOCK_PACE_RATIO && risePerS < perS * CLOCK_PACE_RATIO;
  const isWhole = readings.every(Number.isInteger);
  // A column that rises by exactly one may as well count the rows, unless they come a millisecond apart.
  if (steps.every((step) => step === 1) && Math.abs(risePerS / 1e3 - 1) > 0.05) return undefined;
  return isWhole && paces(1e6) ? "us" : isWhole && paces(1e3) ? "ms" : paces(1) ? "s" : undefined;
}

/** Those of a 16-bit clock are counted through its wrap. */
function stepsOf(readings: number[]): number[] {
  const steps = readings.slice(1).map((reading, i) => reading - readings[i]);
  return steps.map((step) => (step < -(2 ** 15) && step > -(2 ** 16) ? step + 2 ** 16 : step));
}

function risesEvenly(readings: number[]): boolean {
  const steps = stepsOf(readings);
  const usual = steps.toSorted((one, other) => one - other)[steps.length >> 1];
  const slack = UNEVEN_SHARE * usual + (Number.isInteger(usual) ? 1 : 0);
  return steps.every((step) => step > 0 && Math.abs(step - usual) <= slack);
}

/** Names a column that is plainly a clock, with the setting that makes it one. */
export function clockAdvice(
  columns: number[][],
  labels: string[] | undefined,
  rateHz?: number,
): string | undefined {
  if (columns.length < 2 || columns[0].length < 8) return undefined;
  for (const [index, readings] of columns.entries()) {
    const unit = rateHz === undefined ? undefined : clockUnitOf(readings, rateHz);
    const isLikeMillis = readings.every(Number.isInteger) && stepsOf(readings).some((step) => step > 1);
    if (!risesEvenly(readings) || !(unit ?? isLikeMillis)) continue;
    const name = `Column ${index + 1}${labels ? ` ("${labels[index]}")` : ""}`;
    const does = unit ? `counts ${COUNTS[unit]}` : "rises as a clock does";
    const setting = `clock: { source: ${index + 1}, unit: ${unit ?? "ms"} }`;
    return `${name} ${does}. To time the samples by it, set ${setting} in the rig file${unit ? "" : ", with us for micros()"}.`;
  }
  return undefined;
}
