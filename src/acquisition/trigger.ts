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
/** A load that is held this long is not coming off soon. One that creeps on after each pause is given so many pauses. */
const HOLD = { minS: 10, pauses: 10 };
/** A steady stroke crosses the band of stillness in a hundredth of its time, and must not pass for a rest at zero. */
const QUIET_SHARE_OF_STROKE = 0.03;
/** A load cycle that goes this share of its range beyond its rest level is reversed. */
const REVERSED_SHARE = 0.05;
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
  readonly #holds: boolean;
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
  /** The last time at which the motion had not set off from the rest level. */
  #atRestLevelS = NaN;
  /** The first sample since the last interruption. No run reaches back beyond it. */
  #resumedS = NaN;
  #caught: Caught[] = [];

  /** With `holds`, a pause under load does not end a run. With `loadCycles`, cycles that follow without a rest are parted too. */
  constructor(settings: Rig["trigger"], { loadCycles = false, holds = false } = {}) {
    this.#settings = settings;
    this.#loadCycles = loadCycles;
    this.#holds = holds || loadCycles;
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
    motion.add(timeS, value, stillBand);
    if ((value - this.#rest) * motion.outwards <= 0) this.#atRestLevelS = timeS;
    const next = this.#nextCycle(motion, value);
    const stillS = timeS - motion.stillSinceS;
    if (next) this.#partCycles(next);
    else if (stillS >= this.#quietS(motion, value)) this.#finish(false);
    else if (timeS - motion.startS >= this.#settings.maxS)
      this.#finish(!(this.#holds && stillS >= HOLD.minS));
  }

  #quietS(motion: Motion, value: number): number {
    const { quietS } = this.#settings;
    const rings = motion.turns >= 2 && motion.halfPeriodS <= MIN_STROKE_S;
    if (this.#holds && !this.#stepExpected && !rings && !motion.isHome(value))
      return Math.max(HOLD.minS, HOLD.pauses * motion.longestPauseS, quietS ?? 0);
    if (quietS !== undefined) return quietS;
    if (this.#loadCycles && motion.turns > 0)
      return Math.max(
        MIN_QUIET_S,
        rings ? 0 : QUIET_SHARE_OF_STROKE * (motion.lastTurn.timeS - motion.startS),
      );
    return motion.turns >= 3 ? Math.max(MIN_QUIET_S, 2 * motion.halfPeriodS) : QUIET_WITHOUT_PERIOD_S;
  }

  /** The cycle that has begun, if one has: at the low point or, where that is beyond the rest level, on passing it again. */
  #nextCycle({ turns, halfPeriodS, lastTurn, outwards, range }: Motion, value: number): Motion | undefined {
    if (!(this.#loadCycles && turns === 2 && halfPeriodS > MIN_STROKE_S)) return undefined;
    const [low, now] = [lastTurn.value, value].map((level) => ((level - this.#rest) * outwards) / range);
    if (low > -REVERSED_SHARE) return new Motion(lastTurn.timeS, lastTurn.value, outwards);
    return now > REVERSED_SHARE ? new Motion(this.#atRestLevelS, this.#rest, outwards) : undefined;
  }

  #partCycles(next: Motion): void {
    this.#caught.push({ fromS: this.#fromS, toS: next.startS, isTooLong: false });
    this.#motion = next;
    this.#fromS = next.startS;
  }

  #finish(isTooLong: boolean): void {
    const motion = this.#motion;
    this.#motion = undefined;
    this.#restSamples = 0;
    if (!motion) return;
    const heldUnderLoad = this.#holds && !this.#stepExpected && motion.turns === 0;
    if (motion.turns > 0 || heldUnderLoad)
      this.#caught.push({ fromS: this.#fromS, toS: this.#lastS, isTooLong });
    // Taking a held load off again is no second run.
    this.#stepExpected = heldUnderLoad;
  }
}
