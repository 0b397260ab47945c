import type { Estimate } from "../analysis/validation/comparison.ts";
import { scaled, type Measured } from "../core/measured.ts";
import { formatMeasured, formatNumber } from "../core/number-text.ts";
import { ABSENT } from "./document.ts";

/** k₆ is about 10⁻⁵ and k₄ about 10⁶, which read better with a power of ten. */
function powerOfTen({ value, u }: Measured): number {
  const power = Math.floor(Math.log10(Math.max(Math.abs(value), u)));
  return power < -4 || power > 4 ? power : 0;
}

/** A fitted value as a row: its name, the value given, the fitted one and its 95 % interval. */
export function estimateCells({ name, unit, given, fitted, low, high }: Estimate): string[] {
  const power = fitted ? powerOfTen(fitted) : 0;
  const units = [power === 0 ? "" : `× 1e${power}`, unit].filter(Boolean).join(" ");
  const bound = (value: number) =>
    fitted
      ? formatMeasured(scaled({ value, u: fitted.u }, 10 ** -power)).split(" ")[0]
      : formatNumber(value, 2);
  const interval =
    low === undefined
      ? ABSENT
      : high === undefined
        ? `above ${bound(low)}`
        : `${bound(low)} to ${bound(high)}`;
  return [
    units ? `${name}, ${units}` : name,
    given === undefined ? ABSENT : formatNumber(given / 10 ** power),
    fitted ? formatMeasured(scaled(fitted, 10 ** -power)) : "not determined",
    interval,
  ];
}
