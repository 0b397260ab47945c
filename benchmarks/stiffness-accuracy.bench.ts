// Error and coverage of the stiffness analysis over seeded trials, beside the usual script's reading of the same data.
import { BearingPlant } from "../simulators/bearing/bearing-plant.ts";
import { samplePlant } from "../simulators/parts/plant.ts";
import { Random } from "../simulators/parts/random.ts";
import { fitLine } from "../src/analysis/numerics/least-squares.ts";
import { indexOfGreatest, mean, quantile } from "../src/analysis/numerics/statistics.ts";
import { analyseStiffness, type LoadTest } from "../src/analysis/stiffness/analyse-stiffness.ts";
import type { Stiffness } from "../src/analysis/stiffness/types.ts";
import type { Measured } from "../src/core/measured.ts";
import { textTable } from "../src/documents/terminal-text.ts";
import { aligned } from "../src/pipeline/channels/align.ts";
import { analyse } from "../src/results/analyse.ts";
import { catalogueBearing } from "../src/rig/catalogue-specimens.ts";
import { rigSchema } from "../src/rig/rig-schema.ts";
import { hertzCycles, hertzTruth, type HertzCycles } from "./hertz-cycles.ts";
import { throughConverter } from "./slow-converter.ts";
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

const CONVERTER_TRIALS = Math.ceil(TRIALS / 5);
const CONVERTER_TARGET = { secantPercent: 1.5, absorption: 0.01 };
const ROW_STEP_S = 0.005;
const FILTERS = ["none", "boxcar", "sinc3", "sinc4", "first-order"] as const;
/** Ramps of 4 s between rests, unless stated. */
const THROUGH_CONVERTER: [name: string, cycle: HertzCycles, slow?: "displacement"][] = [
  ["force control", {}],
  ["displacement control, slack, loss", { control: "displacement", clearanceUm: 10, hysteresis: 0.05 }],
  ["sine, loss", { wave: "sine", hysteresis: 0.15 }],
  ["a hold, a film in series", { samples: 2400, hold: 0.2, rest: 0.07, seriesUmPerN: 0.003 }],
  ["ramps of 2 s", { samples: 1200, rest: 1 / 6, hysteresis: 0.05 }],
  ["ramps of 10 s", { samples: 5000, hysteresis: 0.05 }],
  ["slow displacement", { hysteresis: 0.05 }, "displacement"],
];

/** Each trial has another filter, delay and phase. Only the delay is declared. */
function converterTrial(cycle: HertzCycles, slow: "force" | "displacement", seed: number) {
  const random = new Random(seed);
  const delayMs = 50 + 50 * (seed % 4);
  const converter = { filter: FILTERS[seed % FILTERS.length], delayS: delayMs / 1000, everyRows: 20 };
  const test = hertzCycles({ samples: 2000, rest: 0.1, control: "force", ...cycle });
  const read = (name: typeof slow, noise: number) => ({
    name,
    relativeU: 0,
    values:
      name === slow
        ? throughConverter(test[name], ROW_STEP_S, { ...converter, firstRow: (7 * seed) % 20, noise, seed })
        : test[name].map((value) => value + noise * random.normal()),
  });
  const [displacement, force] = [read("displacement", 0.06), read("force", 1.5)];
  const timeS = test.timeS.map((_, row) => row * ROW_STEP_S);
  const rig = rigSchema.parse({ name: "Rig", kind: "generic", channels: [{ name: slow, delayMs }] });
  const capture = aligned({ timeS, displacement, force }, [displacement, force], rig);
  const shifted = {
    timeS: capture.timeS,
    displacement: capture.displacement?.values ?? timeS,
    force: capture.force?.values ?? timeS,
  };
  return {
    found: analyse(capture, { test: "stiffness" })[0].stiffness,
    shifted: analyseStiffness(shifted).overall,
  };
}

console.log(
  `\nThrough a 10 Hz converter, 95th percentile of ${CONVERTER_TRIALS} trials (and the share within 2u):\n`,
);
printRows(
  THROUGH_CONVERTER.map(([name, cycle, slow = "force" as const]) => {
    const truth = hertzTruth(cycle);
    const trials = Array.from({ length: CONVERTER_TRIALS }, (_, seed) => converterTrial(cycle, slow, seed));
    const secantPercent = (kind: "found" | "shifted") =>
      errorPercent(
        trials.map((trial) => trial[kind]?.secant.value ?? 0),
        truth.secant,
      );
    const absorptions = trials.map(({ found }) => found?.absorption);
    const absorption = quantile(
      absorptions.map((found) => Math.abs((found?.value ?? 1) - truth.absorption)),
      0.95,
    );
    const covered = coverage(
      trials.map(({ found }) => found?.secant),
      truth.secant,
    );
    return {
      case: name,
      rigscope: `secant ${secantPercent("found").toFixed(2)} % (${covered}), ψ ${absorption.toFixed(4)} (${coverage(absorptions, truth.absorption)})`,
      peers: `shifting alone: ${secantPercent("shifted").toFixed(1)} %`,
      target: `${CONVERTER_TARGET.secantPercent} %, ${CONVERTER_TARGET.absorption}`,
      met:
        secantPercent("found") <= CONVERTER_TARGET.secantPercent && absorption <= CONVERTER_TARGET.absorption,
    };
  }),
);
