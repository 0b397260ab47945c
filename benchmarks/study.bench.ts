// False findings and power of `study` over seeded studies, and its agreement with SciPy on the plain cases.
import { spawnSync } from "node:child_process";
import { SIGNIFICANCE } from "../src/analysis/study/inference.ts";
import { groupedBy, meanOf, type Observation } from "../src/analysis/study/observations.ts";
import { trendOf } from "../src/analysis/study/trend.ts";
import { allDifferences, DESIGNS, madeUpRuns, WEAR, wearRuns, type Design } from "./study-cases.ts";
import { hasPythonModule, printRows, PYTHON, type Row } from "./support.ts";

const TRIALS = Number(process.env.TRIALS ?? 4000);
/** A test that is exactly at its level stays below this in 99 of 100 benchmarks. */
const MOST_FALSE = SIGNIFICANCE + 2.33 * Math.sqrt((SIGNIFICANCE * (1 - SIGNIFICANCE)) / TRIALS);
const RISES = [1.2, 2];
/** It is not asked of a group of two runs, whose scatter has one degree of freedom. */
const LEAST_POWER = 0.8;

const seeds = (count: number) => Array.from({ length: count }, (_, seed) => seed + 1);
const shareOf = (holds: (seed: number) => boolean | undefined) => seeds(TRIALS).filter(holds).length / TRIALS;
const percent = (share: number) => `${(100 * share).toFixed(1)} %`;
const anyFound = (runs: Observation[]) => allDifferences(runs).some(({ significant }) => significant);

/** The usual script: Welch's test on each pair, with every run a repeat. */
function anyFoundPlainly(runs: Observation[]): boolean {
  const plain = runs.map((run) => ({ ...run, specimen: "", session: "", force: undefined, shared: {} }));
  return allDifferences(plain).some(({ pValue = 1 }) => pValue < SIGNIFICANCE);
}

function designRow([name, design]: [string, Design]): Row {
  const falsely = shareOf((seed) => anyFound(madeUpRuns(design, seed)));
  const powers = RISES.map((level) => {
    const groups = design.groups.with(0, { ...design.groups[0], level });
    return shareOf((seed) => anyFound(madeUpRuns({ ...design, groups }, seed)));
  });
  const canFind = design.groups.every(({ runs }) => runs !== 2);
  return {
    case: name,
    rigscope: `${percent(falsely)} false; finds ${powers.map((power, i) => `× ${RISES[i]} in ${percent(power)}`).join(", ")}`,
    peers: `runs as repeats: ${percent(shareOf((seed) => anyFoundPlainly(madeUpRuns(design, seed))))} false`,
    target: `≤ 5 %${canFind ? `; × 2 in ≥ ${100 * LEAST_POWER} %` : ""}`,
    met: falsely <= MOST_FALSE && (!canFind || powers[1] >= LEAST_POWER),
  };
}

const wearTrend = (runs: ReturnType<typeof wearRuns>) => trendOf(runs, ({ hours }) => hours, WEAR.limit);

function trendRow(specimens: number): Row {
  const falsely = shareOf((seed) => wearTrend(wearRuns(seed, { slope: 0, specimens }))?.significant);
  const covered = shareOf((seed) => {
    const crossing = wearTrend(wearRuns(seed, { specimens }))?.crossing;
    return crossing && crossing.low <= WEAR.crossing && WEAR.crossing <= crossing.high;
  });
  return {
    case: `wear of ${specimens}, at 6 times`,
    rigscope: `${percent(falsely)} false; the crossing's interval holds in ${percent(covered)}`,
    target: "≤ 5 %; ≥ 95 %",
    met: falsely <= MOST_FALSE && 1 - covered <= MOST_FALSE,
  };
}

const SCIPY = `
import json, sys
from scipy import stats
pairs, lines = json.load(sys.stdin)
fits = [stats.linregress(*line) for line in lines]
print(json.dumps([
    [stats.ttest_ind(*pair, equal_var=False).pvalue for pair in pairs],
    [figure for fit in fits for figure in (fit.slope, fit.stderr, fit.pvalue)]]))`;

function sciPyRows(): Row[] {
  const pairs = seeds(200).map((seed) => {
    const groups = [
      { runs: 5 + (seed % 4), runScatter: 0.06 },
      { runs: 5 + (seed % 7), level: 1.03 },
    ];
    return madeUpRuns({ groups }, seed);
  });
  const lines = seeds(200).map((seed) => wearRuns(seed, { slope: -0.003, calibrationU: 0 }));
  const ours = [
    pairs.map((runs) => allDifferences(runs)[0].pValue ?? NaN),
    lines.map(wearTrend).flatMap((trend) => (trend ? [trend.slope.value, trend.slope.u, trend.pValue] : [])),
  ];
  const groupsOf = <Run extends Observation>(runs: Run[]) => groupedBy(runs, ({ group }) => group);
  const input = JSON.stringify([
    pairs.map((runs) => groupsOf(runs).map((group) => group.map(({ value }) => value))),
    lines.map(groupsOf).map((groups) => [groups.map(([{ hours }]) => hours), groups.map(meanOf)]),
  ]);
  const theirs = hasPythonModule("scipy")
    ? (JSON.parse(spawnSync(PYTHON, ["-c", SCIPY], { input, encoding: "utf8" }).stdout) as number[][])
    : undefined;
  return ["p beside ttest_ind(equal_var=False)", "slope, u and p beside linregress"].map((name, i) => {
    const worst = theirs && Math.max(...theirs[i].map((figure, j) => Math.abs(ours[i][j] / figure - 1)));
    const rigscope = worst === undefined ? "no SciPy" : `within ${worst.toExponential(0)}`;
    return { case: name, rigscope, target: "≤ 1e-5", met: worst === undefined ? undefined : worst <= 1e-5 };
  });
}

console.log(`${TRIALS} studies a case. Chance alone may take a true 5 % to ${percent(MOST_FALSE)}.\n`);
printRows([...Object.entries(DESIGNS).map(designRow), trendRow(1), trendRow(4), ...sciPyRows()]);
