import { studentQuantile } from "../numerics/distributions.ts";
import { mean } from "../numerics/statistics.ts";
import { predictBand, type BandedRun } from "./bands.ts";
import type { Model } from "./model.ts";

/** Bands less certain than this would pass their own noise off as a difference between runs. */
const WORST_RELATIVE_U = 0.05;
const NORMAL_COVERAGE = 1.96;

/**
 * How much whole runs differ at one setting: joints warm up, and no two plucks are alike. Runs are compared with
 * each other band by band, so a model's misfit cancels and cannot hide itself as scatter.
 * `allowed` is `seen` widened by Student's factor, because few repeats can scatter little by luck.
 */
export function runScatter<Conditions>(
  model: Model<Conditions>,
  runs: BandedRun<Conditions>[],
): { seen: number; allowed: number } | undefined {
  const cells = new Map<string, { run: BandedRun<Conditions>; logRatio: number }[]>();
  for (const run of runs) {
    run.bands.forEach((band, index) => {
      if (!(Math.sqrt(run.covariance[index][index]) < WORST_RELATIVE_U * band.measured)) return;
      const key = `${run.setting}/${band.cell}`;
      const logRatio = Math.log(band.measured / predictBand(model, band, {}));
      cells.set(key, [...(cells.get(key) ?? []), { run, logRatio }]);
    });
  }

  const deviations = new Map<BandedRun<Conditions>, number[]>();
  for (const cell of [...cells.values()].filter(({ length }) => length > 1)) {
    const centre = mean(cell.map(({ logRatio }) => logRatio));
    const unbiased = Math.sqrt(cell.length / (cell.length - 1));
    for (const { run, logRatio } of cell) {
      deviations.set(run, [...(deviations.get(run) ?? []), (logRatio - centre) * unbiased]);
    }
  }

  const settings = new Set([...deviations.keys()].map(({ setting }) => setting));
  const degreesOfFreedom = deviations.size - settings.size;
  if (degreesOfFreedom < 1) return undefined;
  const seen = Math.sqrt(mean([...deviations.values()].map((ofRun) => mean(ofRun) ** 2)));
  return { seen, allowed: (seen * studentQuantile(0.975, degreesOfFreedom)) / NORMAL_COVERAGE };
}
