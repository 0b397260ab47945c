// Error, coverage and time of the frequency response over seeded trials. The peer is told the modes and the hits.
import { spawnSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { mean, median, quantile } from "../src/analysis/numerics/statistics.ts";
import { analyseResponse } from "../src/analysis/response/analyse-response.ts";
import type { Mode, ResponseInput } from "../src/analysis/response/types.ts";
import { drivenStructure, SENSOR_UNITS, type TrueMode } from "./driven-structure.ts";
import { caseOf, DRIVES, WITHOUT_MODES, type Case } from "./response-cases.ts";
import { hasPythonModule, inScratchFolder, MEASURED_CLI, printRows, PYTHON, type Row } from "./support.ts";

const TRIALS = Number(process.env.TRIALS ?? 210);
const EMPTY_TRIALS = Math.ceil(TRIALS / 10);
const FIGURES = [
  { key: "frequencyHz", name: "frequency", limit: 0.001 },
  { key: "dampingRatio", name: "damping", limit: 0.03 },
  { key: "stiffnessNPerM", name: "stiffness", limit: 0.03 },
] as const;
/** The weakest modes are so near the noise that it alone takes them past a limit, for the peer too. */
const WITHIN_SHARE = 0.99;
/** A mode that is found lies within this share of its true frequency. */
const SAME_MODE = 0.02;

type Recorded = { trial: Case; record: ResponseInput };

const PEER = join(import.meta.dirname, "response-peers.py");
const toldOf = (trial: Case, samples: object) =>
  JSON.stringify({ ...trial, derivative: SENSOR_UNITS.indexOf(trial.unit ?? "m"), ...samples });

function askPeer(cases: Recorded[]): { modes: number[][]; ms: number }[] {
  if (!hasPythonModule("scipy")) return [];
  const lines = cases.map(({ trial, record }) => {
    const [force, response] = [record.force, record.responses[0]].map(({ values }) => [...values]);
    return toldOf(trial, { force, response });
  });
  const { status, stdout, stderr } = spawnSync(PYTHON, [PEER], {
    input: lines.join("\n"),
    env: { ...process.env, OPENBLAS_NUM_THREADS: "1" },
    encoding: "utf8",
  });
  if (status !== 0) throw new Error(`The peer failed: ${stderr}`);
  return stdout
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line) as { modes: number[][]; ms: number });
}

/** In processor time, as the peer is timed. */
function timed(record: ResponseInput) {
  const before = process.cpuUsage();
  const [{ response }] = analyseResponse(record);
  const { user, system } = process.cpuUsage(before);
  return { drive: response?.drive, modes: response?.modes ?? [], ms: (user + system) / 1000 };
}

const rms = (errors: number[]) => Math.sqrt(mean(errors.map((error) => error ** 2)));
const percent = (share: number, digits = 2) => `${Number((100 * share).toPrecision(digits))} %`;
const isOf = (truth: TrueMode) => (mode: Mode) =>
  Math.abs(mode.frequencyHz.value / truth.frequencyHz - 1) < SAME_MODE;

function driveRows(drive: (typeof DRIVES)[number]): Row[] {
  const cases = Array.from({ length: TRIALS }, (_, seed) => caseOf(drive, seed)).map((trial) => ({
    trial,
    record: drivenStructure(trial),
  }));
  const found = cases.map(({ record }) => timed(record));
  const answers = askPeer(cases);
  const pairs = cases.flatMap(({ trial }, index) =>
    trial.modes.map((truth, place) => ({
      truth,
      mode: found[index].modes.find(isOf(truth)),
      peer: answers.at(index)?.modes[place],
    })),
  );
  const figureRows = FIGURES.flatMap(({ key, name, limit }, column): Row[] => {
    // A mode that is missed counts as wrong by its whole value.
    const errors = pairs.map(({ truth, mode, peer }) => {
      const [{ value, u }, right] = [mode?.[key] ?? { value: 0, u: 0 }, Math.abs(truth[key])];
      return {
        own: value / right - 1,
        isCovered: Math.abs(value - right) <= 2 * u,
        peer: (peer?.[column] ?? NaN) / right - 1,
      };
    });
    const described = (list: number[]) =>
      `${percent(rms(list))}, at worst ${percent(Math.max(...list.map(Math.abs)))}`;
    const own = errors.map((error) => error.own);
    const covered = mean(errors.map(({ isCovered }) => Number(isCovered)));
    return [
      {
        case: `${drive}: error of ${name}`,
        rigscope: described(own),
        peers: answers.length > 0 ? described(errors.map(({ peer }) => peer)) : undefined,
        target: `${percent(limit)} in ${percent(WITHIN_SHARE)}`,
        met: quantile(own.map(Math.abs), WITHIN_SHARE) <= limit,
      },
      {
        case: `${drive}: ±2u covers it`,
        rigscope: percent(covered, 3),
        target: "92–98 %",
        met: covered >= 0.92 && covered <= 0.98,
      },
    ];
  });
  const invented = found.flatMap(({ modes }) => modes).length - pairs.filter(({ mode }) => mode).length;
  const mistaken = found.filter((one) => one.drive !== drive).length;
  const [ms, peerMs] = [found, answers].map((list) => median(list.map((one) => one.ms)));
  return [
    ...figureRows,
    {
      case: `${drive}: modes invented, drives mistaken`,
      rigscope: `${invented}, ${mistaken}`,
      target: "none",
      met: invented + mistaken === 0,
    },
    {
      case: `${drive}: median time in a running process`,
      rigscope: `${ms.toFixed(1)} ms`,
      target: "no slower",
      ...(answers.length > 0 && { peers: `${peerMs.toFixed(1)} ms`, met: ms <= peerMs }),
    },
  ];
}

function emptyRow([name, recordOf]: [string, (typeof WITHOUT_MODES)[string]]): Row {
  const trials = DRIVES.flatMap((drive) =>
    Array.from({ length: EMPTY_TRIALS }, (_, seed) => caseOf(drive, seed)),
  );
  const invented = trials.flatMap((trial) => timed(recordOf(trial)).modes).length;
  return {
    case: `${name}: modes invented`,
    rigscope: `${invented} in ${trials.length} trials`,
    target: "none",
    met: invented === 0,
  };
}

/** A whole process from a file to the modes, as a user meets it. The best of three. */
function wholeRunRow(folder: string): Row {
  const trial = caseOf("hammer", 13);
  const { timeS, force, responses } = drivenStructure(trial);
  const path = join(folder, "hits.csv");
  const rows = Array.from(timeS, (time, i) => [time, force.values[i], responses[0].values[i]].join());
  writeFileSync(path, [`time (s),force (N),response (${responses[0].unit})`, ...rows].join("\n"));
  const fastest = (program: string, args: string[], input?: string) =>
    Math.min(
      ...[0, 1, 2].map(() => {
        const start = performance.now();
        const { status, stderr } = spawnSync(program, args, { input, encoding: "utf8", maxBuffer: 1e9 });
        if (status !== 0) throw new Error(`${program} failed: ${stderr}`);
        return (performance.now() - start) / 1000;
      }),
    );
  const own = fastest(process.execPath, [...MEASURED_CLI, "analyze", path, "--test", "response", "--json"]);
  const peer = hasPythonModule("scipy") && fastest(PYTHON, [PEER], toldOf(trial, { path }));
  return {
    case: "a file of hits, as a whole process",
    rigscope: `${own.toFixed(2)} s`,
    target: "no slower",
    ...(peer && { peers: `${peer.toFixed(2)} s`, met: own <= peer }),
  };
}

console.log(
  `RMS and worst errors over ${TRIALS} trials of each drive. The peer is SciPy's H1 with a fit that is told the modes:\n`,
);
await inScratchFolder((folder) =>
  printRows([
    ...DRIVES.flatMap(driveRows),
    wholeRunRow(folder),
    ...Object.entries(WITHOUT_MODES).map(emptyRow),
  ]),
);
