import type { Dialect } from "./printed-line.ts";

/** What is printed in place of a number: by Arduino, by JSON, and on the display of a meter or a scale. */
const NO_NUMBER = String.raw`(?<![\p{L}\d.])[+-]?(?:nan|inf(?:inity)?|ovf|null|[O0]\.?L\.?|over ?(?:load|range)?|-{4,})(?![\p{L}\d-]|\s*[:=])`;
const SAYS_NO_NUMBER = new RegExp(`${NO_NUMBER.replace("|-{4,}", "")}|9\\.90*E\\+?37`, "iu");
/** SCPI instruments send 9.9E37 for a reading that is out of range. */
const SCPI_OVERLOAD = 9.9e37;

/** The words before a colon, whose digits are then no reading: "Sensor 1: 0.5". */
const LABEL = String.raw`(?<![\p{L}\d])\p{L}[^:=,;]{0,39}(?=[:=])`;
/** Digits in a word, as in "A0 512", "HX711 ready" and "m/s^2", are no number. Those of "X1.5" and "X12 Y7" are. */
const DIGITS_START = String.raw`(?:(?<![\p{L}\d_^.])|(?<=(?<![\p{L}\d/])\p{L}{1,2})(?=\d+\.\d|\d+(?:$|[\s,;]+\p{L}[+-]?\d)))`;

function tokens(number: string) {
  const pattern = (label: string) => new RegExp(`(${NO_NUMBER})|${label}(${number})`, "giu");
  return { named: pattern(`${LABEL}|`), counted: pattern("") };
}

const decimalNumber = (point: string) =>
  String.raw`(?<![\p{L}\d])0x[\da-f]+|(?:[+-]|${DIGITS_START})(?:\d+(?:${point}\d+|\.(?![\d.]))?|\.\d+|(?<=^|[\s;+-])${point}\d+)(?:e[+-]?\d+)?`;

const TOKENS = {
  hexadecimal: tokens(String.raw`(?<![\p{L}\d])(?:0x)?[\da-f]+(?![\p{L}\d]|\s*[:=])`),
  "decimal-comma": tokens(decimalNumber("[.,]")),
  "decimal-point": tokens(decimalNumber(String.raw`\.`)),
};

/** A sign is set apart in a field of fixed width. One dash between single blanks parts two things instead. */
const SIGN_SET_APART = /(?<![+-])(?!(?<=[\p{L}\d] )- \d)([+-]) +(?=\.?\d)/gu;

/** No number with a decimal comma is written so. */
export const COMMA_BETWEEN_NUMBERS = /\d,\d+,[+-]?\d|\d,[+-]\d|\.\d*,\d|\d,\d*\./;

/** A balance's "1,234.5 g". */
export const THOUSANDS = /^\D*[1-9]\d{0,2}(?:,\d{3})+(?=\.\d+ ?\p{L}\D*$)/u;

/** In a row of numbers, an empty cell is a column with no reading. Many sketches print a separator after the last too. */
function withEmptyCells(text: string): string {
  if (!/(?:^|[,;])\s*[,;]/.test(text) || /[^\d\s.,;eE+-]/.test(text)) return text;
  if (text.includes(";")) return text.replace(/(?<=^|;)\s*(?=;)/g, "null");
  return /\d\s+[\d+-]/.test(text) ? text : text.replace(/(?<=^|,)\s*(?=,)/g, "null");
}

/** Beside semicolons, blanks, a label or a unit, a comma between digits is a decimal comma. A lone "1,25" is two numbers. */
function hasDecimalCommas(text: string): boolean {
  if (!/\d,\d|(^|;|\t)\s*[+-]?,\d/.test(text) || COMMA_BETWEEN_NUMBERS.test(text)) return false;
  // "X,Y= 1,2" names two numbers.
  if (/^[^\d:=,]*,[^\d:=]*[:=][^:=]*$/.test(text)) return false;
  if (/[;:=]/.test(text)) return true;
  if (/\d\.|\.\d|\p{L},|,\p{L}/u.test(text)) return false;
  return /[^,\s]\s+[^,\s]|\p{L}(?![+-]?\d)/u.test(text);
}

function valueOf(text: string, isHexadecimal: boolean): number {
  if (isHexadecimal || /^0x/i.test(text)) {
    const value = parseInt(text, 16);
    // Arduino prints a negative number as 32 bits of two's complement.
    return value < 2 ** 32 ? value | 0 : value;
  }
  const value = Number(text.replace(",", "."));
  return Math.abs(value) < SCPI_OVERLOAD ? value : NaN;
}

/** A line's numbers, and the text before, between and after them. */
export function splitAtNumbers(body: string, dialect: Dialect) {
  const signed = withEmptyCells(body.replace(SIGN_SET_APART, "$1"));
  const text = dialect.numbers
    ? signed
    : signed.replace(THOUSANDS, (number) => number.replace(/(?<=\d),/g, ""));
  const notation = dialect.numbers ?? (hasDecimalCommas(text) ? "decimal-comma" : "decimal-point");
  const pattern = TOKENS[notation][dialect.countsInLabels ? "counted" : "named"];
  const numbers: { value: number; text: string }[] = [];
  const between: string[] = [];
  let end = (pattern.lastIndex = 0);
  for (let token = pattern.exec(text); token; token = pattern.exec(text)) {
    const [written, noNumber, number] = token;
    if (!noNumber && !number) continue;
    between.push(text.slice(end, token.index));
    numbers.push({ value: number ? valueOf(number, notation === "hexadecimal") : NaN, text: written });
    end = pattern.lastIndex;
  }
  return { numbers, between: [...between, text.slice(end)] };
}

/** Whether a line says that there is no reading, as `OL` and `nan` do. */
export const saysNoNumber = (text: string) => SAYS_NO_NUMBER.test(text);
export const saysOverload = (text: string) => saysNoNumber(text) && !/nan|null/i.test(text);

/** Whole numbers with nothing but separators between them, of which one has a digit from A to F. */
export function isHexadecimal(text: string): boolean {
  const cells = text
    .replace(/\p{L}[^:=,;]{0,39}[:=]/gu, " ")
    .trim()
    .split(/[\s,;]+/);
  // "A0" is a label, "1E3" a decimal number and "add" a word.
  const hasLetter = (cell: string) => /\d[a-f]|[a-f]{2}\d/i.test(cell) && !/^\d+e\d+$/i.test(cell);
  return cells.every((cell) => /^[\da-f]{0,8}$/i.test(cell)) && cells.some(hasLetter);
}
