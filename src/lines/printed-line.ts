import { timeUnitOf } from "../core/vocabulary.ts";

/** One number of a line, with what the line says of it. */
export interface Reading {
  /** NaN where the instrument printed `OL`, `nan` or the like. */
  value: number;
  /** The number as it was written. */
  text: string;
  label?: string;
  unit?: string;
}

/** What one line of an instrument or a sketch holds. */
export interface PrintedLine {
  text: string;
  readings: Reading[];
  /** Equal for lines that one `print` statement could have made, whatever their status, units and order of labels. */
  shape: string;
  /**
   * How surely it is data. `plain` is numbers alone or `name:value` pairs, `marked` has a unit, a status or a frame, and
   * `prose` could as well be a message.
   */
  form: "plain" | "marked" | "prose";
  /** What stands between the numbers of a line that has nothing else. A space is for any blanks. */
  separator?: string;
  /** Its date or time of day, or Teleplot's time, in seconds. */
  stampS?: number;
  /** The stamp is that of the reading itself, and not of the moment when it was printed or received. */
  isOwnStamp?: boolean;
  /** Whether its `*CS` holds, where it has one. */
  isSound?: boolean;
}

/** What one line cannot show, and many can. */
export interface Dialect {
  numbers?: "hexadecimal" | "decimal-comma" | "decimal-point";
  /** A number before a colon changes, as in "Reading 17: 0.5", and so is no part of a label. */
  countsInLabels?: boolean;
  /** Only the words after the numbers tell the channels apart, as in "12.3 g" and then "4.5 mm". */
  endsAsLabels?: boolean;
}

export const hasLabels = ({ readings }: PrintedLine) => readings.some(({ label }) => label !== undefined);

/** The words after a line's last number. */
export const endOf = (text: string) =>
  /\d[^\p{L}\d]*(\p{L}[\p{L} /]{0,20})[^\p{L}\d]*$/u.exec(text)?.[1].trim();

export const decimalsOf = ({ text }: Reading) => /[.,](\d+)$/.exec(text)?.[1].length ?? 0;

/** Progress and countdowns have units too. */
export const isMeasuring = (unit?: string) => unit !== undefined && unit !== "%" && !timeUnitOf(unit);

/** `OL` and `ovf` stand for a value that was there, which `nan` and `null` need not. */
export const isOverload = ({ value, text }: Reading) => Number.isNaN(value) && !/nan|null/i.test(text);

/** A line, fit for a message. */
export const shown = (text: string) =>
  `"${text
    .replace(/\p{Cc}\[[\d;]*m|[\s\p{Cc}]+/gu, " ")
    .trim()
    .slice(0, 80)}"`;

/** Whether lines hold a number that is neither constant nor a count, as those of a message are. */
export function varies(lines: PrintedLine[]): boolean {
  return lines[0].readings.some((_, column) => {
    const values = lines.map(({ readings }) => readings.at(column)?.value ?? NaN);
    return new Set(values.slice(1).map((value, i) => value - values[i])).size > 1;
  });
}
