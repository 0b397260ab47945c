import type { PlainRow } from "./plain-row.ts";

/** A value this many times further off than any step among the rows after it does not belong with them. */
const STRAY_STEPS = 6;
/** Fewer rows than this say nothing about what is usual. */
const LEAST_WITNESSES = 4;

const decimalsOf = (field: string) => /[.,](\d+)$/.exec(field)?.[1].length ?? 0;

function strays(row: PlainRow, later: PlainRow[], column: number): boolean {
  const values = later.map((other) => other.values[column]);
  const steps = values.slice(1).map((value, index) => Math.abs(value - values[index]));
  const resolution = 10 ** -Math.max(...later.map((other) => decimalsOf(other.fields[column])));
  return Math.abs(row.values[column] - values[0]) > STRAY_STEPS * Math.max(resolution, ...steps);
}

/** A whole number in a column that is printed with decimals. */
function lacksDecimals(row: PlainRow, later: PlainRow[], column: number): boolean {
  const fields = later.map((other) => other.fields[column]);
  if (/[.,e]/i.test(row.fields[column]) || fields.some((field) => decimalsOf(field) === 0)) return false;
  // Only a fixed number of decimals gives trailing zeros; otherwise a round value may rightly have none.
  const isFixed = new Set(fields.map(decimalsOf)).size === 1 && fields.some((field) => field.endsWith("0"));
  return isFixed || strays(row, later, column);
}

/** "23,456" may be the end of "123,456". It has the right columns, so only its first number can give it away. */
function lostItsHead(row: PlainRow, later: PlainRow[]): boolean {
  const startsOddly = ({ fields }: PlainRow) => /^([.,]|0\d)/.test(fields[0]);
  if (startsOddly(row) && !later.some(startsOddly)) return true;
  const integerLength = ({ fields }: PlainRow) => fields[0].search(/[.,]|$/);
  return integerLength(row) < integerLength(later[0]) && strays(row, later, 0);
}

const canJudge = (row: PlainRow, later: PlainRow[]) => !row.labels && later.length >= LEAST_WITNESSES;

/** Whether a stream's first row of the right shape is half a line, or a row of settings. */
export function isFalseStart(
  row: PlainRow,
  later: PlainRow[],
  { afterHeader }: { afterHeader: boolean },
): boolean {
  if (!canJudge(row, later)) return false;
  return (
    row.values.some((_, column) => lacksDecimals(row, later, column)) ||
    (!afterHeader && lostItsHead(row, later))
  );
}

/** Whether the rows after some text have nothing to do with the last row before it, as after a countdown. */
export function standsApart(row: PlainRow, later: PlainRow[]): boolean {
  return canJudge(row, later) && row.values.some((_, column) => strays(row, later, column));
}
