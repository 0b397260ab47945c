import { worded, type Message, type Wording } from "../../core/phrase.ts";
import type { Channel } from "../../core/recording.ts";
import { RigError } from "../../core/rig-error.ts";

export const TIME_UNITS = ["s", "ms", "us", "ns", "min", "h", "d"] as const;
export type TimeUnit = (typeof TIME_UNITS)[number];

export const SEPARATORS = { tab: "\t", semicolon: ";", bar: "|", comma: ",", space: " " } as const;
export type SeparatorName = keyof typeof SEPARATORS;

export const DECIMAL_MARKS = { point: ".", comma: "," } as const;
export type DecimalName = keyof typeof DECIMAL_MARKS;

/** Each settles something that a reader would otherwise work out, or ask about. */
export interface ReadOptions {
  /** The time column, by name or by number from 1. */
  time?: string;
  timeUnit?: TimeUnit;
  /** Spaces the rows evenly, whatever times the file holds. */
  rateHz?: number;
  separator?: SeparatorName;
  decimal?: DecimalName;
  /** The code page of text that is not Unicode, such as "windows-1251". */
  encoding?: string;
  /** A workbook's sheet, by name or by number from 1. */
  sheet?: string;
  /** How assumptions and warnings name these options. By default, as they are named here. */
  wording?: Wording;
}

/** What a reader has to tell beside the numbers. */
export interface Remarks<Text = Message> {
  /** What was worked out from the file, in sentences. */
  assumptions: Text[];
  warnings: { code: string; message: Text }[];
}

export function wordedRemarks({ assumptions, warnings }: Remarks, wording?: Wording): Remarks<string> {
  return {
    assumptions: assumptions.map((text) => worded(text, wording)),
    warnings: warnings.map(({ code, message }) => ({ code, message: worded(message, wording) })),
  };
}

export interface Column extends Channel {
  /** Its position in the file, from 1. */
  number: number;
  /** As written, with its unit. Empty where the file has no header. */
  heading: string;
  /** It held clock times or dates, and its values are seconds. */
  isClock?: boolean;
  /** Its sample times, where the format itself defines them. */
  timeS?: Float64Array;
  /** The variable whose rate gave those times. */
  timedBy?: string;
  /** In a file of separate arrays, columns share their rows only within a run. Run 0 is the likeliest to be meant. */
  run?: number;
}

/** The numeric columns of a file, before any is taken as time. A missing value is NaN. */
export interface Table extends Remarks {
  columns: Column[];
  /** The time between rows, where the file's header states it. */
  statedStepS?: number;
  /** The unit of its times, where the header states that apart from the column's heading. */
  statedTimeUnit?: TimeUnit;
  /** When it began, in seconds from 1970, where the format holds that as a number. */
  statedStartS?: number;
  simulated: boolean;
}

export const noRows = () =>
  new RigError("no-numbers", "It holds no rows of numbers. Check that it is the file with the samples.");

export const cutShort = (loss = "") => ({
  code: "cut-short",
  message: `The file ends before its header says it does. ${loss}`.trim(),
});

/** The start of a list that may be too long for a message. */
export const listSome = (items: (string | number)[], most = 12) =>
  items.slice(0, most).join(", ") + (items.length > most ? ", …" : "");

export const unnamed = (number: number) => `column ${number}`;

/** `column 2 "Load" in N`, for messages. */
export function describeColumn({ number, name, unit }: Pick<Column, "number" | "name" | "unit">): string {
  return `${unnamed(number)}${name === unnamed(number) ? "" : ` "${name}"`}${unit ? ` in ${unit}` : ""}`;
}

export function evenTimes(count: number, stepS: number): Float64Array {
  const timeS = new Float64Array(count);
  for (let i = 0; i < count; i++) timeS[i] = i * stepS;
  return timeS;
}
