import { counted } from "../core/number-text.ts";
import type { Warning } from "../core/warning.ts";
import { describeColumn, type Column } from "./table/table.ts";

/** −999, 9999.9 and the like; and 9.9e37, which instruments send when over range. */
const isFillerLike = (value: number) =>
  Math.abs(value) >= 1e30 || /^-?9{3,}(\.9+|\.25)?$/.test(String(value));

function rangeWithout(values: Float64Array, left: number): [least: number, greatest: number] {
  let least = Infinity;
  let greatest = -Infinity;
  for (let i = 0; i < values.length; i++) {
    const value = values[i];
    if (value === left) continue;
    if (value < least) least = value;
    if (value > greatest) greatest = value;
  }
  return [least, greatest];
}

/** Only a value that stands well clear of all the others is a filler: a signal may pass through 999. */
function findFiller(values: Float64Array): number | undefined {
  return rangeWithout(values, NaN)
    .filter(isFillerLike)
    .find((extreme) => {
      const [least, greatest] = rangeWithout(values, extreme);
      const clearance = Math.max(least - extreme, extreme - greatest);
      return least <= greatest && (Math.abs(extreme) >= 1e30 || clearance > 0.25 * (greatest - least) + 1);
    });
}

/** Turns the numbers that loggers write for "no reading" into NaN, in place. */
export function clearFillers(column: Column): Warning[] {
  const { values } = column;
  const warnings: Warning[] = [];
  for (
    let filler = findFiller(values);
    filler !== undefined && warnings.length < 4;
    filler = findFiller(values)
  ) {
    let count = 0;
    for (let i = values.indexOf(filler); i >= 0; i = values.indexOf(filler, i), count++) values[i] = NaN;
    const message = `Took ${counted(count, "value")} of ${filler} in ${describeColumn(column)} as missing.`;
    warnings.push({ code: "filler-values", message });
  }
  return warnings;
}
