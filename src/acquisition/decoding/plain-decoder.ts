import { MAX_CHANNELS, MAX_LINE_BYTES } from "../../../firmware-protocol/codec.ts";
import { counted } from "../../core/number-text.ts";
import type { Warning } from "../../core/warning.ts";
import { saysNoNumber, saysOverload } from "../../lines/numbers.ts";
import { looksLikeSample, parseLine } from "../../lines/parse-line.ts";
import { hasLabels, shown, type PrintedLine } from "../../lines/printed-line.ts";
import type { Row } from "../../lines/row-builder.ts";
import { unwrap } from "../../lines/unwrap.ts";
import type { DecodedQueue } from "./decoded-queue.ts";
import type { Counters, Omitted } from "./decoded.ts";
import { hexadecimalLines } from "./diagnosis.ts";
import { HexadecimalWatch } from "./hexadecimal-watch.ts";
import { LayoutFinder, type Layout } from "./layout-finder.ts";
import { LineLayout } from "./line-layout.ts";
import { TICKS_PER_S } from "./plain-clock.ts";
import { readQuickRow } from "./quick-row.ts";
import { TimedRows, type Decoding } from "./timed-rows.ts";

/** So many lines in a row of another shape overturn the layout. */
const LINES_TO_OVERTURN = 50;
/** Lines are held for this long, and at most so many, to see whether a slower channel comes between them. */
const WAIT_FOR_SLOWER_S = 0.5;
const MAX_LINES_TO_WAIT = 100;

/** Sketches print µ and ° in UTF-8, and instruments in Latin-1. */
function textOf(bytes: Buffer): string {
  const text = bytes.toString();
  const isLatin =
    text.includes("\uFFFD") &&
    bytes.every((byte) => byte < 0x80 || "µ°²".includes(String.fromCharCode(byte)));
  return (isLatin ? bytes.toString("latin1") : text).replace(/[\r\n]+$/, "");
}

/** Follows a device that prints lines of readings and knows no protocol. */
export class PlainDecoder {
  readonly #queue: DecodedQueue;
  readonly #decoding: Decoding;
  readonly #rows: TimedRows;
  readonly #hexadecimal: HexadecimalWatch | undefined;
  #finder: LayoutFinder;
  /** It outlasts a connection, so that channels keep their places and units. */
  #layout: LineLayout | undefined;
  /** False while a connection's first lines are held. */
  #isSettled = false;
  #values = new Float64Array();
  /** The bytes of the row that is being filled. */
  #rowBytes = 0;
  /** A column may show its unit late. */
  #unitCount = 0;
  /** The shapes of the lines since the last sample. */
  readonly #strangers = new Set<string>();
  #lastWasSample = false;
  #withoutNumber?: { count: number; example: string };

  constructor(queue: DecodedQueue, decoding: Decoding) {
    this.#queue = queue;
    this.#decoding = decoding;
    this.#rows = new TimedRows(queue, decoding);
    this.#hexadecimal = decoding.numbers ? undefined : new HexadecimalWatch();
    this.#finder = this.#newFinder();
  }

  get isReading(): boolean {
    return this.#isSettled;
  }

  get counters(): Counters | undefined {
    const isSteady = this.#isSettled && this.#finder.isEmpty && !this.#layout?.rows.isMidRow;
    return isSteady ? this.#rows.counters : undefined;
  }

  passOver(omitted: Omitted): void {
    this.#rows.passOver(omitted);
  }

  /** Takes rows of bare numbers from the start of `bytes`, which end in a line feed, and gives how many bytes they were. */
  takeAhead(bytes: Buffer): number {
    const separator = this.#layout?.bareSeparator;
    if (!this.#isSettled || separator === undefined || this.#unitCount > 0) return 0;
    const values = this.#values;
    let [at, count] = [0, 0];
    for (; at < bytes.length; count++) {
      const end = readQuickRow(bytes, at, separator, values);
      if (end < 0 || end - at > MAX_LINE_BYTES) break;
      if (!this.#lastWasSample) this.#resume();
      this.#rows.add(values, end - at);
      at = end;
    }
    this.#hexadecimal?.pass(count);
    return at;
  }

  add(bytes: Buffer): void {
    const text = textOf(bytes);
    if (text.trim() === "") return;
    const layout = this.#isSettled ? this.#layout : undefined;
    const line = layout && parseLine(text, layout.dialect);
    if (line && (layout.rows.knows(line) || this.#joins(line, layout))) {
      this.#hexadecimal?.pass(1);
      if (!this.#lastWasSample) this.#resume();
      return this.#take(line, bytes.length, layout);
    }
    this.#lastWasSample = false;
    if (layout && looksLikeSample(text, layout.rows.models)) this.#lose(layout, text);
    if (this.#hexadecimal?.see(text, this.#isSettled)) this.#refuseHexadecimal(text);
    const alike = this.#finder.add(text, bytes.length);
    if (alike && this.#isEnough(alike)) this.#settleOn(alike);
  }

  /** The stream broke off. A short one is settled on what there is, though never on a lone row. */
  flush(): void {
    const leader = this.#isSettled ? undefined : this.#finder.leader();
    if (leader) this.#settleOn(leader);
    this.discard();
    this.#rows.disconnected();
  }

  /** Gives up the held lines, and looks for the layout afresh. */
  discard(): void {
    this.#layout?.rows.lose();
    this.#rows.interrupt();
    this.#isSettled = false;
    this.#finder.drop();
    this.#finder = this.#newFinder(this.#layout?.dialect.numbers);
  }

  warnings(): Warning[] {
    const warnings = [...(this.#layout?.warnings() ?? []), ...this.#rows.warnings()];
    if (!this.#withoutNumber) return warnings;
    const { count, example } = this.#withoutNumber;
    const message = `${counted(count, "line")} had no reading, such as ${shown(example)}, so the samples have a gap there. Keep the instrument within its range, and check its sensor.`;
    return [{ code: "no-reading", message }, ...warnings];
  }

  #newFinder(numbers = this.#decoding.numbers): LayoutFinder {
    return new LayoutFinder(numbers, (bytes) => this.#queue.skip(bytes, "not-data"));
  }

  /** The layout in force still holds, so the lines held since the last sample were misfits. */
  #resume(): void {
    this.#finder.drop();
    this.#finder = this.#newFinder();
    this.#strangers.clear();
    this.#lastWasSample = true;
  }

  #joins(line: PrintedLine, layout: LineLayout): boolean {
    const isRepeated = this.#strangers.has(line.shape);
    if (this.#strangers.size < MAX_CHANNELS) this.#strangers.add(line.shape);
    if (!layout.admits(line, isRepeated)) return false;
    this.#rows.relist(layout.columns);
    return true;
  }

  #take(line: PrintedLine, bytes: number, layout: LineLayout): void {
    const { rows } = layout;
    const values = rows.failsChecksum(line) || rows.lacksNumber(line) ? undefined : rows.valuesOf(line);
    if (!values || values.includes(undefined)) {
      this.#queue.skip(bytes, rows.failsChecksum(line) ? "bad-crc" : "not-data");
      // A message such as "5 s" has the shape of a lone number.
      if (line.form !== "prose" || looksLikeSample(line.text, rows.models)) this.#lose(layout, line.text);
      return;
    }
    const unitCount = rows.columns.filter(({ unit }) => unit).length;
    if (unitCount !== this.#unitCount) this.#rows.relist(layout.columns);
    this.#unitCount = unitCount;
    this.#rowBytes += bytes;
    rows.add(line, values);
  }

  #addRow({ values, stampS, isPaced }: Row): void {
    this.#rows.add(values, this.#rowBytes, stampS, isPaced);
    this.#rowBytes = 0;
  }

  #lose(layout: LineLayout, written: string): void {
    const text = unwrap(written).body;
    layout.rows.lose();
    this.#rows.lose(saysOverload(text) ? { isOverload: true } : {});
    if (saysNoNumber(text)) (this.#withoutNumber ??= { count: 0, example: written }).count++;
  }

  #refuseHexadecimal(text: string): void {
    if (this.#isSettled && !this.#hexadecimal?.doubts(this.#layout?.rows.models ?? [])) return;
    this.#isSettled = false;
    this.#queue.add({ kind: "unusable", ...hexadecimalLines(text) });
  }

  #isEnough(alike: PrintedLine[]): boolean {
    const [first, last] = [alike[0], alike[alike.length - 1]];
    const isMessage = first.form === "prose" && this.#layout?.rows.models[0].form !== "prose";
    if (this.#isSettled) return alike.length >= LINES_TO_OVERTURN && !isMessage;
    const mayHaveSlower = hasLabels(first) || /[,;]\s*$/.test(first.text);
    if (!mayHaveSlower || alike.length >= MAX_LINES_TO_WAIT) return true;
    const { rateHz, clock } = this.#decoding;
    const timeS = ({ readings, stampS = NaN }: PrintedLine) => {
      const tick = readings.find(({ label }, i) => clock?.source === label || clock?.source === i + 1);
      return clock && tick ? tick.value / TICKS_PER_S[clock.unit] : stampS;
    };
    const spanS = rateHz === undefined || clock ? timeS(last) - timeS(first) : alike.length / rateHz;
    return !(spanS >= 0 && spanS < WAIT_FOR_SLOWER_S);
  }

  #settleOn(alike: PrintedLine[]): void {
    if (alike[0].readings.length > MAX_CHANNELS || this.#hexadecimal?.doubts(alike)) return;
    const found = this.#finder.settle(alike[0].shape);
    const layout = this.#layout?.rows.knows(found.kinds[0]) ? this.#layout : this.#adopt(found);
    this.#isSettled = true;
    for (const { line, bytes, isSample, lossBefore } of found.lines) {
      if (lossBefore) this.#lose(layout, line.text);
      if (isSample && layout.rows.knows(line)) this.#take(line, bytes, layout);
      else this.#queue.skip(bytes, "not-data");
    }
    this.#lastWasSample = false;
  }

  #adopt(found: Layout): LineLayout {
    const { rateHz, clock } = this.#decoding;
    this.#layout?.rows.endRow();
    const usesStamps = rateHz === undefined || clock !== undefined;
    const layout = new LineLayout(found, (row) => this.#addRow(row), { usesStamps });
    const leading = found.lines.filter(
      ({ line, isSample }) => isSample && line.shape === found.kinds[0].shape,
    );
    this.#rows.begin(
      layout.columns,
      leading.map(({ line }) => layout.rows.valuesOf(line).map((value) => value ?? NaN)),
    );
    this.#values = new Float64Array(layout.rows.columns.length);
    return (this.#layout = layout);
  }
}
