import type { CalibrationSummary } from "../../../acquisition/calibrating.ts";
import type { Measured } from "../../../core/measured.ts";

export type Sensitivity = Pick<CalibrationSummary, "unitsPerCount" | "relativeU" | "unit">;

/** What one count is worth. */
export function sensitivityOf({
  unitsPerCount,
  relativeU,
  unit = "units",
}: Sensitivity): [Measured, unit: string] {
  return [{ value: unitsPerCount, u: Math.abs(unitsPerCount) * relativeU }, `${unit}/count`];
}

/** A figure as a field should show it, without the last bits of a product. */
export const tidied = (value: number, digits = 10) => Number(value.toPrecision(digits));
