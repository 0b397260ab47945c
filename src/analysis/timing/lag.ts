/** By how much one channel of a load test lags the other, from the shape of the loop. */
import type { Measured } from "../../core/measured.ts";
import { lagOneCorrelation } from "../numerics/statistics.ts";
import { rangeOf } from "../stiffness/smoothing.ts";
import { possibleSmears } from "./converter-filters.ts";
import { leastBetween, LoopModel, type LoopData, type LoopFit } from "./loop-model.ts";

/** Lags are tried up to this share of a stroke, to either side, in so many steps. */
const SEARCH = { shareOfStroke: 0.5, steps: 6 };
/** The share of a stroke by which the lag is moved, to see how sharply the fit depends on it. */
const NUDGE = 0.002;

export interface Lag {
  /** Of the readings behind the guide. */
  lagS: Measured;
  /** The scatter about the model, over the readings' range. */
  scatter: number;
  /** The share of the variance about the model with no lag that the lag explains. */
  explained: number;
}

function withLag(model: LoopModel, fit: LoopFit, reachS: number): LoopFit {
  const lagS = leastBetween(fit.lagS - reachS, fit.lagS + reachS, (at) =>
    model.varianceOf({ ...fit, lagS: at }),
  );
  return model.withContact(model.best([fit, { ...fit, lagS }]) ?? fit);
}

/** From the curvature of the misfit, with fewer readings counted where the residuals hang together. */
function lagUS(model: LoopModel, fit: LoopFit, nudgeS: number): number {
  const [before, after] = [-nudgeS, nudgeS].map((moveS) =>
    model.varianceOf({ ...fit, lagS: fit.lagS + moveS }),
  );
  const curvature = (before + after - 2 * fit.variance) / nudgeS ** 2;
  const correlation = Math.max(0, lagOneCorrelation(fit.residuals().filter(Number.isFinite)));
  const independent = Math.max(1, (fit.freedom * (1 - correlation)) / (1 + correlation));
  return Math.sqrt((2 * fit.variance) / curvature / independent);
}

interface LagSearch {
  strokeS: number;
  /** Whether the specimen is known to lose nothing. If not, only the turns of the cycle tell a lag from a loss. */
  isElastic: boolean;
  /** The delay that was taken out of the readings already, or their step. With it, their filter is fitted too. */
  blurS?: number;
}

/** Undefined where there is no whole cycle, or too few readings in it. */
export function fitLag(data: LoopData, { strokeS, isElastic, blurS }: LagSearch): Lag | undefined {
  const model = new LoopModel(data);
  // Half-way between two of its rows the guide has half its noise, which must not pass for a lag: it is averaged over a row.
  const { timeS } = data.guide;
  const smear = [-3, -1, 1, 3].map(
    (eighths) => ((eighths / 8) * (timeS[timeS.length - 1] - timeS[0])) / timeS.length,
  );
  const unlagged = model.turns.length > 2 ? model.first({ lagS: 0, isElastic, smear }) : undefined;
  if (!unlagged) return undefined;
  const stepS = (SEARCH.shareOfStroke * strokeS) / SEARCH.steps;
  const lagsS = Array.from({ length: 2 * SEARCH.steps + 1 }, (_, i) => (i - SEARCH.steps) * stepS);
  const rough = model.best(lagsS.map((lagS) => ({ ...unlagged, lagS }))) ?? unlagged;
  const near = withLag(model, rough, stepS);
  let fit = withLag(model, model.first(near) ?? near, stepS / 4);
  for (let pass = 0; blurS !== undefined && pass < 2; pass++) {
    const trials = possibleSmears(Math.max(blurS, blurS + fit.lagS))
      .slice(1)
      .map((each) => ({ ...fit, smear: each }));
    fit = withLag(model, model.best([fit, ...trials]) ?? fit, stepS / 4);
  }
  const u = lagUS(model, fit, NUDGE * strokeS);
  if (!Number.isFinite(u)) return undefined;
  // What a filter alone explains is no sign of a lag.
  const smears = blurS === undefined ? [] : possibleSmears(blurS);
  const filtered = model.best(smears.map((each) => ({ ...fit, lagS: 0, smear: each })));
  return {
    lagS: { value: fit.lagS, u },
    scatter: Math.sqrt(fit.variance) / rangeOf(data.readings.values),
    explained: 1 - fit.variance / Math.min(unlagged.variance, filtered?.variance ?? Infinity),
  };
}
