import { Random } from "../simulators/parts/random.ts";
import type { LoadTest } from "../src/analysis/stiffness/analyse-stiffness.ts";

/** A specimen under a driven displacement, with its figures in closed form at an amplitude. Units are mm, N and s. */
export interface LoopSpecimen {
  /** Makes the force from the displacement and its rate per radian of the cycle. It may remember the path. */
  start(): (x: number, rate: number) => number;
  truth(amplitude: number): { greatestLoad: number; energyLost: number; slope?: number; tangent?: number };
}

/** A spring beside a dashpot, whose loop under a sine is an ellipse. */
export const viscous = (k: number, tanDelta: number): LoopSpecimen => ({
  start: () => (x, rate) => k * (x + tanDelta * rate),
  truth: (a) => ({
    greatestLoad: k * a * Math.hypot(1, tanDelta),
    energyLost: Math.PI * k * tanDelta * a * a,
    slope: k,
  }),
});

/** A spring beside a rigid slider. */
export const coulomb = (k: number, friction: number): LoopSpecimen => ({
  start: () => (x, rate) => k * x + friction * Math.sign(rate),
  truth: (a) => ({ greatestLoad: k * a + friction, energyLost: 4 * friction * a, slope: k, tangent: k }),
});

/** Stiffness k up to the displacement `yieldAt`, and `hardening` beyond it. */
export const bilinear = (k: number, hardening: number, yieldAt: number): LoopSpecimen => ({
  start() {
    let slip = 0;
    return (x) => {
      slip = Math.min(x + yieldAt, Math.max(x - yieldAt, slip));
      return hardening * x + (k - hardening) * (x - slip);
    };
  },
  truth: (a) => ({
    greatestLoad: hardening * a + (k - hardening) * yieldAt,
    energyLost: 4 * (k - hardening) * yieldAt * (a - yieldAt),
    tangent: hardening,
  }),
});

/** A pinched loop: free within ±`gap`, and beyond it a spring whose force friction raises or lowers by `share`. */
export const backlash = (k: number, gap: number, share: number): LoopSpecimen => ({
  start: () => (x, rate) => k * Math.max(0, Math.abs(x) - gap) * (Math.sign(x) + share * Math.sign(rate)),
  truth: (a) => ({
    greatestLoad: k * (a - gap) * (1 + share),
    energyLost: 2 * share * k * (a - gap) ** 2,
    tangent: k * (1 + share),
  }),
});

export function loopTruth(specimen: LoopSpecimen, amplitude = 1) {
  const truth = specimen.truth(amplitude);
  const absorption = truth.energyLost / ((truth.greatestLoad * amplitude) / 2);
  return {
    ...truth,
    amplitude,
    secant: truth.greatestLoad / amplitude,
    absorption,
    lossFactor: absorption / (2 * Math.PI),
  };
}

interface Sampling {
  seed?: number;
  /** Of both channels, over their greatest values. */
  noise?: number;
  /** A second. */
  rateHz?: number;
}

/** Samples a path of displacement and force, with noise. */
export function sampled(
  lengthS: number,
  path: (atS: number) => number[],
  { seed = 1, noise = 0, rateHz = 500 }: Sampling,
): LoadTest {
  const random = new Random(seed);
  const timeS = Float64Array.from({ length: Math.round(lengthS * rateHz) + 1 }, (_, i) => i / rateHz);
  const points = Array.from(timeS, (atS) => path(atS));
  const [displacement, force] = [0, 1].map((channel) => {
    const scale = noise * points.reduce((most, point) => Math.max(most, Math.abs(point[channel])), 0);
    return Float64Array.from(points, (point) => point[channel] + scale * random.normal());
  });
  return { timeS, displacement, force };
}

export interface Cycling extends Sampling {
  cycles?: number;
  /** The share of a cycle at which the record begins: 0 going up through the middle, 0.75 at the low end. */
  phase?: number;
  wave?: "sine" | "triangle";
  amplitudeAt?: (cycle: number) => number;
}

/** One cycle a second. */
export function loadLoops(specimen: LoopSpecimen, options: Cycling = {}): LoadTest {
  const { cycles = 1, phase = 0, wave = "sine", amplitudeAt = () => 1 } = options;
  const forceAt = specimen.start();
  const xAt = (atS: number) => {
    const sine = Math.sin(2 * Math.PI * (atS + phase));
    return amplitudeAt(atS) * (wave === "sine" ? sine : (2 / Math.PI) * Math.asin(sine));
  };
  const rateAt = (atS: number) => (xAt(atS + 2e-6) - xAt(atS + 1e-6)) / (2e-6 * Math.PI);
  // A specimen that remembers is led through every turn, from a cycle beforehand, whether or not a sample falls there.
  let nextTurnS = -1.75 - phase;
  const path = (atS: number) => {
    for (; nextTurnS < atS; nextTurnS += 0.5) forceAt(xAt(nextTurnS), 0);
    return [xAt(atS), forceAt(xAt(atS), rateAt(atS))];
  };
  return sampled(cycles, path, options);
}

export interface Holding extends Sampling {
  rampS?: number;
  holdS?: number;
  timeConstantS?: number;
  /** The delayed part of the response, over the instant one. */
  share?: number;
  held?: "force" | "displacement";
  unloads?: boolean;
}

const HOLDING = {
  rampS: 1,
  holdS: 20,
  timeConstantS: 4,
  share: 0.2,
  held: "force",
  unloads: true,
  rateHz: 50,
};
const REST_S = 0.5;

/** A standard linear solid of 1000 N/mm, ramped to 1000 N or 1 mm and held. Its response is summed over the ramps' corners. */
export function loadHold(options: Holding = {}): LoadTest {
  const { rampS, holdS, timeConstantS, share, held, unloads, ...sampling } = { ...HOLDING, ...options };
  const corners = [
    [0, 1],
    [rampS, -1],
    [rampS + holdS, -1],
    [2 * rampS + holdS, 1],
  ];
  const summed = (atS: number, response: (sinceS: number) => number) =>
    corners.reduce(
      (total, [fromS, sign]) => total + (sign * response(Math.max(0, atS - REST_S - fromS))) / rampS,
      0,
    );
  const path = (atS: number) => {
    const driven = summed(atS, (sinceS) => sinceS);
    const delayed =
      share * summed(atS, (sinceS) => sinceS + timeConstantS * Math.expm1(-sinceS / timeConstantS));
    return held === "force" ? [driven + delayed, 1000 * driven] : [driven, 1000 * (driven - delayed)];
  };
  return sampled(REST_S + rampS + holdS + (unloads ? rampS + REST_S : 0), path, sampling);
}

export function holdTruth(options: Holding = {}) {
  const { rampS, holdS, timeConstantS, share, held } = { ...HOLDING, ...options };
  const stillToCome = -share * (timeConstantS / rampS) * Math.expm1(-rampS / timeConstantS);
  const change = -stillToCome * Math.expm1(-holdS / timeConstantS);
  return { ...(held === "force" ? { creep: change } : { relaxation: 1000 * change }), timeConstantS };
}
