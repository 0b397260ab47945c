import { splitAtNumbers } from "./numbers.ts";
import { isMeasuring, type Dialect, type PrintedLine } from "./printed-line.ts";
import { printedUnit } from "./printed-unit.ts";

/** A word straight after a number, or alone in the cell after it. Before a colon it is a label. */
const UNIT =
  /^(?:\s*[[(]?([\p{L}°%][\p{L}\d°%/^²·]*)[\])]?(?![\p{L}\d]|["']?\s*[:=])|\s*[,;]\s*([\p{L}°%][\p{L}\d°%/^²·]*)(?=\s*(?:[,;]|$)))/u;
/** States that change from line to line, and name nothing. */
const STATE =
  /(?<![\p{L}\d])(?:ST|US|OK|NG|(?:un)?stable|motion|true|false|on|off|high|low|up|down)(?=\s*(?:[,;\t]|$))/giu;
/** "state: idle" is a pair with no number. A sensor's name, given so, tells channels apart and stays. */
const WORD_PAIR =
  /(?<![\p{L}\d])(?:state|status|mode|dir(?:ection)?|stable|flag)["']?\s*[:=]\s*["']?\p{L}+["']?(?!\p{L}|\s*[:=])|(?<=.)\?/giu;
const SEPARATORS = /[\s,;|>]/g;

/** What the text after one number and before the next says of them. */
interface Between {
  unit?: string;
  label?: string;
  /** The label ends in a colon or an equals sign. */
  isPair?: boolean;
  /** What is neither, and no usual separator. Damage shows here. */
  rest: string;
}

function takeUnit(text: string): { unit?: string; after: string } {
  const [whole = "", beside = "", apart = ""] = UNIT.exec(text) ?? [];
  const unit = whole ? printedUnit(beside || apart) : undefined;
  return { unit, after: unit ? text.slice(whole.length) : text };
}

function takeLabel(text: string): Omit<Between, "unit"> {
  const start = text.search(/\p{L}/u);
  if (start < 0) return { rest: text };
  const [, words, end] = /^(.*[\p{L}\d)\]%°²]|.*?)(.*)$/u.exec(text.slice(start)) ?? [];
  const label = words.replace(/["']?\s*[:=][\s"'{]*/g, " ").replace(/\s+/g, " ");
  return {
    label,
    isPair: /[:=]/.test(end),
    rest: text.slice(0, start) + end.replace(/[:=]/, "").replace(/["']/g, ""),
  };
}

/** After the last number. A unit shows that the number is whole, so any status may follow it. */
function readEnd(text: string, afterPair: boolean): Between {
  const { unit, after } = takeUnit(text);
  const isShort = /^[\s,;]*[\p{L}°%/²]{0,8}[\s,;]*$/u.test(after);
  if (afterPair && isShort) return { unit, rest: "" };
  const rest = after.replace(STATE, "");
  return { unit, rest: unit ? rest.replace(/[\p{L}*]/gu, "") : rest.replace(/\p{L}+/gu, "w") };
}

function readBetween(between: string[]): Between[] {
  const first = takeLabel(between[0]);
  // In "m 1.5 A 0.2" the words come before their numbers.
  const wordsLead = first.label !== undefined && !first.isPair && !/\p{L}/u.test(between[between.length - 1]);
  const middle = between.slice(1, -1).map((text): Between => {
    const { unit, after } = wordsLead && /^\s*\p{L}+\s*$/u.test(text) ? { after: text } : takeUnit(text);
    const stateless = /[:=]/.test(after) ? after : after.replace(STATE, "_");
    const read = takeLabel(stateless);
    // Numbers that touch, and empty cells, make another shape.
    const isEmpty = !unit && read.label === undefined && /^$|[,;]\s*[,;]/.test(stateless);
    return { ...read, unit, rest: read.rest + (isEmpty ? `~${between.indexOf(text)}` : "") };
  });
  const afterPair = [first, ...middle].at(-1)?.isPair ?? false;
  return [first, ...middle, readEnd(between[between.length - 1], afterPair)];
}

/** "X,Y,Z= 1,2,3" names three numbers, and "acc: 1,2,3" gives acc, acc 2 and acc 3. */
function labelsOf(parts: Between[]): (string | undefined)[] {
  const names = parts[0].label?.split(/\s*[,;/]\s*/) ?? [];
  const isList =
    parts[0].isPair &&
    names.length === parts.length &&
    parts.slice(1).every(({ label }) => label === undefined);
  if (isList) return names;
  let latest: string | undefined;
  return parts.map(({ label }) => (latest = label ?? latest));
}

function separatorOf(between: string[]): string {
  if (between.some((text) => text.includes(";"))) return ";";
  if (between.slice(1, -1).some((text) => !/[,|]/.test(text))) return " ";
  return between.some((text) => text.includes(",")) ? "," : between.length > 2 ? "|" : "";
}

export interface Content extends Pick<PrintedLine, "readings" | "form" | "separator"> {
  /** What tells it from other lines with the same labels, or with as many numbers. */
  marks: string;
}

/** What the words of a line say of its numbers. */
interface Wording extends Omit<Content, "readings"> {
  labels: (string | undefined)[];
  units: (string | undefined)[];
}

function wordingOf(between: string[]): Wording {
  const separator = separatorOf(between);
  const isBare = between.every((text, i) => (i === 0 ? text === "" : /^\s*[,;]?\s*$/.test(text)));
  if (between.length === 1 || (isBare && !between.slice(1, -1).includes("")))
    return { labels: [], units: [], form: "plain", separator, marks: separator };

  const parts = readBetween(between.map((text) => text.replace(WORD_PAIR, " ")));
  const labels = labelsOf(parts.slice(0, -1));
  const units = parts.slice(1).map(({ unit }) => unit);
  const isLabelled = labels.some((label) => label !== undefined);
  const rests = parts.map(({ rest }) => rest.replace(SEPARATORS, "")).filter((rest) => rest !== "");
  const lead = isLabelled ? "" : separator + between[0].replace(/[^,;]/g, "");
  const hasOtherWords = parts.some(({ label, isPair, rest }) => (label && !isPair) || /[w.]/.test(rest));
  const isDoubtful = hasOtherWords || (!isLabelled && !units.includes(undefined));
  const isPairs = rests.length === 0 && parts.slice(0, -1).every(({ isPair }) => isPair);
  const form = isPairs ? "plain" : isDoubtful && !units.some(isMeasuring) ? "prose" : "marked";
  return { labels, units, form, marks: (hasOtherWords ? "w" : "") + lead + rests.sort().join("") };
}

/** A device prints the same words around other numbers again and again. */
const wordings = new Map<string, Wording>();
const MAX_WORDINGS = 256;

/** The numbers among a line's words, each with its label and unit. */
export function readWords(body: string, dialect: Dialect): Content {
  const { numbers, between } = splitAtNumbers(body, dialect);
  const key = between.join("\0");
  const wording = wordings.get(key) ?? wordingOf(between);
  if (wordings.size === MAX_WORDINGS) wordings.clear();
  wordings.set(key, wording);
  const { labels, units, form, separator, marks } = wording;
  const readings = numbers.map(({ value, text }, i) => ({ value, text, label: labels[i], unit: units[i] }));
  return { readings, form, separator, marks };
}
