const byteOf = (character: string) => character.charCodeAt(0);
const ZERO = byteOf("0");
const MINUS = byteOf("-");
const POINT = byteOf(".");
const COMMA = byteOf(",");
const SPACE = byteOf(" ");
const TAB = byteOf("\t");
const CARRIAGE_RETURN = byteOf("\r");
const LINE_FEED = byteOf("\n");

/** With no more digits than this, an integer over a power of ten is exactly what `Number` gives. */
const MAX_DIGITS = 15;
const POWERS_OF_TEN = Float64Array.from({ length: MAX_DIGITS + 1 }, (_, power) => Number(`1e${power}`));

const isBlank = (byte: number) => byte === SPACE || byte === TAB || byte === CARRIAGE_RETURN;

/** Reads a plain decimal into `values[column]`, and gives where it ends, or -1. */
function readDecimal(
  line: Buffer,
  start: number,
  otherPoint: number,
  values: Float64Array,
  column: number,
): number {
  const negative = line[start] === MINUS;
  let digits = 0;
  let pointAfter = -1;
  let integer = 0;
  let at = negative ? start + 1 : start;
  for (; ; at++) {
    const byte = line[at];
    if (byte >= ZERO && byte <= ZERO + 9) {
      integer = integer * 10 + (byte - ZERO);
      digits++;
    } else if ((byte === POINT || byte === otherPoint) && pointAfter < 0) pointAfter = digits;
    else break;
  }
  if (digits === 0 || digits > MAX_DIGITS || pointAfter === digits || pointAfter === 0) return -1;
  const size = pointAfter < 0 ? integer : integer / POWERS_OF_TEN[digits - pointAfter];
  values[column] = negative ? -size : size;
  return at;
}

/**
 * Reads the usual row straight from its bytes into `values`, several times faster than `parsePlainRow`.
 * The line must end in a line feed. False means only that the row is not the usual kind.
 */
export function readQuickRow(line: Buffer, separator: string, values: Float64Array): boolean {
  const separatorByte = separator === "," || separator === ";" ? byteOf(separator) : undefined;
  const otherPoint = separator === ";" ? COMMA : POINT;
  let at = 0;
  for (let column = 0; column < values.length; column++) {
    while (isBlank(line[at])) at++;
    const end = readDecimal(line, at, otherPoint, values, column);
    if (end < 0) return false;
    at = end;
    while (isBlank(line[at])) at++;
    if (line[at] === separatorByte) at++;
    else if (column < values.length - 1 && (separatorByte !== undefined || at === end)) return false;
  }
  while (isBlank(line[at])) at++;
  return line[at] === LINE_FEED;
}
