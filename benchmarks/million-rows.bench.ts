// A whole `rigscope analyze` process on a long CSV, against the script that a lab would write in its place.
import { spawnSync } from "node:child_process";
import { appendFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { Random } from "../simulators/parts/random.ts";
import type { Decay } from "../src/analysis/decay/types.ts";
import {
  hasPythonModule,
  inScratchFolder,
  MEASURED_CLI,
  peakMegabytes,
  printRows,
  PYTHON,
  type Row,
} from "./support.ts";

const RATE_HZ = 2000;
const FREQUENCY_HZ = 20;
const REPEATS = 3;

/** The peer takes its first guesses from the spectrum's peak and the fall of the envelope, as it must. */
const PEER = `
import sys, numpy as np
from scipy.optimize import curve_fit
t, x = np.loadtxt(sys.argv[1], delimiter=",", skiprows=1, unpack=True)
centre, half = x.mean(), len(x) // 2
spectrum = np.fft.rfft(x - centre)
peak = np.abs(spectrum).argmax()
decay = np.log(x[:half].std() / x[half:].std()) / t[half]
model = lambda t, a, s, w, p, c: a * np.exp(-s * t) * np.cos(w * t + p) + c
guess = [np.abs(x - centre).max(), decay, 2 * np.pi * peak / (t[-1] + t[1]), np.angle(spectrum[peak]), centre]
fit, _ = curve_fit(model, t, x, guess)
print(fit[1] / np.hypot(fit[1], fit[2]))`;

/** One decay that falls to e⁻⁴ over the whole file, with an offset and noise of 1 %. Gives its damping ratio. */
function writeDecay(path: string, rows: number): number {
  const random = new Random(1);
  const decayPerS = (4 * RATE_HZ) / rows;
  const radiansPerS = 2 * Math.PI * FREQUENCY_HZ;
  writeFileSync(path, "time (s),displacement (mm)\n");
  for (let start = 0; start < rows; start += 50_000) {
    const lines = Array.from({ length: 50_000 }, (_, i) => {
      const timeS = (start + i) / RATE_HZ;
      const value =
        0.3 + 10 * Math.exp(-decayPerS * timeS) * Math.cos(radiansPerS * timeS) + 0.1 * random.normal();
      return `${timeS.toFixed(4)},${value.toFixed(6)}\n`;
    });
    appendFileSync(path, lines.join(""));
  }
  return decayPerS / Math.hypot(decayPerS, radiansPerS);
}

function fastestRun(program: string, args: string[]) {
  const runs = Array.from({ length: REPEATS }, () => {
    const start = performance.now();
    const { status, stdout, stderr } = spawnSync(program, args, { encoding: "utf8", maxBuffer: 1e9 });
    if (status !== 0) throw new Error(`${program} failed: ${stderr}`);
    return { seconds: (performance.now() - start) / 1000, stdout, stderr };
  });
  return runs.reduce((best, other) => (other.seconds < best.seconds ? other : best));
}

/** A quick wrong answer counts for nothing. */
function checkAnswer(who: string, found: number | undefined, truth: number): void {
  if (found !== undefined && Math.abs(found / truth - 1) < 0.01) return;
  throw new Error(`${who} gave a damping ratio of ${found}, not ${truth}`);
}

function measure(folder: string, rows: number) {
  const path = join(folder, `${rows}.csv`);
  const truth = writeDecay(path, rows);
  const { seconds, stdout, stderr } = fastestRun(process.execPath, [
    ...MEASURED_CLI,
    "analyze",
    path,
    "--json",
  ]);
  checkAnswer(
    "rigscope",
    (JSON.parse(stdout) as { decays: Decay[] }).decays.at(0)?.dampingRatio.value,
    truth,
  );
  return { path, truth, seconds, megabytes: peakMegabytes(stderr) };
}

function peerSeconds({ path, truth }: { path: string; truth: number }): number | undefined {
  if (!hasPythonModule("scipy")) return undefined;
  const { seconds, stdout } = fastestRun(PYTHON, ["-c", PEER, path]);
  checkAnswer("curve_fit", Number(stdout), truth);
  return seconds;
}

function compare(folder: string): Row[] {
  const million = measure(folder, 1e6);
  const peerS = peerSeconds(million);
  const tenMillion = measure(folder, 1e7);
  const growth = tenMillion.seconds / million.seconds;
  return [
    {
      case: "a million rows, whole process",
      rigscope: `${million.seconds.toFixed(2)} s`,
      peers:
        peerS === undefined
          ? undefined
          : `loadtxt and curve_fit ${peerS.toFixed(2)} s (${(peerS / million.seconds).toFixed(1)}×)`,
      target: "twice as fast",
      met: peerS === undefined ? undefined : peerS >= 2 * million.seconds,
    },
    {
      case: "its peak memory",
      rigscope: `${million.megabytes.toFixed(0)} MB`,
      target: "under 300 MB",
      met: million.megabytes < 300,
    },
    {
      case: "ten million rows",
      rigscope: `${tenMillion.seconds.toFixed(2)} s (${growth.toFixed(1)}×), ${tenMillion.megabytes.toFixed(0)} MB`,
      target: "at most 12× the time",
      met: growth <= 12,
    },
  ];
}

await inScratchFolder((folder) => printRows(compare(folder)));
