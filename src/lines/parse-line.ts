import { readJson } from "./json-line.ts";
import { saysNoNumber } from "./numbers.ts";
import { endOf, type Dialect, type PrintedLine, type Reading } from "./printed-line.ts";
import { printedUnit } from "./printed-unit.ts";
import { unwrap } from "./unwrap.ts";
import { readWords, type Content } from "./words.ts";

/** `>name:value`, with a time in milliseconds before the value, or `§unit` or `|flags` after it. `|g` is a flag, not grams. */
const TELEPLOT = /^>([^:]+):(?:([\d.]+):)?([^:;§|]+)(?:§([^|]*))?(?:\|([a-z,]*))?$/;
const NOISE = /[^\P{Cc}\t\r\n]|\uFFFD/u;

type Stamped = Content & Pick<PrintedLine, "stampS" | "isOwnStamp">;

function readTeleplot(body: string): Stamped | undefined {
  const [, label, timeMs, number = "", unit = "", flags = ""] = TELEPLOT.exec(body) ?? [];
  if (!timeMs && !unit && !flags) return undefined;
  const { readings } = readWords(number, {});
  if (readings.length !== 1 || flags.includes("xy")) return undefined;
  const reading = {
    value: readings[0].value,
    text: readings[0].text,
    label: label.trim(),
    unit: printedUnit(unit),
  };
  const stampS = timeMs ? Number(timeMs) / 1000 : undefined;
  return { readings: [reading], form: "marked", marks: "", stampS, isOwnStamp: stampS !== undefined };
}

function readContent(body: string, dialect: Dialect): Stamped {
  const json = readJson(body);
  if (json) return { readings: json.readings, stampS: json.stampS, form: "marked", marks: "{}" };
  return (body.startsWith(">") ? readTeleplot(body) : undefined) ?? readWords(body, dialect);
}

/** Numbers a label that comes again in a line, in place, and gives the labels in order. */
function giveOwnLabels(readings: Reading[], otherwise?: string): string[] {
  const labels: string[] = [];
  const counts = new Map<string, number>();
  for (const reading of readings) {
    const label = reading.label ?? otherwise;
    if (label === undefined) continue;
    const count = (counts.get(label) ?? 0) + 1;
    counts.set(label, count);
    labels.push((reading.label = count > 1 ? `${label} ${count}` : label));
  }
  return labels.sort();
}

/** Reads one line of a serial port or of a log file. Undefined if it holds no reading. */
export function parseLine(text: string, dialect: Dialect = {}): PrintedLine | undefined {
  const { body, frame, hasStatus, isSound, stampS: printedAtS } = unwrap(text);
  if (NOISE.test(body)) return undefined;
  const content = readContent(body, dialect);
  const { readings, marks, separator, isOwnStamp, stampS = printedAtS } = content;
  if (readings.length === 0 || Number.isNaN(stampS)) return undefined;
  const isStamped = stampS !== undefined;
  const shape = `${readings.length}\n${marks}\n${frame}\n${isStamped}\n${giveOwnLabels(readings, dialect.endsAsLabels ? endOf(body) : undefined).join("\n")}`;
  const isMarked = frame !== "" || hasStatus || (isStamped && content.form === "plain");
  const form = dialect.countsInLabels ? "prose" : isMarked ? "marked" : content.form;
  return { text, readings, shape, form, separator, stampS, isOwnStamp, isSound };
}

/** Whether a line that is no good row is made mostly of what `models` are made of, and so was probably a sample. */
export function looksLikeSample(text: string, models: PrintedLine[]): boolean {
  if (saysNoNumber(unwrap(text).body)) return true;
  const labels = models.flatMap(({ readings }) => readings.flatMap(({ label }) => label ?? []));
  const usual = models.flatMap((model) => model.text.match(/\p{L}+|[^\s\d.,;:=+-]/gu) ?? []);
  const bare = [...labels, ...usual].reduce((rest, word) => rest.replace(word, ""), text);
  return bare.replace(/\D/g, "").length > bare.replace(/[\d\s.,;:=+-]/g, "").length;
}
