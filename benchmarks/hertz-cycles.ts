import { Random } from "../simulators/parts/random.ts";
import type { LoadTest } from "../src/analysis/stiffness/analyse-stiffness.ts";

/** A closed-form load test: δ = 60·(F/5000)ⁿ + series·F, in µm and N. */
export interface HertzCycles {
  seed?: number;
  /** In each cycle. */
  samples?: number;
  cycles?: number;
  /** Of both channels, over the greatest load and deflection. */
  noise?: number;
  /** Each noise sample keeps this share of the last, as behind a filter. */
  noiseMemory?: number;
  exponent?: number;
  seriesUmPerN?: number;
  clearanceUm?: number;
  /** The unloading force is lower by this share at mid-stroke. */
  hysteresis?: number;
  /** What the machine moves steadily. Under force control the clearance is crossed at once. */
  control?: "displacement" | "force";
  wave?: "triangle" | "sine";
  loadingOnly?: boolean;
  /** Shares of a cycle spent still at the ends and at the top. */
  rest?: number;
  hold?: number;
  /** The share of the stroke at which the cycle turns at its low end. */
  preload?: number;
}

const GREATEST_LOAD_N = 5000;
const CONTACT_UM = 60;
const TRUTH_STEPS = 2000;

function shareAt(phase: number, { wave = "triangle", rest = 0, hold = 0, preload = 0 }: HertzCycles): number {
  const rampShare = (1 - hold) / 2 - rest;
  const linear = Math.min(1, Math.max(0, (0.5 - Math.abs(phase - 0.5) - rest) / rampShare));
  return preload + (1 - preload) * (wave === "sine" ? (1 - Math.cos(Math.PI * linear)) / 2 : linear);
}

function lawOf({ exponent = 2 / 3, seriesUmPerN = 0 }: HertzCycles) {
  const deflectionAt = (loadN: number) =>
    CONTACT_UM * (loadN / GREATEST_LOAD_N) ** exponent + seriesUmPerN * loadN;
  const loadAt = (deflectionUm: number) => {
    let [low, high] = [0, GREATEST_LOAD_N];
    for (let step = 0; step < 40; step++) {
      const middle = (low + high) / 2;
      if (deflectionAt(middle) < deflectionUm) low = middle;
      else high = middle;
    }
    return low;
  };
  const tangent = 1 / ((exponent * CONTACT_UM) / GREATEST_LOAD_N + seriesUmPerN);
  return { deflectionAt, loadAt, tangent, greatestUm: deflectionAt(GREATEST_LOAD_N) };
}

const unloadingShare = (stroke: number, hysteresis: number) => 1 - 4 * hysteresis * stroke * (1 - stroke);

/** What an analysis should find, from the law itself. */
export function hertzTruth(options: HertzCycles) {
  const { loadAt, tangent, greatestUm } = lawOf(options);
  let [work, energyLost] = [0, 0];
  for (let step = 0; step < TRUTH_STEPS; step++) {
    const stroke = (step + 0.5) / TRUTH_STEPS;
    const slice = (loadAt(stroke * greatestUm) * greatestUm) / TRUTH_STEPS;
    work += slice;
    energyLost += slice * (1 - unloadingShare(stroke, options.hysteresis ?? 0));
  }
  return { secant: GREATEST_LOAD_N / greatestUm, tangent, energyLost, absorption: energyLost / work };
}

export function hertzCycles(options: HertzCycles = {}): LoadTest {
  const {
    seed = 1,
    samples = 2000,
    cycles = 1,
    noise = 0,
    noiseMemory = 0,
    clearanceUm = 0,
    hysteresis = 0,
  } = options;
  const { deflectionAt, loadAt, greatestUm } = lawOf(options);
  const random = new Random(seed);
  const noiseSource = (scale: number) => {
    let last = random.normal();
    return () =>
      noise * scale * (last = noiseMemory * last + Math.sqrt(1 - noiseMemory ** 2) * random.normal());
  };
  const [displacementNoise, forceNoise] = [greatestUm, GREATEST_LOAD_N].map(noiseSource);

  const timeS = new Float64Array(1 + (options.loadingOnly ? samples / 2 : samples * cycles)).map(
    (_, i) => i / 100,
  );
  const [displacement, force] = [timeS.slice(), timeS.slice()];
  for (let i = 0; i < timeS.length; i++) {
    const phase = (i % samples) / samples;
    const share = shareAt(phase, options);
    const travelUm =
      options.control === "force"
        ? deflectionAt(share * GREATEST_LOAD_N) + (share > 0 ? clearanceUm : 0)
        : share * (clearanceUm + greatestUm);
    const deflectionUm = Math.max(0, travelUm - clearanceUm);
    const kept = phase > 0.5 ? unloadingShare(deflectionUm / greatestUm, hysteresis) : 1;
    displacement[i] = travelUm + displacementNoise();
    force[i] = loadAt(deflectionUm) * kept + forceNoise();
  }
  return { timeS, displacement, force };
}
