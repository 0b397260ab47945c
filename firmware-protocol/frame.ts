import { crc32 } from "node:zlib";

/** The longest line, with its line end. */
export const MAX_LINE_BYTES = 4096;

const START = "$".charCodeAt(0);
const CRC_MARK = "*".charCodeAt(0);
const CRC_DIGITS = 8;
const LINE_FEED = 0x0a;
const CARRIAGE_RETURN = 0x0d;

/** Why a line gave nothing: it was framed but damaged on the way, or it is no line of this protocol. */
export type LineFault = "bad-crc" | "not-data";

/** `$FIELD,FIELD…*CRC` and a line feed. */
export function frame(...fields: (string | number)[]): string {
  const body = fields.join(",");
  const crc = crc32(body).toString(16).toUpperCase().padStart(CRC_DIGITS, "0");
  return `$${body}*${crc}\n`;
}

function lengthWithoutLineEnd(line: Buffer): number {
  let end = line.length;
  while (line[end - 1] === LINE_FEED || line[end - 1] === CARRIAGE_RETURN) end--;
  return end;
}

/** The eight hexadecimal digits at `start`, or NaN. */
function readCrc(line: Buffer, start: number): number {
  let crc = 0;
  for (let i = start; i < start + CRC_DIGITS; i++) {
    const digit = line[i] - 0x30;
    const letter = (line[i] | 0x20) - 0x61;
    if (digit >= 0 && digit <= 9) crc = crc * 16 + digit;
    else if (letter >= 0 && letter < 6) crc = crc * 16 + letter + 10;
    else return NaN;
  }
  return crc;
}

/** The fields of a line whose CRC holds. Whatever precedes the last `$`, such as boot noise, is ignored. */
export function unframe(line: Buffer): string[] | LineFault {
  const start = line.lastIndexOf(START);
  const mark = lengthWithoutLineEnd(line) - CRC_DIGITS - 1;
  const hasCrc = line[mark] === CRC_MARK;
  if (start < 0 || !hasCrc) return start === 0 || hasCrc ? "bad-crc" : "not-data";
  const body = line.subarray(start + 1, mark);
  return crc32(body) === readCrc(line, mark + 1) ? body.toString().split(",") : "bad-crc";
}

/** Text made fit for a field: the characters that frame a line become spaces. */
export function textField(text: string): string {
  return text.replace(/[$*,\p{Cc}]/gu, " ");
}

/** Fixed notation, which any firmware can read: no exponent, and at most six decimals. */
export function decimalField(value: number): string {
  return String(Number(value.toFixed(6)));
}

export function readDecimal(field: string | undefined): number | undefined {
  return field !== undefined && /^-?\d{1,15}(\.\d+)?$/.test(field) ? Number(field) : undefined;
}

export function readInteger(field: string | undefined, least: number, greatest: number): number | undefined {
  const value = field ? Number(field) : NaN;
  return Number.isInteger(value) && value >= least && value <= greatest ? value : undefined;
}

export const readCommandId = (field?: string) => readInteger(field, 0, 0xffff);
export const readCounter = (field?: string) => readInteger(field, 0, 2 ** 32 - 1);
export const readCount = (field?: string) => readInteger(field, -(2 ** 31), 2 ** 31 - 1);
