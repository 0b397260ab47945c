// Error and coverage of whole loops and holds over seeded trials, beside the usual script's reading of the same data.
import { mean, quantile } from "../src/analysis/numerics/statistics.ts";
import { analyseStiffness, type LoadTest } from "../src/analysis/stiffness/analyse-stiffness.ts";
import { rangeOf } from "../src/analysis/stiffness/smoothing.ts";
import { textTable } from "../src/documents/terminal-text.ts";
import {
  backlash,
  bilinear,
  coulomb,
  holdTruth,
  loadHold,
  loadLoops,
  loopTruth,
  viscous,
  type Cycling,
  type Holding,
  type LoopSpecimen,
} from "./load-loops.ts";
import { printRows } from "./support.ts";

const TRIALS = Number(process.env.TRIALS ?? 200);
const LOOP_FIGURES = ["secant", "energyLost", "lossFactor", "greatestLoad", "slope", "tangent"] as const;
const HOLD_FIGURES = ["creep", "relaxation", "timeConstantS"] as const;
type Figure = (typeof LOOP_FIGURES)[number] | (typeof HOLD_FIGURES)[number];

/** The error that 95 % of the trials must stay within, in per cent, and the share that ±2u must cover. */
const TARGET_PERCENT: Partial<Record<Figure, number>> = {
  secant: 1,
  energyLost: 3,
  creep: 3,
  relaxation: 3,
  timeConstantS: 5,
};
const MIN_COVERED = 0.9;

interface Case {
  name: string;
  trial(seed: number): LoadTest;
  truth: Partial<Record<Figure, number>>;
}

/** The rate changes with the seed, so that the turns fall anywhere between two samples. */
function loop(name: string, specimen: LoopSpecimen, { rateHz = 500, ...options }: Cycling = {}): Case {
  const trial = (seed: number) =>
    loadLoops(specimen, { noise: 0.005, rateHz: rateHz + (seed % 41) / 10, seed, ...options });
  return { name, trial, truth: loopTruth(specimen) };
}

function hold(name: string, { rateHz = 50, ...options }: Holding = {}): Case {
  const trial = (seed: number) =>
    loadHold({ noise: 0.002, rateHz: rateHz + (seed % 41) / 10, seed, ...options });
  return { name, trial, truth: holdTruth(options) };
}

const LOOPS = [
  loop("ellipse", viscous(100, 0.2)),
  loop("ellipse, 2 % noise", viscous(100, 0.2), { noise: 0.02, rateHz: 5000 }),
  loop("ellipse, 40 samples from the low end", viscous(100, 0.2), { noise: 0.002, rateHz: 40, phase: 0.75 }),
  loop("friction alone", coulomb(0, 50)),
  loop("spring and friction", coulomb(100, 30)),
  loop("bilinear, triangle wave", bilinear(400, 40, 0.25), { wave: "triangle" }),
  loop("backlash, pinched", backlash(100, 0.3, 0.2)),
];
const HOLDS = [
  hold("creep"),
  hold("creep of 5 %", { share: 0.05, rateHz: 500 }),
  hold("creep over three time constants", { holdS: 12, rateHz: 100 }),
  hold("relaxation", { held: "displacement" }),
];

const percent = (share: number) => `${(100 * share).toFixed(2)} %`;
const errorOf = (values: number[], truth: number) =>
  quantile(
    values.map((value) => Math.abs(value / truth - 1)),
    0.95,
  );

function report(
  cases: Case[],
  figures: readonly Figure[],
  peer: (tests: LoadTest[], entry: Case) => string,
): void {
  const outcomes = cases.map((entry) => {
    const tests = Array.from({ length: TRIALS }, (_, seed) => entry.trial(seed));
    const found = tests.map((test) => analyseStiffness(test).overall);
    const scores = figures.flatMap((figure) => {
      const [truth, results] = [
        entry.truth[figure],
        found.map((cycle) => cycle?.[figure] ?? { value: 0, u: 0 }),
      ];
      if (truth === undefined) return [];
      const covered = mean(results.map(({ value, u }) => Number(Math.abs(value - truth) <= 2 * u)));
      return {
        figure,
        covered,
        error: errorOf(
          results.map(({ value }) => value),
          truth,
        ),
        target: TARGET_PERCENT[figure],
      };
    });
    return { name: entry.name, scores, peers: peer(tests, entry) };
  });
  printRows(
    outcomes.map(({ name, scores, peers }) => {
      const judged = scores.filter(({ target }) => target !== undefined);
      return {
        case: name,
        rigscope: judged.map(({ figure, error }) => `${figure} ${percent(error)}`).join(", "),
        peers,
        target: judged.map(({ target }) => `${target} %`).join(", "),
        met: judged.every(
          ({ error, covered, target = 0 }) => 100 * error <= target && covered >= MIN_COVERED,
        ),
      };
    }),
  );
  console.log("\nTrials in which value ± 2u holds the truth (95 % is honest):\n");
  const rows = outcomes.map(({ name, scores }) => [
    name,
    ...figures.map((wanted) =>
      scores
        .flatMap(({ figure, covered }) => (figure === wanted ? `${Math.round(100 * covered)} %` : []))
        .join(),
    ),
  ]);
  console.log(textTable([["case", ...figures], ...rows]));
}

console.log(`Error of one loop, 95th percentile of ${TRIALS} trials:\n`);
report(LOOPS, LOOP_FIGURES, (tests, { truth: { secant = NaN } }) => {
  const ratios = tests.map(({ force, displacement }) => rangeOf(force) / rangeOf(displacement));
  return `range over range: ${percent(errorOf(ratios, secant))}`;
});
console.log("\nError of one hold:\n");
report(HOLDS, HOLD_FIGURES, () => "");
