import { expect } from "vitest";
import { Random } from "../../../simulators/parts/random.ts";
import { analyseDecays } from "../../../src/analysis/decay/analyse-decays.ts";
import { indexAtTime } from "../../../src/core/recording.ts";

export const RATE_HZ = 2000;

/** Samples of `valueAt`, with seeded white noise. */
export function sampled(valueAt, { seconds = 3, rateHz = RATE_HZ, noise = 0.002, seed = 1 } = {}) {
  const random = new Random(seed);
  const timeS = Float64Array.from({ length: Math.round(seconds * rateHz) }, (_, i) => i / rateHz);
  return { timeS, values: timeS.map((atS) => valueAt(atS) + noise * random.normal()) };
}

/** A viscous mode that is struck at `startS`. */
export const struck =
  ({ frequencyHz = 20, decrement = 0.12, amplitude = 1, startS = 0.3 } = {}) =>
  (timeS) => {
    const cycles = frequencyHz * (timeS - startS);
    return cycles < 0 ? 0 : amplitude * Math.exp(-decrement * cycles) * Math.sin(2 * Math.PI * cycles);
  };

/** The broadband noise of a strike at 0.3 s, which fades in a tenth of a second. */
export function rattle(amplitude = 3) {
  const random = new Random(2);
  return (timeS) => (timeS < 0.3 ? 0 : amplitude * Math.exp(-10 * (timeS - 0.3)) * random.normal());
}

export const together =
  (...parts) =>
  (timeS) =>
    parts.reduce((total, part) => total + part(timeS), 0);

/**
 * An oscillator of 10 Hz released from 1, stepped through time. Its friction forces are sized by the classical
 * energy balance to give δ(A) = viscous + coulomb/A + quadratic·A.
 */
export function released({ viscous = 0, coulomb = 0, quadratic = 0, cubic = 0 }, options = {}) {
  const radiansPerS = 2 * Math.PI * 10;
  const step = radiansPerS / RATE_HZ / 100;
  let [position, speed] = [1, 0];
  const advance = () => {
    const spring = position + cubic * position ** 3;
    if (speed === 0 && Math.abs(spring) <= coulomb / 4) return;
    const drag = (viscous / Math.PI + (3 / 8) * quadratic * Math.abs(speed)) * speed;
    const next = speed - step * (spring + drag + (coulomb / 4) * Math.sign(speed || -spring));
    speed = next * speed < 0 ? 0 : next;
    position += step * speed;
  };
  return sampled((timeS) => {
    const now = position;
    for (let count = 0; timeS >= 0.3 && count < 100; count++) advance();
    return now;
  }, options);
}

export function between({ timeS, values }, fromS, toS = Infinity) {
  const [start, end] = [fromS, toS].map((atS) => indexAtTime(timeS, atS));
  return { timeS: timeS.subarray(start, end), values: values.subarray(start, end) };
}

export const codesOf = ({ warnings }) => warnings.map(({ code }) => code);

export function onlyDecay(signal, options) {
  const { decays, warnings } = analyseDecays(signal, options);
  expect(decays, warnings[0]?.message).toHaveLength(1);
  return decays[0];
}

/** The truth lies within four uncertainties, and those are no more than `percent` of it. */
export function expectMeasures({ value, u }, truth, percent) {
  expect(Math.abs(value - truth), `${value} ± ${u} against ${truth}`).toBeLessThanOrEqual(4 * u);
  expect((400 * u) / truth, `4u of ${value} ± ${u}, in per cent`).toBeLessThanOrEqual(percent);
}
