/** What the unit that a device prints does to a channel of the rig. */
import { metresPer, newtonsPer, rateOfMotion, unitRatio } from "../core/units.ts";
import type { Warning } from "../core/warning.ts";
import type { RigChannel } from "../rig/rig-schema.ts";
import { conversionOf, type Conversion } from "./calibration.ts";

/** Readings that have no calibration are brought to the channel's unit. */
export function conversionFrom(printedUnit: string | undefined, settings: RigChannel): Conversion {
  const { calibration, unit } = settings;
  const ratio = calibration || !unit || !printedUnit ? undefined : unitRatio(printedUnit, unit);
  return ratio === undefined ? conversionOf(settings) : { slope: ratio, bend: 0 };
}

/** Raw readings are in the unit that their calibration was made in, where they can be. */
export function rawUnitOf(printedUnit: string | undefined, { calibration }: RigChannel): string | undefined {
  return printedUnit && unitRatio(printedUnit, calibration?.rawUnit) ? calibration?.rawUnit : printedUnit;
}

export function inRawUnit(
  printed: Float64Array,
  printedUnit: string | undefined,
  settings: RigChannel,
): Float64Array {
  const ratio = unitRatio(printedUnit, rawUnitOf(printedUnit, settings)) ?? 1;
  return ratio === 1 ? printed : printed.map((value) => value * ratio);
}

/** Where the printed unit cannot be made to agree with the rig file. */
export function unitConflict(printedUnit: string | undefined, settings: RigChannel): Warning | undefined {
  const { name, unit = "", calibration } = settings;
  const conflict = (expected: string, mend: string) => ({
    code: "unit-conflict",
    message: `"${name}" is ${expected}, but the device prints it in ${printedUnit ?? ""}. ${mend}.`,
  });
  if (!printedUnit) return undefined;
  if (calibration?.rawUnit) {
    const fits = unitRatio(printedUnit, calibration.rawUnit) !== undefined;
    return fits
      ? undefined
      : conflict(`calibrated for ${calibration.rawUnit}`, "Set the device back, or calibrate it again");
  }
  const isPhysical = (metresPer(unit) ?? newtonsPer(unit) ?? rateOfMotion(unit)) !== undefined;
  const isTakenAsPrinted = conversionFrom(printedUnit, settings).slope === 1;
  if (!isPhysical || !isTakenAsPrinted || unitRatio(printedUnit, unit) === 1) return undefined;
  const mend = calibration ? "take out its calibration of 1" : "its source, or calibrate it";
  return conflict(`in ${unit}`, `Correct its unit or ${mend}`);
}
