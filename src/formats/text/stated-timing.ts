import { parseTypedNumber } from "../../core/number-text.ts";
import { timeUnitOf } from "../../core/vocabulary.ts";
import type { Table, TimeUnit } from "../table/table.ts";
import { SECONDS_PER } from "../time/time-unit.ts";
import type { DecimalMark } from "./cells.ts";

const RATE =
  /(?<!\p{L})(sampl\p{L}*[ _-]?(rate|freq\p{L}*)|(scan|frame|data)[ _]?rate|fs|fps|odr|abtastrate|частота дискретизации)(?!\p{L})/iu;
const STEP =
  /(?<!\p{L})(sampl\p{L}*[ _-]?(interval|period)|(time|x)?[ _]?increment|delta[ _]?[tx]|time[ _]?(step|interval)|dt)(?!\p{L})/iu;
const TIME_UNIT = /(?<!\p{L})(?:(?:time|horizontal|x)[ _-]?units?|time in|zeiteinheit)\P{L}{1,4}(\p{L}+)/iu;

const CHANNEL_PREFIX = /(?<!\p{L})ch\d+:/iu;
/** The words before a number, the number, what it is divided by, the word after it, and any mark of that as a label. */
const SETTING =
  /^(\D{0,16}?)(\d{1,3}(?:[\u00a0\u202f ']\d{3})+(?!\d)|(?:\d+(?:[.,]\d+)*|\.\d+)(?:e[+-]?\d+)?)(?:\s*\/\s*(\d+))?([\s,;"]*)([\p{L}/]*)(\s*[:=])?/iu;
const RATE_UNIT =
  /^(?:([kкm])?(?:hz|hertz|гц|per|sps|sa?\/s(?:ec)?|samples?(?:\/\p{L}+)?|fps|\/s(?:ec)?)|([kк]))$/iu;

/** "5,000" and, beside decimal commas, "5.000" are five in one country and five thousand in another. */
function settingValue(written: string, decimal: DecimalMark): number | undefined {
  const mark = /^[1-9]\d{0,2}([.,])\d{3}$/.exec(written)?.[1];
  if (mark === "," || (mark === "." && decimal === ",")) return undefined;
  return parseTypedNumber(written.replace(/[\s']/g, ""));
}

function stepOf(value: number, unit: string, isRate: boolean): number | undefined {
  const timeUnit = timeUnitOf(unit);
  // Some loggers call the time between samples their rate.
  if (timeUnit) return value * SECONDS_PER[timeUnit];
  const rateUnit = RATE_UNIT.exec(unit);
  if (!rateUnit) return undefined;
  const prefix = rateUnit[1] ?? rateUnit[2];
  const factor = prefix === undefined ? 1 : prefix === "M" ? 1e6 : prefix === "m" ? 1e-3 : 1e3;
  return isRate ? 1 / (value * factor) : undefined;
}

/** The step that the text after a label gives. Undefined where the unit is of something else: "FS: 16 g". */
function stepAfter(text: string, isRate: boolean, decimal: DecimalMark): number | undefined {
  const [, before = "", written = "", divisor = "1", gap = "", word = "", labelMark] =
    SETTING.exec(text) ?? [];
  const after = labelMark ? "" : word;
  const value = (settingValue(written, decimal) ?? NaN) / Number(divisor);
  if (!(value > 0 && value < Infinity)) return undefined;
  const units = [after, ...(/\bper\b/i.test(before) ? [] : before.split(/[^\p{L}/]+/u))];
  const byUnit = units.map((unit) => stepOf(value, unit, isRate)).find((step) => step !== undefined);
  const isOtherUnit = after !== "" && gap.trim() === "" && gap.length < 2;
  return byUnit ?? (isOtherUnit ? undefined : isRate ? 1 / value : value);
}

/** The text after a line's label, with the cell below it where the line is a row of names. */
function settingText(line: string, label: RegExpExecArray, nextLine = ""): string {
  const rest = line.slice(label.index + label[0].length).replace(CHANNEL_PREFIX, "");
  if (SETTING.test(rest)) return rest;
  const separator = /[\t;]/.exec(line)?.[0] ?? ",";
  const position = line.slice(0, label.index).split(separator).length - 1;
  const below = nextLine.split(separator)[position] ?? "";
  return parseTypedNumber(below) === undefined ? "" : `${rest.split(separator)[0]} ${below.trim()}`;
}

/** Settings that contradict each other give nothing, so that the rate is asked for. */
function findStep(preamble: string[], decimal: DecimalMark): number | undefined {
  const steps = preamble.flatMap((line, index) => {
    const rate = RATE.exec(line);
    const label = rate ?? STEP.exec(line);
    const text = label ? settingText(line, label, preamble[index + 1]) : "";
    return stepAfter(text, rate !== null, decimal) ?? [];
  });
  return steps.every((step) => Math.abs(step / steps[0] - 1) < 0.02) ? steps.at(0) : undefined;
}

function findUnit(preamble: string[]): TimeUnit | undefined {
  return preamble.map((line) => timeUnitOf(TIME_UNIT.exec(line)?.[1])).find(Boolean);
}

/** What a preamble says of time. `decimal` is the mark that the rows use. */
export function statedTiming(
  preamble: string[],
  decimal: DecimalMark,
): Pick<Table, "statedStepS" | "statedTimeUnit"> {
  return { statedStepS: findStep(preamble, decimal), statedTimeUnit: findUnit(preamble) };
}
