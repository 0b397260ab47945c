// Error and coverage of the stiffness analysis over seeded trials, beside the usual script's reading of the same data.
import { BearingPlant } from "../simulators/bearing/bearing-plant.ts";
import { samplePlant } from "../simulators/parts/plant.ts";
import { fitLine } from "../src/analysis/numerics/least-squares.ts";
import { indexOfGreatest, mean, quantile } from "../src/analysis/numerics/statistics.ts";
import { analyseStiffness, type LoadTest } from "../src/analysis/stiffness/analyse-stiffness.ts";
import type { Stiffness } from "../src/analysis/stiffness/types.ts";
import type { Measured } from "../src/core/measured.ts";
import { textTable } from "../src/documents/terminal-text.ts";
import { analyse } from "../src/results/analyse.ts";
import { catalogueBearing } from "../src/rig/catalogue-specimens.ts";
import { hertzCycles, hertzTruth, type HertzCycles } from "./hertz-cycles.ts";
import { printRows } from "./support.ts";

const TRIALS = Number(process.env.TRIALS ?? 200);
const TARGET_PERCENT = { secant: 1, tangent: 2 };
const FIGURES = ["secant", "tangent", "exponent", "clearance", "energyLost"] as const;

interface Case {
  name: string;
  trial(seed: number): LoadTest;
  analyse(test: LoadTest): Stiffness | undefined;
  truth: { secant: number; tangent: number } & Partial<Record<(typeof FIGURES)[number], number>>;
}

function closedForm(name: string, changes: HertzCycles): Case {
  const options = { noise: 0.005, clearanceUm: 10, hysteresis: 0.05, ...changes };
  const { energyLost, ...stiffness } = hertzTruth(options);
  const truth = {
    ...stiffness,
    ...(!options.seriesUmPerN && { exponent: options.exponent ?? 2 / 3 }),
    ...(!options.preload && { clearance: options.clearanceUm, energyLost }),
  };
  return {
    name,
    trial: (seed) => hertzCycles({ ...options, seed }),
    analyse: (test) => analyseStiffness(test).overall,
    truth,
  };
}

function asOnTheRig({ timeS, displacement, force }: LoadTest): Stiffness | undefined {
  const channel = (unit: string, values: Float64Array) => ({ name: unit, unit, values, relativeU: 0 });
  const capture = { timeS, displacement: channel("µm", displacement), force: channel("N", force) };
  return analyse(capture, { specimen: catalogueBearing("6209") })[0].stiffness;
}

/** The truth comes from the plant held at two loads with no noise. */
function ballByBall(name: string, noise: number): Case {
  const support = { frameComplianceUmPerKn: 0, clearanceUm: 10 };
  const deflectionUm = (heldLoadN: number) =>
    1e6 * new BearingPlant({ support, heldLoadN }).displacementM - 5;
  const trial = (seed: number) => {
    const cycle = { kind: "ramp", forceN: 14_700, seconds: 2 } as const;
    const { timeS, displacementM, forceN } = samplePlant(new BearingPlant({ support, noise }), [cycle], {
      seed,
    });
    return { timeS, displacement: displacementM.map((metres) => 1e6 * metres), force: forceN };
  };
  const tangent = 1 / (deflectionUm(14_700) - deflectionUm(14_699));
  return {
    name,
    trial,
    analyse: asOnTheRig,
    truth: { secant: 14_700 / deflectionUm(14_700), tangent, clearance: 5 },
  };
}

const CASES = [
  closedForm("0.1 % noise", { noise: 0.001 }),
  closedForm("0.5 % noise", {}),
  closedForm("1 % noise", { noise: 0.01 }),
  closedForm("no clearance", { clearanceUm: 0 }),
  closedForm("200 samples, 0.2 % noise", { samples: 200, noise: 0.002 }),
  closedForm("force control, sine, rests, hold", { control: "force", wave: "sine", rest: 0.1, hold: 0.1 }),
  closedForm("film in series", { seriesUmPerN: 0.003 }),
  closedForm("roller, n = 0.9", { exponent: 0.9 }),
  closedForm("filtered noise, 0.2 %", { noise: 0.002, noiseMemory: 0.8 }),
  closedForm("preloaded, 0.2 % noise", { noise: 0.002, control: "force", preload: 0.05 }),
  ballByBall("ball by ball", 1),
  ballByBall("ball by ball, noise × 10", 10),
];

/** Deflection from where the force first passes 2 % of its peak, and a line through the top fifth. */
function usualScript({ displacement, force }: LoadTest) {
  const peak = indexOfGreatest(force);
  const [touch, top] = [0.02, 0.8].map((share) => force.findIndex((value) => value > share * force[peak]));
  const line = fitLine(displacement.subarray(top, peak + 1), force.subarray(top, peak + 1));
  return {
    secant: force[peak] / (displacement[peak] - displacement[touch]),
    tangent: line?.slope.value ?? NaN,
  };
}

/** The error that 95 % of the trials stay within, in per cent. */
const errorPercent = (values: number[], truth: number) =>
  quantile(
    values.map((value) => 100 * Math.abs(value / truth - 1)),
    0.95,
  );

function coverage(figures: (Measured | undefined)[], truth: number | undefined): string {
  if (truth === undefined) return "";
  const covered = figures.map((figure) =>
    Number(figure !== undefined && Math.abs(figure.value - truth) <= 2 * figure.u),
  );
  return `${Math.round(100 * mean(covered))} %`;
}

const outcomes = CASES.map((entry) => {
  const tests = Array.from({ length: TRIALS }, (_, seed) => entry.trial(seed));
  return { ...entry, found: tests.map((test) => entry.analyse(test)), usual: tests.map(usualScript) };
});

console.log(`Error of the secant and of the tangent, 95th percentile of ${TRIALS} trials:\n`);
printRows(
  outcomes.map(({ name, truth, found, usual }) => {
    const kinds = ["secant", "tangent"] as const;
    const own = kinds.map((kind) =>
      errorPercent(
        found.map((cycle) => cycle?.[kind].value ?? 0),
        truth[kind],
      ),
    );
    const peer = kinds.map((kind) =>
      errorPercent(
        usual.map((cycle) => cycle[kind]),
        truth[kind],
      ),
    );
    const text = (errors: number[]) => errors.map((error) => `${error.toFixed(2)} %`).join(", ");
    return {
      case: name,
      rigscope: text(own),
      peers: `threshold and line: ${text(peer)}`,
      target: `${TARGET_PERCENT.secant} %, ${TARGET_PERCENT.tangent} %`,
      met: kinds.every((kind, index) => own[index] <= TARGET_PERCENT[kind]),
    };
  }),
);

console.log("\nTrials in which value ± 2u holds the truth (95 % is honest):\n");
const coverages = outcomes.map(({ name, truth, found }) => [
  name,
  ...FIGURES.map((figure) =>
    coverage(
      found.map((cycle) => cycle?.[figure]),
      truth[figure],
    ),
  ),
]);
console.log(textTable([["case", ...FIGURES], ...coverages]));
