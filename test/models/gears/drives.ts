import { involutePair } from "../../../src/models/gears/pair.ts";
import { chooseShifts } from "../../../src/models/gears/shifts.ts";

export const EXCAVATOR = { teeth: [13, 32], moduleMm: 14 };

export const excavatorAsBuilt = () => involutePair({ ...EXCAVATOR, shift: [0.2578, 1.0878] });
export const excavatorBalanced = () =>
  involutePair({ ...EXCAVATOR, shift: chooseShifts(EXCAVATOR, 330, "sliding").shift });

export const loadOf = (torqueNm, widthMm, changes = {}) => ({
  torqueNm,
  widthMm,
  modulusGPa: [210, 210],
  concentrationFactor: 1,
  dynamicFactor: 1,
  overlapFactor: 1,
  ...changes,
});

/** The status of each check that does not pass, by its code. */
export const faultsOf = (checks) =>
  Object.fromEntries(
    checks.filter(({ status }) => status !== "pass").map(({ code, status }) => [code, status]),
  );
