import { decimalsOf, hasLabels, type PrintedLine } from "../../lines/printed-line.ts";

/** A value this many times further off than any step among the rows after it does not belong with them. */
const STRAY_STEPS = 6;
/** Fewer rows than this say nothing about what is usual. */
const MIN_WITNESSES = 4;

function strays(row: PrintedLine, later: PrintedLine[], column: number): boolean {
  const values = later.map((other) => other.readings[column].value);
  const steps = values.slice(1).map((value, index) => Math.abs(value - values[index]));
  const resolution = 10 ** -Math.max(...later.map((other) => decimalsOf(other.readings[column])));
  return Math.abs(row.readings[column].value - values[0]) > STRAY_STEPS * Math.max(resolution, ...steps);
}

/** A whole number in a column that is printed with decimals. */
function lacksDecimals(row: PrintedLine, later: PrintedLine[], column: number): boolean {
  const fields = later.map((other) => other.readings[column]);
  if (/[.,e]/i.test(row.readings[column].text) || fields.some((field) => decimalsOf(field) === 0))
    return false;
  // Only a fixed number of decimals gives trailing zeros; otherwise a round value may rightly have none.
  const isFixed = new Set(fields.map(decimalsOf)).size === 1 && fields.some(({ text }) => text.endsWith("0"));
  return isFixed || strays(row, later, column);
}

/** "23,456" may be the end of "123,456". It has the right columns, so only its first number can give it away. */
function lostItsHead(row: PrintedLine, later: PrintedLine[]): boolean {
  const startsOddly = ({ readings }: PrintedLine) => /^([.,]|0\d)/.test(readings[0].text);
  if (startsOddly(row) && !later.some(startsOddly)) return true;
  const integerLength = ({ readings }: PrintedLine) => readings[0].text.search(/[.,]|$/);
  return integerLength(row) < integerLength(later[0]) && strays(row, later, 0);
}

const canJudge = (row: PrintedLine, later: PrintedLine[]) => !hasLabels(row) && later.length >= MIN_WITNESSES;

/** Whether a stream's first row of the right shape is half a line, or a row of settings. */
export function isFalseStart(
  row: PrintedLine,
  later: PrintedLine[],
  { afterHeader }: { afterHeader: boolean },
): boolean {
  if (!canJudge(row, later)) return false;
  return (
    row.readings.some((_, column) => lacksDecimals(row, later, column)) ||
    (!afterHeader && lostItsHead(row, later))
  );
}

/** Whether the rows after some text have nothing to do with the last row before it, as after a countdown. */
export function standsApart(row: PrintedLine, later: PrintedLine[]): boolean {
  return canJudge(row, later) && row.readings.some((_, column) => strays(row, later, column));
}
