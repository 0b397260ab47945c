import { dialectOf } from "../../lines/dialect.ts";
import { parseHeader } from "../../lines/header-line.ts";
import { looksLikeSample, parseLine } from "../../lines/parse-line.ts";
import { hasLabels, varies, type Dialect, type PrintedLine } from "../../lines/printed-line.ts";
import { companionsOf } from "../../lines/row-builder.ts";
import { isFalseStart, standsApart } from "./first-rows.ts";

/** So many lines of one shape settle the layout. The more a line looks like boot text, the more it takes. */
const LINES_TO_SETTLE = { plain: 8, marked: 10, prose: 32 };
const MAX_HELD_LINES = 256;
/** The dialect is judged again after so many lines. */
const DIALECT_EVERY = 8;

interface HeldLine {
  line: PrintedLine;
  bytes: number;
  /** The text line just above it, if any. */
  above?: string;
  /** Its place among all the lines seen. */
  position: number;
  /** The lines with no reading that came since the one before. */
  textsBefore: string[];
}

export interface Layout {
  dialect: Dialect;
  /** One line of each kind that holds samples, the most frequent first. */
  kinds: PrintedLine[];
  /** The names in a header row. */
  header?: string[];
  /** The held lines, in order, each judged. `lossBefore` marks a sample lost amid the good lines. */
  lines: { line: PrintedLine; bytes: number; isSample: boolean; lossBefore: boolean }[];
}

const isComplete = ({ readings }: PrintedLine) => readings.every(({ value }) => !Number.isNaN(value));

/** How far lines of one shape go towards settling the layout: 1 is enough. */
function weightOf(lines: PrintedLine[]): number {
  const { form } = lines[lines.length - 1];
  if (form === "prose" && !varies(lines)) return 0;
  const withNumbers = lines.filter(({ readings }) => readings.some(({ value }) => !Number.isNaN(value)));
  return Math.max(
    lines.filter(isComplete).length / LINES_TO_SETTLE[form],
    withNumbers.length / LINES_TO_SETTLE.prose,
  );
}

/** Holds lines back until enough of them agree on a shape, so that what comes before the data invents nothing. */
export class LayoutFinder {
  #held: HeldLine[] = [];
  readonly #numbers: Dialect["numbers"];
  readonly #onSkip: (bytes: number) => void;
  #dialect: Dialect;
  #position = 0;
  #added = 0;
  #above: string | undefined;
  #texts: string[] = [];

  constructor(numbers: Dialect["numbers"], onSkip: (bytes: number) => void) {
    this.#numbers = numbers;
    this.#onSkip = onSkip;
    this.#dialect = { numbers };
  }

  get isEmpty(): boolean {
    return this.#held.length === 0;
  }

  /** Gives the held lines of this one's shape, if they are enough to settle on. */
  add(text: string, bytes: number): PrintedLine[] | undefined {
    const line = parseLine(text, this.#dialect);
    const [above, position] = [this.#above, this.#position++];
    // A rule may stand between a header and its rows.
    if (!/^[\s=_-]*$/.test(text)) this.#above = line?.form === "plain" ? undefined : text;
    if (!line) {
      this.#texts = [...this.#texts.slice(-DIALECT_EVERY), text];
      return void this.#onSkip(bytes);
    }
    const latest = { line, bytes, above, position, textsBefore: this.#texts.splice(0) };
    if (this.#held.push(latest) > MAX_HELD_LINES) this.#onSkip(this.#held.shift()?.bytes ?? 0);
    if (++this.#added % DIALECT_EVERY === 0) this.#judgeDialect();
    const alike = this.#linesOf(latest.line.shape);
    return weightOf(alike) >= 1 ? alike : undefined;
  }

  /** The lines of the likeliest shape, the latest among equals, if a stream that broke off can be settled on them. */
  leader(): PrintedLine[] | undefined {
    this.#judgeDialect();
    const groups = [...new Set(this.#held.map(({ line }) => line.shape))].map((shape) =>
      this.#linesOf(shape),
    );
    const best = groups.sort((one, other) => weightOf(one) - weightOf(other)).at(-1);
    return best && weightOf(best) >= 1 / 4 ? best : undefined;
  }

  /** Judges the held lines by a shape, and lets go of them. */
  settle(shape: string): Layout {
    const fitting = withoutPreamble(this.#held.filter(({ line }) => line.shape === shape));
    const held = this.#held.splice(0);
    const [first] = fitting;
    const companions = companionsOf(
      held.map(({ line }) => line),
      first.line,
    );
    const kinds = [first.line, ...companions];
    const isCompanion = ({ line, position }: HeldLine) =>
      position >= first.position - companions.length && companions.some(({ shape }) => shape === line.shape);
    const lines = held.map((entry) => {
      const { line, bytes, textsBefore, position } = entry;
      const isSample = fitting.includes(entry) || isCompanion(entry);
      const isMisfit = !isSample && !hasLabels(line) && line.form === "plain";
      const suspects =
        isSample || (line.form === "plain" && !hasLabels(first.line))
          ? textsBefore
          : [...textsBefore, line.text];
      const isLoss = isMisfit || suspects.some((text) => looksLikeSample(text, kinds));
      return { line, bytes, isSample, lossBefore: isLoss && position > first.position };
    });
    return {
      dialect: this.#dialect,
      kinds,
      header: headerOf(first) ?? headerOf(held.find(isCompanion) ?? first),
      lines,
    };
  }

  /** Skips the held lines. */
  drop(): void {
    for (const { bytes } of this.#held.splice(0)) this.#onSkip(bytes);
  }

  #linesOf(shape: string): PrintedLine[] {
    return this.#held.flatMap(({ line }) => (line.shape === shape ? line : []));
  }

  #judgeDialect(): void {
    const dialect = dialectOf(
      this.#held.map(({ line }) => line.text),
      this.#numbers,
    );
    if (JSON.stringify(dialect) === JSON.stringify(this.#dialect)) return;
    this.#dialect = dialect;
    for (const held of this.#held) held.line = parseLine(held.line.text, dialect) ?? held.line;
  }
}

/** Drops the leading lines that only look like data, or that came before every sensor was ready. */
function withoutPreamble(held: HeldLine[]): HeldLine[] {
  const lines = held.map(({ line }) => line);
  const readyAt = lines.findIndex(isComplete);
  const isReady = readyAt > 0 && lines.length - readyAt > 1 && lines.slice(readyAt).every(isComplete);
  if (isReady) return withoutPreamble(held.slice(readyAt));
  const resumesAt = held.findIndex(({ position }, index) => position !== held[0].position + index);
  if (resumesAt > 0 && standsApart(lines[resumesAt - 1], lines.slice(resumesAt)))
    return withoutPreamble(held.slice(resumesAt));
  return isFalseStart(lines[0], lines.slice(1), { afterHeader: isHeaded(held[0]) })
    ? withoutPreamble(held.slice(1))
    : held;
}

function headerOf({ line, above }: HeldLine): string[] | undefined {
  if (above === undefined || hasLabels(line)) return undefined;
  const count = line.readings.length;
  return (
    parseHeader(above, count) ?? (/[,;]\s*$/.test(line.text) ? parseHeader(above, count + 1) : undefined)
  );
}

/** Words between spaces may as well be boot text, so only names between separators vouch for the row below. */
const isHeaded = (held: HeldLine) => /[,;\t]/.test(held.above ?? "") && headerOf(held) !== undefined;
