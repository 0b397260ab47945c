import { parseTypedNumber } from "../../core/number-text.ts";
import { SECONDS_PER } from "../time/time-unit.ts";
import { timeUnitOf } from "../vocabulary.ts";

const RATE =
  /(?<!\p{L})(sampl\p{L}*[ _-]?(rate|freq\p{L}*)|(scan|frame|data)[ _]?rate|fs|fps|abtastrate|частота дискретизации)(?!\p{L})/iu;
const STEP =
  /(?<!\p{L})(sampl\p{L}*[ _-]?(interval|period)|(time|x)?[ _]?increment|delta[ _]?[tx]|time[ _]?(step|interval)|dt)(?!\p{L})/iu;
const NUMBER_AFTER = /^([^\d]{0,16}?)(\d+(?:[.,]\d+)?(?:e[+-]?\d+)?)[\s,;"]*([\p{L}/]*)/iu;

function stepOf(isRate: boolean, value: number, words: string): number | undefined {
  const parts = words.split(/[^\p{L}]+/u);
  if (!(value > 0)) return undefined;
  const timeUnit = parts.map(timeUnitOf).find((unit) => unit !== undefined);
  if (!isRate) return value * SECONDS_PER[timeUnit ?? "s"];
  // Some loggers call the time between samples their rate.
  if (timeUnit && !/hz|\/|per/i.test(words)) return value * SECONDS_PER[timeUnit];
  const prefix = /(?<!\p{L})([kKкM])(?:Hz|hz|Гц|Sa?|SPS)(?!\p{L})/u.exec(words)?.[1];
  return 1 / (value * (prefix === undefined ? 1 : prefix === "M" ? 1e6 : 1e3));
}

/** The time between rows as a preamble gives it: after its label, or below it in a row of settings. */
export function findStatedStep(preamble: string[]): number | undefined {
  for (const [index, line] of preamble.entries()) {
    const rate = RATE.exec(line);
    const label = rate ?? STEP.exec(line);
    if (!label) continue;
    const after = NUMBER_AFTER.exec(line.slice(label.index + label[0].length));
    const separator = /[\t;]/.exec(line)?.[0] ?? ",";
    const position = line.slice(0, label.index).split(separator).length - 1;
    const below = preamble[index + 1]?.split(separator)[position] ?? "";
    const value = parseTypedNumber(after?.[2] ?? below);
    const words = after ? `${after[1]} ${after[3]}` : line.split(separator)[position].replace(label[0], "");
    // "1,000 Hz" is a thousand in one country and one in another.
    const isAmbiguous = /^[1-9]\d{0,2},\d{3}$/.test(after?.[2] ?? "");
    const stepS = value === undefined || isAmbiguous ? undefined : stepOf(rate !== null, value, words);
    if (stepS !== undefined) return stepS;
  }
  return undefined;
}
