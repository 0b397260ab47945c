// A linear oscillator's decay in closed form, and the least error with which any method can read its decrement.
import { inverse, Matrix } from "ml-matrix";
import { Random } from "../simulators/parts/random.ts";
import type { Signal } from "../src/core/recording.ts";

export interface ViscousDecay {
  dampingRatio: number;
  /** Damped. */
  frequencyHz?: number;
  rateHz?: number;
  /** As a share of the first swing, which is 1. */
  noise?: number;
  offset?: number;
  /** A release follows a draw and a hold, a strike follows rest, and "none" has no lead-in. */
  start?: "release" | "strike" | "none";
  /** From the start of the decay. By default, until it has fallen to e⁻⁵, and at least a second. */
  seconds?: number;
  seed?: number;
}

const LEAD_IN_S = 0.6;

export const decrementOf = (dampingRatio: number) =>
  (2 * Math.PI * dampingRatio) / Math.sqrt(1 - dampingRatio ** 2);

function settled(options: ViscousDecay) {
  const {
    frequencyHz = 20,
    rateHz = 2000,
    noise = 0.01,
    offset = 0.3,
    start = "release",
    seed = 1,
  } = options;
  const decayPerS = decrementOf(options.dampingRatio) * frequencyHz;
  const seconds = options.seconds ?? Math.max(1, 5 / decayPerS);
  const radiansPerS = 2 * Math.PI * frequencyHz;
  // A release starts with no velocity; a strike starts from the centre, and its first peak is 1.
  const lag = Math.atan2(decayPerS, radiansPerS);
  const phase = start === "strike" ? Math.PI / 2 : lag;
  const growth = start === "strike" ? Math.exp((decayPerS * (Math.PI / 2 - lag)) / radiansPerS) : 1;
  const amplitude = growth / Math.cos(lag);
  return { rateHz, noise, offset, start, seed, seconds, decayPerS, radiansPerS, phase, amplitude };
}

export function viscousDecay(options: ViscousDecay): Signal & { startS: number } {
  const { rateHz, noise, offset, start, seed, seconds, decayPerS, radiansPerS, phase, amplitude } =
    settled(options);
  const random = new Random(seed);
  const startS = start === "none" ? 0 : LEAD_IN_S + random.uniform() / rateHz;
  const drawn = (timeS: number) => Math.min(1, Math.max(0, (3 * timeS) / LEAD_IN_S - 1));
  const valueAt = (timeS: number) => {
    const sinceS = timeS - startS;
    if (sinceS < 0) return start === "release" ? drawn(timeS) : 0;
    return amplitude * Math.exp(-decayPerS * sinceS) * Math.cos(radiansPerS * sinceS - phase);
  };
  const timeS = Float64Array.from({ length: Math.round((startS + seconds) * rateHz) }, (_, i) => i / rateHz);
  return { timeS, values: timeS.map((atS) => offset + valueAt(atS) + noise * random.normal()), startS };
}

/** The Cramér–Rao bound on δ, with the amplitude, phase, decay rate, frequency and offset all unknown. */
export function leastDecrementError(options: ViscousDecay): number {
  const { rateHz, noise, seconds, decayPerS, radiansPerS, phase, amplitude } = settled(options);
  const derivatives = new Matrix(
    Array.from({ length: Math.round(seconds * rateHz) }, (_, i) => {
      const timeS = (i + 0.5) / rateHz;
      const envelope = amplitude * Math.exp(-decayPerS * timeS);
      const cosine = envelope * Math.cos(radiansPerS * timeS - phase);
      const sine = envelope * Math.sin(radiansPerS * timeS - phase);
      return [-timeS * cosine, -timeS * sine, cosine, sine, 1];
    }),
  );
  const covariance = inverse(derivatives.transpose().mmul(derivatives));
  const gradient = Matrix.rowVector([1, -decayPerS / radiansPerS, 0, 0, 0]).mul((2 * Math.PI) / radiansPerS);
  return noise * Math.sqrt(gradient.mmul(covariance).mmul(gradient.transpose()).get(0, 0));
}
