import { Random } from "../parts/random.ts";
import { COUNT_RANGE, type Sensor } from "../parts/sensor.ts";
import type { Blow } from "./ringing.ts";

export type Hit = "clean" | "double" | "overload";

export interface HammerOptions {
  /** The first hits. */
  hits?: Hit[];
  /** Of the later ones, the share that is a double hit or an overload. */
  mishitShare?: number;
}

export const HAMMER: Sensor = { name: "hammer", perCount: 0.025, noise: 0.1 };
/** Gives the shortest pulse 12 samples, and fits a port at 1,000,000 baud. */
export const HAMMER_RATE_HZ = 8000;
export const USUAL_MISHIT_SHARE = 0.15;

const FULL_SCALE_N = HAMMER.perCount * COUNT_RANGE.maxCount;
/** A plastic tip. The pulse's spectrum has its first zero at 1.5 over its length, above 650 Hz. */
const PULSE_S = { min: 0.0015, max: 0.0022 };
const STRENGTH = { min: 0.7, max: 1.3 };
const MAX_USUAL_PEAK_N = 0.65 * FULL_SCALE_N;
const OVERLOAD_PEAK_N = 1.3 * FULL_SCALE_N;
const REBOUND = { afterS: { min: 0.008, max: 0.04 }, share: { min: 0.25, max: 0.6 } };

/** An instrumented hammer in a technician's hand: no two hits are alike, and some go wrong. */
export class Hammer {
  /** The hits to come before chance decides. Push to it to have one on demand. */
  readonly next: Hit[];
  /** Every hit so far. */
  readonly struck: Hit[] = [];
  readonly #mishitShare: number;
  readonly #random: Random;

  constructor({ hits = [], mishitShare = USUAL_MISHIT_SHARE }: HammerOptions, seed: number) {
    this.next = [...hits];
    this.#mishitShare = mishitShare;
    this.#random = new Random(seed, 4);
  }

  /** The blows of a hit that is meant to pass on this much momentum. */
  strike(impulseNs: number): Blow[] {
    const draw = ({ min, max }: { min: number; max: number }) => this.#random.between(min, max);
    const hit = this.next.shift() ?? this.#byChance();
    this.struck.push(hit);
    const forS = draw(PULSE_S);
    const meantN = Math.min(MAX_USUAL_PEAK_N, (Math.PI * impulseNs) / (2 * forS));
    const peakN = hit === "overload" ? OVERLOAD_PEAK_N : meantN * draw(STRENGTH);
    // A hand does not strike in step with the sampling.
    const first = { atS: draw(PULSE_S), forS, peakN };
    if (hit !== "double") return [first];
    return [first, { atS: first.atS + draw(REBOUND.afterS), forS, peakN: peakN * draw(REBOUND.share) }];
  }

  #byChance(): Hit {
    if (this.#random.uniform() >= this.#mishitShare) return "clean";
    return this.#random.uniform() < 0.5 ? "double" : "overload";
  }
}
