const byteOf = (character: string) => character.charCodeAt(0);
const ZERO = byteOf("0");
const MINUS = byteOf("-");
const POINT = byteOf(".");
const COMMA = byteOf(",");
const SEMICOLON = byteOf(";");
const SPACE = byteOf(" ");
const TAB = byteOf("\t");
const CARRIAGE_RETURN = byteOf("\r");
const LINE_FEED = byteOf("\n");

/** With no more digits than this, an integer over a power of ten is exactly what `Number` gives. */
const MAX_DIGITS = 15;
const POWERS_OF_TEN = Float64Array.from({ length: MAX_DIGITS + 1 }, (_, power) => Number(`1e${power}`));

const isBlank = (byte: number) => byte === SPACE || byte === TAB;

/**
 * Reads a row of bare decimals straight from its bytes into `values`, many times faster than `parseLine`, and gives
 * where the next line starts. A line feed must lie ahead. -1 means only that the row is not of this kind.
 */
export function readQuickRow(
  bytes: Uint8Array,
  start: number,
  separator: string,
  values: Float64Array,
): number {
  const separatorByte = separator === "," ? COMMA : separator === ";" ? SEMICOLON : -1;
  const otherPoint = separator === ";" ? COMMA : POINT;
  let at = start;
  let byte = bytes[at];
  for (let column = 0; column < values.length; column++) {
    while (isBlank(byte)) byte = bytes[++at];
    const isNegative = byte === MINUS;
    if (isNegative) byte = bytes[++at];
    let digits = 0;
    let pointAfter = -1;
    let integer = 0;
    for (; ; byte = bytes[++at]) {
      if (byte >= ZERO && byte <= ZERO + 9) {
        integer = integer * 10 + (byte - ZERO);
        digits++;
      } else if ((byte === POINT || byte === otherPoint) && pointAfter < 0) pointAfter = digits;
      else break;
    }
    if (digits === 0 || digits > MAX_DIGITS || pointAfter === digits || pointAfter === 0) return -1;
    const size = pointAfter < 0 ? integer : integer / POWERS_OF_TEN[digits - pointAfter];
    values[column] = isNegative ? -size : size;
    const end = at;
    while (isBlank(byte)) byte = bytes[++at];
    if (byte === separatorByte) byte = bytes[++at];
    else if (column < values.length - 1 && (separatorByte >= 0 || at === end)) return -1;
  }
  while (isBlank(byte)) byte = bytes[++at];
  if (byte === CARRIAGE_RETURN) byte = bytes[++at];
  return byte === LINE_FEED ? at + 1 : -1;
}
