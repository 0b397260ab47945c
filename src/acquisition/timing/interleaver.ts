import type { RawSamples } from "../decoding/decoded.ts";
import type { Break, Lane } from "./lane.ts";

/** A stretch in which one device of several has no readings. It is told again, with `nextS`, when they resume. */
export interface Outage extends Break {
  kind: "outage";
  device: number;
  afterS: number;
  nextS?: number;
}

/** No sample for this long, and for this many of its usual steps, is a silence. */
const SILENCE = { seconds: 0.5, steps: 5 };
/** Keeps the rows of two devices in order where their times are equal. */
const MIN_STEP_S = 1e-7;
/** A sample that comes after its turn is moved by up to this, or by half its step. */
const MAX_NUDGE_S = 0.002;
/** Session time starts at zero. */
const BEFORE_START_S = -1;

interface Place {
  lane: Lane;
  /** The next row of the lane's oldest batch. */
  row: number;
  lastS: number;
  /** Its present outage has been told. */
  isOut: boolean;
  tooLate: number;
}

/** Deals the lanes' samples into one row each, in time order, with NaN for the other devices' channels. */
export class Interleaver {
  /** The time on the common base from which the rows count. */
  zeroS?: number;
  readonly #places: Place[];
  #lastS = -Infinity;
  #found: (RawSamples | Outage)[] = [];
  #rows: { atS: number; raw: Float64Array[]; row: number }[] = [];

  constructor(lanes: Lane[]) {
    this.#places = lanes.map((lane) => ({ lane, row: 0, lastS: BEFORE_START_S, isOut: false, tooLate: 0 }));
  }

  /** All rows up to a time on the common base. */
  until(untilS: number): (RawSamples | Outage)[] {
    const nextS = ({ lane, row }: Place) => lane.placed.at(0)?.timeS[row] ?? Infinity;
    for (;;) {
      const place = this.#places.reduce((one, other) => (nextS(other) < nextS(one) ? other : one));
      if (place.lane.placed.length === 0 || nextS(place) > untilS) break;
      this.#deal(place, nextS(place) - (this.zeroS ??= nextS(place)));
    }
    this.#closeRows();
    return this.#found.splice(0);
  }

  /** The time up to the next sample of each was left out on purpose. */
  passOver(): void {
    for (const place of this.#places) if (!place.isOut) place.lastS = Infinity;
  }

  #deal(place: Place, dueS: number): void {
    const { lane, row } = place;
    const [{ timeS, raw, after }] = lane.placed;
    if (++place.row === timeS.length) {
      lane.placed.shift();
      place.row = 0;
    }
    if (this.#lastS - dueS > Math.max(MAX_NUDGE_S, lane.stepS / 2)) return void place.tooLate++;
    const atS = (this.#lastS = Math.max(dueS, this.#lastS + MIN_STEP_S));
    const late = place.tooLate > 0 ? ({ cause: "late", missingSamples: place.tooLate } as const) : undefined;
    const ended =
      late ?? (row === 0 ? after : undefined) ?? (place.isOut ? ({ cause: "silent" } as const) : undefined);
    if (ended) this.#tell(place, ended, atS);
    Object.assign(place, { lastS: atS, isOut: false, tooLate: 0 });
    for (const other of this.#places) if (other !== place && !other.isOut) this.#watch(other, atS);
    this.#rows.push({ atS, raw, row });
  }

  #watch(place: Place, atS: number): void {
    const { placed, firstWaiting, broken, stepS } = place.lane;
    if (place.lastS === Infinity) place.lastS = atS;
    const isCutOff = broken?.cause === "disconnected" && placed.length === 0 && !firstWaiting;
    const isSilent = place.lastS < 0 || atS - place.lastS > Math.max(SILENCE.seconds, SILENCE.steps * stepS);
    if (!isCutOff && !isSilent) return;
    place.isOut = true;
    this.#tell(place, isCutOff ? broken : { cause: "silent" });
  }

  #tell(place: Place, why: Break, nextS?: number): void {
    this.#closeRows();
    const afterS = Math.min(place.lastS, this.#lastS);
    this.#found.push({ kind: "outage", ...why, device: this.#places.indexOf(place), afterS, nextS });
  }

  /** Each lane has arrays for its own channels only. */
  #closeRows(): void {
    const rows = this.#rows.splice(0);
    if (rows.length === 0) return;
    const timeS = new Float64Array(rows.length);
    const merged = rows[0].raw.map(() => new Float64Array(rows.length));
    rows.forEach(({ atS, raw, row }, index) => {
      timeS[index] = atS;
      for (let channel = 0; channel < merged.length; channel++)
        merged[channel][index] = raw[channel].length > 0 ? raw[channel][row] : NaN;
    });
    this.#found.push({ kind: "samples", timeS, raw: merged });
  }
}
