/**
 * One channel of a load test as a function of the other, the guide, and seen through a converter's delay and filter.
 * The function is only a rough contact law with hysteresis. It shows what a filter took away, and gives no figure itself.
 */
import type { Signal } from "../../core/recording.ts";
import { interpolated } from "../numerics/interpolate.ts";
import { fitLinear } from "../numerics/least-squares.ts";
import { clamp, extent, indexOfGreatest } from "../numerics/statistics.ts";
import { spikeFinder } from "../stiffness/load-record.ts";
import { NO_SMEAR, type Smear } from "./converter-filters.ts";
import { turnsOf } from "./strokes.ts";

export interface LoopData {
  /** With no holes, and at least as closely spaced as the readings. */
  guide: Signal;
  readings: Signal;
  /** Otherwise it is the displacement. */
  guideIsForce: boolean;
}

/** What is not linear in the model. */
export interface Trial {
  smear: Smear;
  /** A reading shows the quantity of this much earlier. */
  lagS: number;
  /** The share of the guide's range at which the contact begins. */
  contact: number;
  isElastic: boolean;
}

export interface LoopFit extends Trial {
  /** The variance of the readings that were fitted, about the model. */
  variance: number;
  freedom: number;
  /** Reading less model. NaN where the filter reaches what the guide does not show. */
  residuals(lagS?: number): Float64Array;
  /** The model with no filter, for a value of the guide in the stroke that holds one of its rows. */
  valueAt(guideValue: number, row: number): number;
}

type Converter = (values: Float64Array) => Float64Array;

/** Hertz's law is among them: F ∝ δ^1.5, and δ ∝ F^⅔. With fewer, what the model lacks passes for a filter or a lag. */
const POWERS = { ofDisplacement: [1, 1.5, 2, 3, 4], ofForce: [2 / 3, 1, 2], ofBulge: [0, 1, 2] };
/** Within this share of its range from its low end, a force is off. */
const UNLOADED_SHARE = 0.004;
/** A guide that has moved by less than this share of its range was at rest before the record, or is after it. */
const STILL_SHARE = 0.01;
const MIN_FREEDOM = 4;
const CONTACTS = [0, 0.05, 0.1, 0.2, 0.3, 0.45, 0.6, 0.75];
const GOLDEN_STEPS = 12;

/** Where a function of one variable is least, by golden section. */
export function leastBetween(low: number, high: number, valueAt: (at: number) => number): number {
  const share = (Math.sqrt(5) - 1) / 2;
  let [left, right] = [high - share * (high - low), low + share * (high - low)];
  let [atLeft, atRight] = [valueAt(left), valueAt(right)];
  for (let step = 0; step < GOLDEN_STEPS; step++) {
    if (atLeft <= atRight) {
      [high, right, atRight] = [right, left, atLeft];
      atLeft = valueAt((left = high - share * (high - low)));
    } else {
      [low, left, atLeft] = [left, right, atRight];
      atRight = valueAt((right = low + share * (high - low)));
    }
  }
  return (low + high) / 2;
}

export class LoopModel {
  readonly turns: number[];
  readonly #data: LoopData;
  /** The number of each of the guide's rows, against its time. */
  readonly #rows: Signal;
  /** Of the guide: where the force is nearer zero, and the other. */
  readonly #ends: [number, number];
  /** For each row of the guide, the turn that ends its stroke. */
  readonly #strokeEnds: Uint32Array;
  /** Lone ones among the readings, which are left out of every fit. */
  readonly #isSpike: (index: number) => boolean;

  constructor(data: LoopData) {
    const { values } = data.guide;
    this.#data = data;
    this.#rows = { timeS: data.guide.timeS, values: values.map((_, row) => row) };
    this.#isSpike = spikeFinder(data.readings.values);
    const [least, greatest] = extent(values);
    const forces = data.guideIsForce ? values : interpolated(data.readings, data.guide.timeS);
    const [atLeast, atGreatest] = [least, greatest].map((end) => Math.abs(forces[values.indexOf(end)]));
    this.#ends = atLeast <= atGreatest ? [least, greatest] : [greatest, least];
    this.turns = turnsOf(values);
    let end = 1;
    this.#strokeEnds = Uint32Array.from(values, (_, row) =>
      row > this.turns[end] && end + 1 < this.turns.length ? ++end : end,
    );
  }

  /** Undefined where the readings are too few, or the guide does not move. */
  fit(trial: Trial): LoopFit | undefined {
    const { guide, readings } = this.#data;
    if (this.turns.length < 2) return undefined;
    const terms = this.#terms(trial);
    const convert = this.#converter(trial);
    const columns = terms.map((term) => convert(guide.values.map(term)));
    const blind = this.#blindness(trial, convert);
    const isFitted = (_: number, i: number) => blind[i] === 0 && !this.#isSpike(i);
    const fitted = readings.values.filter(isFitted);
    const freedom = fitted.length - terms.length;
    const fit = fitLinear(
      columns.map((column) => column.filter(isFitted)),
      fitted,
    );
    if (!fit || freedom < MIN_FREEDOM) return undefined;
    const valueAt = (value: number, row: number) =>
      terms.reduce((sum, term, i) => sum + fit.parameters[i] * term(value, row), 0);
    const residuals = (lagS = trial.lagS) =>
      this.#converter({ ...trial, lagS })(guide.values.map(valueAt)).map((model, i) =>
        blind[i] > 0 && blind[i] < 1 ? NaN : readings.values[i] - model,
      );
    return { ...trial, variance: fit.misfit / freedom, freedom, residuals, valueAt };
  }

  /** The best of some trials. */
  best(trials: Trial[]): LoopFit | undefined {
    const fits = trials.flatMap((trial) => this.fit(trial) ?? []);
    return fits.at(indexOfGreatest(fits.map(({ variance }) => -variance)));
  }

  varianceOf(trial: Trial): number {
    return this.fit(trial)?.variance ?? Infinity;
  }

  /** With the contact sought from end to end. */
  first({
    smear = NO_SMEAR,
    ...given
  }: Pick<Trial, "lagS" | "isElastic"> & { smear?: Smear }): LoopFit | undefined {
    const contacts = this.#data.guideIsForce ? [0] : CONTACTS;
    const rough = this.best(contacts.map((contact) => ({ ...given, smear, contact })));
    return rough && this.withContact(rough);
  }

  withContact(fit: LoopFit): LoopFit {
    if (this.#data.guideIsForce) return fit;
    const [low, high] = [Math.max(0, fit.contact - 0.1), Math.min(0.9, fit.contact + 0.1)];
    const contact = leastBetween(low, high, (at) => this.varianceOf({ ...fit, contact: at }));
    return this.best([fit, { ...fit, contact }]) ?? fit;
  }

  #levelOf(value: number): number {
    const [unloaded, loaded] = this.#ends;
    return (value - unloaded) / (loaded - unloaded);
  }

  #terms({ contact, isElastic }: Trial): ((value: number, row: number) => number)[] {
    const { guide, guideIsForce } = this.#data;
    const pressed = (value: number) => Math.max(0, this.#levelOf(value) - contact);
    const turns = this.turns.map((row) => pressed(guide.values[row]));
    const powers = guideIsForce ? POWERS.ofForce : POWERS.ofDisplacement;
    const elastic = [() => 1, ...powers.map((power) => (value: number) => pressed(value) ** power)];
    if (isElastic || turns.length < 3) return elastic;
    // Each stroke bulges between its ends, by as much whatever its speed.
    const bulge = (value: number, row: number) => {
      const [from, to] = [turns[this.#strokeEnds[row] - 1], turns[this.#strokeEnds[row]]];
      const share = clamp((pressed(value) - from) / (to - from), 0, 1) || 0;
      return (to - from) * share * (1 - share);
    };
    const bulges = POWERS.ofBulge.map(
      (power) => (value: number, row: number) => bulge(value, row) * pressed(value) ** power,
    );
    return [...elastic, ...bulges];
  }

  /** What the converter would read of a quantity that is given at the guide's rows. */
  #converter({ smear, lagS }: Trial): Converter {
    const { timeS } = this.#data.readings;
    const nodes = smear.map((offsetS) =>
      interpolated(
        this.#rows,
        timeS.map((readS) => readS - lagS + offsetS),
      ),
    );
    return (values) => {
      const read = new Float64Array(timeS.length);
      for (const rows of nodes) {
        for (let i = 0; i < read.length; i++) {
          const row = Math.min(Math.floor(rows[i]), values.length - 2);
          read[i] += (values[row] + (rows[i] - row) * (values[row + 1] - values[row])) / nodes.length;
        }
      }
      return read;
    };
  }

  /**
   * The share of each reading that comes from times at which the guide shows nothing: from the slack, if it is the force.
   * It is taken as a half where the filter reaches beyond an end at which the guide was moving.
   */
  #blindness(trial: Trial, convert: Converter): Float64Array {
    const { guide, readings, guideIsForce } = this.#data;
    const { timeS, values } = guide;
    const levels = values.map((value) => this.#levelOf(value));
    const isOneSided = guideIsForce && this.#levelOf(0) < 0.25;
    const unloaded = levels.map((level) => Number(isOneSided && level < UNLOADED_SHARE));
    const atReadings = interpolated({ timeS, values: levels }, readings.timeS);
    const last = timeS.length - 1;
    return convert(unloaded).map((share, i) => {
      const [fromS, toS] = [0, -1].map((end) => readings.timeS[i] - trial.lagS + (trial.smear.at(end) ?? 0));
      const edge = fromS < timeS[0] ? 0 : toS > timeS[last] ? last : undefined;
      return edge !== undefined && Math.abs(atReadings[i] - levels[edge]) > STILL_SHARE ? 0.5 : share;
    });
  }
}
