import type { Rig } from "../rig/rig-schema.ts";
import { Motion } from "./motion.ts";
import { NoiseFloor } from "./noise-floor.ts";

export type TriggerState = "disarmed" | "armed" | "capturing";

/** A stretch that the trigger caught, both ends included. */
export interface Caught {
  fromS: number;
  toS: number;
  /** It was still moving when its time ran out. */
  isTooLong: boolean;
}

/** The rest level follows drift this slowly, so that a slow ramp still departs from it. */
const DRIFT_S = 10;
const MIN_QUIET_S = 0.1;
const QUIET_WITHOUT_PERIOD_S = 1;
/** A load that is held this long is not coming off soon. */
const MAX_HOLD_S = 10;
/** Slower swings on a bearing rig are load cycles; faster ones are the ring of a tap. */
const MIN_STROKE_S = 0.25;

/**
 * Finds runs in one channel. A run starts when the signal leaves its rest level and ends when it is still again.
 * A move with no turn, such as a new tension or a chain drawn aside and held, is no run: it only moves the rest level.
 * Time comes from the samples alone, so the same samples give the same runs however they are batched.
 */
export class Trigger {
  readonly #settings: Rig["trigger"];
  readonly #loadCycles: boolean;
  readonly #noise = new NoiseFloor();
  #armed = true;
  #stepExpected = false;
  #rest = NaN;
  #restSamples = 0;
  #samplesToSettle = 0;
  #lastS = NaN;
  #before = NaN;
  #beforeThat = NaN;
  #motion?: Motion;
  #fromS = NaN;
  /** The first sample since the last interruption. No run reaches back beyond it. */
  #resumedS = NaN;
  #caught: Caught[] = [];

  /** With `loadCycles`, a pause under load does not end a run, and cycles that follow without a rest are parted. */
  constructor(settings: Rig["trigger"], { loadCycles = false } = {}) {
    this.#settings = settings;
    this.#loadCycles = loadCycles;
  }

  get state(): TriggerState {
    if (!this.#armed) return "disarmed";
    return this.#motion ? "capturing" : "armed";
  }

  /** Earlier samples can no longer be part of a run. */
  get needsFromS(): number {
    return this.#motion ? this.#fromS : this.#lastS - this.#settings.preS;
  }

  push(timeS: Float64Array, values: Float64Array): Caught[] {
    for (let i = 0; i < timeS.length; i++) {
      if (!Number.isNaN(values[i])) this.#take(timeS[i], values[i]);
    }
    return this.#caught.splice(0);
  }

  /** Ends any run now and learns the rest level anew: at a tare, a lost link or the end of the stream. */
  interrupt(): Caught[] {
    this.#finish(false);
    this.#resumedS = NaN;
    this.#before = this.#beforeThat = NaN;
    return this.#caught.splice(0);
  }

  /** The same, across samples at rest that were not kept. The rest level is then not taken from a lone spike. */
  passOver(): Caught[] {
    this.#samplesToSettle = 2;
    return this.interrupt();
  }

  arm(armed: boolean): Caught[] {
    if (armed === this.#armed) return [];
    this.#armed = armed;
    return this.interrupt();
  }

  /** Whether some samples range as far as would start a run, a lone spike aside. */
  isMotion(values: Float64Array): boolean {
    const sorted = values.filter(Number.isFinite).sort();
    return sorted[sorted.length - 2] - sorted[1] > this.#level();
  }

  /** Says whether the next move is a new set-point, which stays, or may be a load cycle. */
  expectStep(expected: boolean): void {
    this.#stepExpected = expected;
  }

  #take(timeS: number, sample: number): void {
    const value = this.#withoutSpikes(sample);
    this.#noise.add(timeS, sample);
    const stepS = timeS - this.#lastS;
    this.#lastS = timeS;
    if (Number.isNaN(this.#resumedS)) this.#resumedS = timeS;
    if (!this.#armed) return;
    if (this.#samplesToSettle > 0) this.#samplesToSettle--;
    else if (this.#motion) this.#follow(this.#motion, timeS, value);
    else this.#watch(timeS, value, stepS);
  }

  /** The median of the last three samples. */
  #withoutSpikes(sample: number): number {
    const low = Math.min(this.#before, this.#beforeThat);
    const high = Math.max(this.#before, this.#beforeThat);
    this.#beforeThat = this.#before;
    this.#before = sample;
    return Number.isNaN(low) ? sample : Math.max(low, Math.min(high, sample));
  }

  #level(): number {
    return this.#settings.level ?? 3 * this.#noise.spread;
  }

  #watch(timeS: number, value: number, stepS: number): void {
    if (this.#restSamples++ === 0) this.#rest = value;
    const departure = value - this.#rest;
    if (Math.abs(departure) > this.#level()) {
      this.#motion = new Motion(timeS, this.#rest, Math.sign(departure));
      this.#fromS = Math.max(timeS - this.#settings.preS, this.#resumedS);
    } else if (stepS > 0) {
      this.#rest += departure * Math.min(1, stepS / DRIFT_S);
    }
  }

  #follow(motion: Motion, timeS: number, value: number): void {
    const noiseBand = 1.5 * (this.#noise.spread || 0);
    const stillBand = Math.min(this.#level(), Math.max(noiseBand, 0.01 * motion.range));
    const turned = motion.add(timeS, value, stillBand);
    if (turned && this.#startsNextCycle(motion)) this.#partCycles(motion, value);
    else if (timeS - motion.stillSinceS >= this.#quietS(motion, value)) this.#finish(false);
    else if (timeS - motion.startS >= this.#settings.maxS) this.#finish(true);
  }

  #quietS(motion: Motion, value: number): number {
    const swings = motion.turns >= 2;
    if (this.#loadCycles && !this.#stepExpected && !swings && !motion.isHome(value)) return MAX_HOLD_S;
    if (this.#settings.quietS !== undefined) return this.#settings.quietS;
    if (this.#loadCycles && motion.turns > 0) return MIN_QUIET_S;
    return motion.turns >= 3 ? Math.max(MIN_QUIET_S, 2 * motion.halfPeriodS) : QUIET_WITHOUT_PERIOD_S;
  }

  #startsNextCycle({ turns, halfPeriodS }: Motion): boolean {
    return this.#loadCycles && turns === 2 && halfPeriodS > MIN_STROKE_S;
  }

  #partCycles({ lastTurn }: Motion, value: number): void {
    this.#caught.push({ fromS: this.#fromS, toS: lastTurn.timeS, isTooLong: false });
    this.#motion = new Motion(lastTurn.timeS, lastTurn.value, Math.sign(value - lastTurn.value));
    this.#fromS = lastTurn.timeS;
  }

  #finish(isTooLong: boolean): void {
    const motion = this.#motion;
    this.#motion = undefined;
    this.#restSamples = 0;
    if (!motion) return;
    const heldUnderLoad = this.#loadCycles && !this.#stepExpected && motion.turns === 0;
    if (motion.turns > 0 || heldUnderLoad)
      this.#caught.push({ fromS: this.#fromS, toS: this.#lastS, isTooLong });
    // Taking a held load off again is no second run.
    this.#stepExpected = heldUnderLoad;
  }
}
