import type { ColumnStore } from "./column-store.ts";
import type { Layout } from "./header.ts";
import { CR, LF } from "./text-file.ts";

const [TAB, SPACE, QUOTE, PLUS, MINUS, ZERO, LOWER_E] = [...'\t "+-0e'].map((mark) => mark.charCodeAt(0));
const LOWER_CASE_BIT = 32;
/** Up to 10²² these are exact, so a number of up to 15 digits is rounded once, as `Number` rounds it. */
const POWERS_OF_TEN = Float64Array.from({ length: 61 }, (_, power) => Number(`1e${power}`));

/**
 * Reads rows of plainly written numbers straight from the bytes, with no string made. That is nearly every row of
 * nearly every file; at any other it stops, and the tolerant reader takes that line.
 */
export class PlainRows {
  private readonly bytes: Buffer;
  private readonly separator: number;
  /** Each field's decimal mark; zero for a field that holds no numbers. */
  private readonly marks: Uint8Array;
  private readonly store: ColumnStore;
  /** The last line end. What follows is left, so that every loop meets a line end before the bytes run out. */
  private readonly end: number;
  private at = 0;

  constructor(bytes: Buffer, { separator, fields }: Layout, store: ColumnStore) {
    this.bytes = bytes;
    this.separator = separator.charCodeAt(0);
    this.store = store;
    this.end = bytes.findLastIndex((byte) => byte === LF || byte === CR);
    this.marks = Uint8Array.from(fields, ({ kind, decimal }) =>
      kind === "other" ? 0 : decimal.charCodeAt(0),
    );
  }

  /** Stores the rows from `offset` on, and gives the start of the first line that is not plain. */
  readFrom(offset: number): number {
    const { bytes, end } = this;
    while (offset < end) {
      if (bytes[offset] === LF || bytes[offset] === CR) offset++;
      else if (this.readRow(offset)) offset = this.at + 1;
      else break;
    }
    return offset;
  }

  private readRow(offset: number): boolean {
    const { bytes, marks, separator, store } = this;
    this.at = offset;
    for (let field = 0; field < marks.length; field++) {
      if (field > 0 && !this.passSeparator()) return false;
      if (marks[field] !== 0) {
        if (!this.readNumber(marks[field], store.columns[field])) return false;
      } else if (!this.passText(field === 0)) return false;
    }
    while (bytes[this.at] === separator || bytes[this.at] === SPACE) this.at++;
    if (bytes[this.at] !== LF && bytes[this.at] !== CR) return false;
    store.keepRow();
    return true;
  }

  private passSeparator(): boolean {
    const { bytes, separator } = this;
    if (separator === SPACE) return bytes[this.at] === SPACE || bytes[this.at] === TAB;
    while (bytes[this.at] === SPACE) this.at++;
    return bytes[this.at++] === separator;
  }

  /** Words at the start of a line may make it a comment, and quoted ones may hold a separator. */
  private passText(isFirst: boolean): boolean {
    const { bytes, separator } = this;
    if (separator === SPACE || isFirst) return separator !== SPACE && bytes[this.at] === separator;
    for (let byte = bytes[this.at]; byte !== separator; byte = bytes[++this.at]) {
      if (byte === QUOTE || byte === LF || byte === CR) return false;
    }
    return true;
  }

  private readNumber(mark: number, column: Float64Array): boolean {
    const { bytes } = this;
    let at = this.at;
    while (bytes[at] === SPACE || (bytes[at] === TAB && this.separator !== TAB)) at++;
    const isQuoted = bytes[at] === QUOTE;
    if (isQuoted) at++;
    const sign = bytes[at] === MINUS ? -1 : 1;
    if (sign < 0 || bytes[at] === PLUS) at++;

    const firstDigit = at;
    let digits = 0;
    let power = 0;
    let digit: number;
    for (; (digit = bytes[at] - ZERO) >= 0 && digit <= 9; at++) digits = digits * 10 + digit;
    if (at === firstDigit) return false;
    if (bytes[at] === mark && (isQuoted || mark !== this.separator)) {
      const firstDecimal = ++at;
      for (; (digit = bytes[at] - ZERO) >= 0 && digit <= 9; at++) digits = digits * 10 + digit;
      power = firstDecimal - at;
    }
    if (at - firstDigit > 40) return false;
    if ((bytes[at] | LOWER_CASE_BIT) === LOWER_E) {
      const exponentSign = bytes[++at] === MINUS ? -1 : 1;
      if (exponentSign < 0 || bytes[at] === PLUS) at++;
      const firstOfExponent = at;
      let exponent = 0;
      for (; (digit = bytes[at] - ZERO) >= 0 && digit <= 9; at++) exponent = exponent * 10 + digit;
      if (at === firstOfExponent) return false;
      power += exponentSign * exponent;
    }
    if (Math.abs(power) >= POWERS_OF_TEN.length || (isQuoted && bytes[at++] !== QUOTE)) return false;
    column[this.store.rows] =
      sign * (power < 0 ? digits / POWERS_OF_TEN[-power] : digits * POWERS_OF_TEN[power]);
    this.at = at;
    return true;
  }
}
