import { counted } from "../../core/number-text.ts";
import { orSetting, phrase } from "../../core/phrase.ts";
import type { Rig } from "../../rig/rig-schema.ts";
import type { DecodedQueue } from "./decoded-queue.ts";
import { sourceIndex, type Counters, type Omitted } from "./decoded.ts";
import { LayoutFinder, type Layout } from "./layout-finder.ts";
import { ColumnClock, RateClock, type PlainClock } from "./plain-clock.ts";
import { columnNames, looksLikeSample, parsePlainRow, type PlainRow } from "./plain-row.ts";
import { readQuickRow } from "./quick-row.ts";

export type Timing = Partial<Pick<Rig, "rateHz" | "clock">>;

/** So many rows of one shape settle the layout, and so many in a row of another shape overturn it. */
const ROWS_TO_SETTLE = 8;
const ROWS_TO_OVERTURN = 50;
const MAX_HELD_ROWS = 128;

/** Follows a device that prints rows of numbers and knows no protocol. */
export class PlainDecoder {
  readonly #queue: DecodedQueue;
  readonly #timing: Timing;
  #finder = new LayoutFinder();
  /** A row of the layout in force. Undefined while a connection's first rows are held. */
  #model: PlainRow | undefined;
  /** The layout that the clock was made for, which outlasts a connection. */
  #timed: { shape: string; clock?: PlainClock } | undefined;
  #values = new Float64Array();
  /** Reported with the next sample, since a gap lies between two. */
  #pendingGap: "lost" | "disconnected" | undefined;
  #lastWasSample = false;

  constructor(queue: DecodedQueue, timing: Timing) {
    this.#queue = queue;
    this.#timing = timing;
  }

  get counters(): Counters | undefined {
    const isSteady = this.#model && !this.#pendingGap && this.#finder.held.length === 0;
    return isSteady ? this.#timed?.clock?.counters : undefined;
  }

  passOver(omitted: Omitted): void {
    this.#timed?.clock?.passOver(omitted);
  }

  /** Takes the line if it is a row of the usual kind. */
  addQuickly(line: Buffer): boolean {
    const model = this.#model;
    if (!model || model.labels || !readQuickRow(line, model.separator, this.#values)) return false;
    this.#resume();
    this.#addSample(line.length);
    return true;
  }

  add(line: Buffer): void {
    const text = line.toString();
    if (text.trim() === "") return;
    const row = parsePlainRow(text);
    if (row && row.shape === this.#model?.shape) {
      this.#resume();
      this.#values.set(row.values);
      return this.#addSample(line.length);
    }
    this.#lastWasSample = false;
    if (this.#model && looksLikeSample(text, this.#model.labels)) this.#pendingGap ??= "lost";
    if (row) return this.#hold(row, line.length);
    this.#finder.addText(text);
    this.#queue.skip(line.length, "not-data");
  }

  /** The stream broke off. A short one is settled on what there is, though never on a lone row. */
  flush(): void {
    const leader = this.#finder.leader();
    if (!this.#model && leader && leader.count > 1) this.#adopt(this.#finder.settle(leader.shape));
    this.discard();
    if (this.#queue.lastTimeS !== undefined) this.#pendingGap = "disconnected";
  }

  /** Gives up the held rows, and looks for the layout afresh. */
  discard(): void {
    this.#timed?.clock?.interrupt();
    this.#dropHeld();
    this.#model = undefined;
  }

  #dropHeld(): void {
    for (const { bytes } of this.#finder.held) this.#queue.skip(bytes, "not-data");
    this.#finder = new LayoutFinder();
  }

  /** The layout in force still holds, so the rows held since the last sample were misfits. */
  #resume(): void {
    if (!this.#lastWasSample) this.#dropHeld();
    this.#lastWasSample = true;
  }

  #hold(row: PlainRow, bytes: number): void {
    const agreeing = this.#finder.addRow(row, bytes);
    if (agreeing >= (this.#model ? ROWS_TO_OVERTURN : ROWS_TO_SETTLE))
      this.#adopt(this.#finder.settle(row.shape));
    else if (this.#finder.held.length > MAX_HELD_ROWS) {
      this.#queue.skip(this.#finder.held.shift()?.bytes ?? 0, "not-data");
    }
  }

  #adopt({ model, labels, rows }: Layout): void {
    this.#model = model;
    this.#values = new Float64Array(model.values.length);
    if (model.shape !== this.#timed?.shape) {
      this.#timed?.clock?.interrupt();
      this.#timed = { shape: model.shape, clock: this.#nameAndTime(model.values.length, labels) };
    }
    for (const { row, bytes, isSample, lossBefore } of rows) {
      if (lossBefore) this.#pendingGap ??= "lost";
      if (isSample) {
        this.#values.set(row.values);
        this.#addSample(bytes);
      } else this.#queue.skip(bytes, "not-data");
    }
  }

  #nameAndTime(count: number, labels: string[] | undefined): PlainClock | undefined {
    const { rateHz, clock } = this.#timing;
    const names = columnNames(count);
    if (!clock) {
      this.#queue.setChannels(names, labels);
      if (rateHz !== undefined) return new RateClock(this.#queue, rateHz);
      const message = phrase`The device prints plain lines, which do not say when they were sampled. Set rateHz or clock in the rig file${orSetting("rateHz")}.`;
      return void this.#queue.add({ kind: "unusable", code: "no-rate", message });
    }
    const column = sourceIndex({ kind: "channels", names, labels }, clock.source);
    if (column === undefined || count === 1) {
      const found = `${counted(count, "column")} (${(labels ?? names).join(", ")})`;
      const message = `The clock should be column ${clock.source} beside the channels, but the lines have ${found}. Correct clock.source in the rig file.`;
      return void this.#queue.add({ kind: "unusable", code: "no-clock", message });
    }
    this.#queue.setChannels(names.toSpliced(column, 1), labels?.toSpliced(column, 1));
    return new ColumnClock(this.#queue, column, clock.unit);
  }

  #addSample(bytes: number): void {
    const clock = this.#timed?.clock;
    if (!clock) return;
    if (this.#pendingGap) this.#queue.add({ kind: "gap", cause: this.#pendingGap });
    this.#pendingGap = undefined;
    clock.add(this.#values, bytes);
  }
}
