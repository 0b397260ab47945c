import { counted } from "../../core/number-text.ts";
import { orSetting, phrase } from "../../core/phrase.ts";
import type { Warning } from "../../core/warning.ts";
import type { Device } from "../../rig/device-schema.ts";
import { clockAdvice, ROWS_TO_TELL_CLOCK } from "./clock-column.ts";
import type { DecodedQueue } from "./decoded-queue.ts";
import {
  columnNames,
  sourceIndex,
  type ChannelList,
  type Counters,
  type Gap,
  type Omitted,
} from "./decoded.ts";
import { ColumnClock, RateClock, type PlainClock } from "./plain-clock.ts";

/** What a decoder needs to know of a device. One that speaks the protocol needs none of it. */
export type Decoding = Partial<Pick<Device, "rateHz" | "clock" | "binary" | "numbers" | "poll">>;

/** What a rig file calls the date, time of day or Teleplot time of a line. */
const STAMP_LABEL = "timestamp";

/** The columns of a row, with the clock's. */
export interface Columns extends Pick<ChannelList, "labels" | "units"> {
  count: number;
  /** They have no fixed places, and go by their labels. */
  areNamed?: boolean;
  /** The lines have time stamps. `fine` ones differ from row to row. */
  stamps?: "coarse" | "fine";
}

/** Names the columns of a device that knows no protocol, takes its clock out of them, and queues its rows. */
export class TimedRows {
  readonly #queue: DecodedQueue;
  readonly #decoding: Decoding;
  #clock: PlainClock | undefined;
  /** The clock's place in a row, if it has one. */
  #clockColumn: number | undefined;
  #columns: Columns = { count: 0 };
  /** Reported with the next sample, since a gap lies between two. */
  #gap: Gap | undefined;
  #firstRows: Float64Array[] = [];

  constructor(queue: DecodedQueue, decoding: Decoding) {
    this.#queue = queue;
    this.#decoding = decoding;
  }

  get counters(): Counters | undefined {
    return this.#gap ? undefined : this.#clock?.counters;
  }

  passOver(omitted: Omitted): void {
    this.#clock?.passOver(omitted);
  }

  /** Rows of other columns follow. `firstRows` may show which of them is a clock. */
  begin(columns: Columns, firstRows: number[][] = []): void {
    this.interrupt();
    this.#firstRows = [];
    this.#columns = columns;
    this.#clock = this.#newClock(firstRows);
    this.relist(columns);
  }

  /** The same columns with more of them at the end, or with a unit that was not known. */
  relist(columns: Columns): void {
    this.#columns = columns;
    if (!this.#clock && this.#decoding.clock) return;
    const { count, labels, units, areNamed, stamps } = columns;
    const kept = <Item>(items: Item[]) => items.filter((_, column) => column !== this.#clockColumn);
    this.#queue.setChannels(kept(areNamed && labels ? labels : columnNames(count)), {
      labels: labels && kept(labels),
      ...(units?.some(Boolean) && { units: kept(units) }),
      ...(areNamed && !this.#decoding.binary && { isUnordered: true }),
      ...(stamps === "fine" && { isSelfTimed: true }),
    });
  }

  /** `values` may be changed. A row that is not `isPaced` lies between two of the device's periods. */
  add(values: Float64Array, bytes: number, stampS = NaN, isPaced = true): void {
    const clock = this.#clock;
    if (!clock) return;
    if (this.#gap) this.#reportGap(this.#gap, clock);
    const column = this.#clockColumn;
    const tick = column === undefined ? stampS : values[column];
    if (column !== undefined) for (let i = column + 1; i < values.length; i++) values[i - 1] = values[i];
    if (clock instanceof RateClock) {
      if (this.#firstRows.length < ROWS_TO_TELL_CLOCK) this.#firstRows.push(values.slice());
      clock.add(values);
    } else if (Number.isNaN(tick)) this.#queue.skip(bytes, "not-data");
    else if (!isPaced && clock instanceof ColumnClock) clock.addBetween(values, bytes, tick);
    else clock.add(values, bytes, tick);
  }

  /** Something that should have been a sample was not. Before the first, that is no gap. */
  lose(known: Pick<Gap, "missingSamples" | "orMore" | "isOverload"> = {}): void {
    this.#gap ??= { kind: "gap", cause: "lost", ...known };
  }

  /** The stream broke off, and may resume. */
  disconnected(): void {
    this.interrupt();
    if (this.#queue.lastTimeS !== undefined) this.#gap = { kind: "gap", cause: "disconnected" };
  }

  interrupt(): void {
    this.#clock?.interrupt();
  }

  warnings(): Warning[] {
    const { rateHz } = this.#decoding;
    if (this.#firstRows.length < ROWS_TO_TELL_CLOCK) return [];
    // A rate of one is what a device is given when it has none.
    const message = this.#clockAdvice(this.#firstRows, rateHz === 1 ? undefined : rateHz);
    return message ? [{ code: "clock-column", message }] : [];
  }

  #reportGap(gap: Gap, clock: PlainClock): void {
    this.#gap = undefined;
    if (this.#queue.lastTimeS === undefined) return;
    this.#queue.add(gap);
    if (gap.missingSamples) clock.miss(gap.missingSamples);
  }

  #clockAdvice(rows: ArrayLike<number>[], rateHz?: number): string | undefined {
    const { count, labels } = this.#columns;
    const columns = Array.from({ length: count }, (_, column) => rows.map((row) => row[column]));
    return clockAdvice(columns, labels, rateHz);
  }

  #newClock(firstRows: number[][]): PlainClock | undefined {
    const { rateHz, clock, binary } = this.#decoding;
    const { count, labels, stamps } = this.#columns;
    this.#clockColumn = undefined;
    if (!clock) {
      if (rateHz !== undefined) return new RateClock(this.#queue, rateHz);
      if (stamps === "fine") return new ColumnClock(this.#queue, "s");
      const advice = this.#clockAdvice(firstRows);
      const sends = binary ? "sends frames" : "prints plain lines";
      const message = phrase`The device ${sends}, which do not say when they were sampled. Set rateHz or clock in the rig file${orSetting("rateHz")}.${advice ? ` ${advice}` : ""}`;
      this.#clock = undefined;
      this.relist(this.#columns);
      return void this.#queue.add({ kind: "unusable", code: "no-rate", message });
    }
    const list = { kind: "channels", names: columnNames(count), labels } as const;
    this.#clockColumn = count > 1 ? sourceIndex(list, clock.source) : undefined;
    if (this.#clockColumn !== undefined) return new ColumnClock(this.#queue, clock.unit);
    if (stamps && clock.source === STAMP_LABEL) return new ColumnClock(this.#queue, "s");
    const found = `${counted(count, "column")} (${(labels ?? list.names).join(", ")})`;
    const instead = stamps ? ` Their own time is source: ${STAMP_LABEL}.` : "";
    const message = `The clock should be column ${clock.source} beside the channels, but the ${binary ? "frames" : "lines"} have ${found}. Correct clock.source in the rig file.${instead}`;
    return void this.#queue.add({ kind: "unusable", code: "no-clock", message });
  }
}
