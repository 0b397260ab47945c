// Error and coverage of the decay analysis over seeded trials. The peers are told where each decay starts.
import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { chainPluck, trueAbsorptionAt, type ChainPluck } from "../simulators/chain/chain-pluck.ts";
import { Random } from "../simulators/parts/random.ts";
import { analyseDecays } from "../src/analysis/decay/analyse-decays.ts";
import { mean } from "../src/analysis/numerics/statistics.ts";
import type { Measured } from "../src/core/measured.ts";
import { indexAtTime, type Signal } from "../src/core/recording.ts";
import { hasPythonModule, printRows, PYTHON, type Row } from "./support.ts";
import { decrementOf, leastDecrementError, viscousDecay } from "./viscous-decay.ts";

const TRIALS = Number(process.env.TRIALS ?? 500);
const PEER_TRIALS = Math.min(TRIALS, 100);
const RATE_HZ = 2000;
const FIRST_SWING = 0.03;

interface PeerAnswer {
  fitted: number;
  harminv?: number | null;
  picked?: [amplitude: number, absorption: number][];
}

function askPeers(kind: "viscous" | "chain", trials: (Signal & { startS: number })[]): PeerAnswer[] {
  if (!hasPythonModule("scipy")) return [];
  const cases = trials
    .slice(0, PEER_TRIALS)
    .map(({ timeS, values, startS }) =>
      JSON.stringify({ kind, rateHz: RATE_HZ, values: [...values.subarray(indexAtTime(timeS, startS))] }),
    );
  const { status, stdout, stderr } = spawnSync(PYTHON, [join(import.meta.dirname, "decay-peers.py")], {
    input: cases.join("\n"),
    env: { ...process.env, OPENBLAS_NUM_THREADS: "1" },
    encoding: "utf8",
    maxBuffer: 1e9,
  });
  if (status !== 0) throw new Error(`The peers failed: ${stderr}`);
  return stdout
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line) as PeerAnswer);
}

const rms = (errors: number[]) => Math.sqrt(mean(errors.map((error) => error ** 2)));
const percent = (share: number) => `${(100 * share).toFixed(1)} %`;

function coverageRow(name: string, found: (Measured & { truth: number })[]): Row {
  const share = mean(found.map(({ value, u, truth }) => Number(Math.abs(value - truth) <= 2 * u)));
  return {
    case: `${name}: ±2u covers the truth`,
    rigscope: percent(share),
    target: "92–98 %",
    met: share >= 0.92 && share <= 0.98,
  };
}

/** A trial with no answer counts as a miss by the whole value. */
const NO_ANSWER = { value: 0, u: 0 };

function viscousRows(dampingRatio: number, start: "release" | "strike"): Row[] {
  const options = { dampingRatio, start, rateHz: RATE_HZ };
  const trials = Array.from({ length: TRIALS }, (_, seed) => viscousDecay({ ...options, seed }));
  const [truth, bound] = [decrementOf(dampingRatio), leastDecrementError(options)];
  const overBound = (values: number[]) => rms(values.map((value) => value - truth)) / bound;
  const found = trials.map((trial) => ({
    ...(analyseDecays(trial).decays.at(0)?.logDecrement ?? NO_ANSWER),
    truth,
  }));
  const answers = askPeers("viscous", trials);
  const peers = Object.entries({
    curve_fit: answers.map(({ fitted }) => fitted),
    harminv: answers.flatMap(({ harminv }) => harminv ?? []),
  }).flatMap(([peer, values]) => (values.length > 0 ? `${peer} ${overBound(values).toFixed(2)}` : []));
  const name = `ζ = ${dampingRatio}, ${start}`;
  const error = overBound(found.map(({ value }) => value));
  return [
    {
      case: `${name}: error of δ over the bound`,
      rigscope: error.toFixed(2),
      peers: peers.join(", "),
      target: "at most 1.2",
      met: error <= 1.2,
    },
    coverageRow(name, found),
  ];
}

/** The points of a curve that lie above a quarter of the first swing, each with the plant's ψ there. */
function againstPlant<T extends { amplitude: number }>(pluck: ChainPluck, points: T[]) {
  return points.flatMap((point) => {
    const relativeAmplitude = point.amplitude / pluck.spanM;
    const truth = trueAbsorptionAt(pluck, relativeAmplitude);
    return truth !== undefined && relativeAmplitude >= FIRST_SWING / 4 ? { ...point, truth } : [];
  });
}

function chainRows(tensionN: number): Row[] {
  const pluck = chainPluck({ tensionN, relativeAmplitude: FIRST_SWING, rateHz: RATE_HZ, noise: 0 });
  const trials = Array.from({ length: TRIALS }, (_, seed) => {
    const random = new Random(seed);
    const noiseM = 0.005 * FIRST_SWING * pluck.spanM;
    const values = pluck.displacementM.map((metres) => metres + noiseM * random.normal());
    return { timeS: pluck.timeS, values, startS: pluck.releaseS };
  });
  const found = trials.flatMap((trial) => {
    const points = againstPlant(pluck, analyseDecays(trial).decays.at(0)?.curve ?? []);
    if (points.length === 0) return { ...NO_ANSWER, truth: 1 };
    return points.map(({ absorption, truth }) => ({ ...absorption, truth }));
  });
  const errorOf = (points: { value: number; truth: number }[]) =>
    rms(points.map(({ value, truth }) => value / truth - 1));
  const answers = askPeers("chain", trials);
  const amplitudes = pluck.halfCycles.map(({ relativeAmplitude }) => relativeAmplitude * pluck.spanM);
  const peers = Object.entries({
    "one exponential": answers.flatMap(({ fitted }) =>
      amplitudes.map((amplitude) => ({ amplitude, value: 2 * fitted })),
    ),
    "peak picking": answers.flatMap(({ picked = [] }) =>
      picked.map(([amplitude, value]) => ({ amplitude, value })),
    ),
  }).flatMap(([peer, points]) =>
    points.length > 0 ? `${peer} ${percent(errorOf(againstPlant(pluck, points)))}` : [],
  );
  const name = `chain at ${tensionN} N`;
  return [
    {
      case: `${name}: error of the ψ curve`,
      rigscope: percent(errorOf(found)),
      peers: peers.join(", "),
      target: "at most 2 %",
      met: errorOf(found) <= 0.02,
    },
    coverageRow(name, found),
  ];
}

console.log(`RMS errors over ${TRIALS} trials, and over ${PEER_TRIALS} for the peers:\n`);
printRows([
  ...[0.005, 0.02, 0.1, 0.2].flatMap((dampingRatio) =>
    (["release", "strike"] as const).flatMap((start) => viscousRows(dampingRatio, start)),
  ),
  ...[250, 500, 750, 1000].flatMap(chainRows),
]);
