/** Finds how many poles and background terms the spectra call for, by adding and dropping them one at a time. */
import { overlap, strongestPeak } from "./candidates.ts";
import { coefficientCount, PER_POLE, type Model, type Pole } from "./model.ts";
import { regrouped, residualOf, type Residual, type Spectra } from "./residual.ts";
import { rowsOf } from "./rows.ts";
import { solve, type Solution, type Structure } from "./solve.ts";

export interface Fit extends Residual {
  solution: Solution;
}

export interface FinalFit extends Fit {
  /** Peaks that a second pole fitted better, though it was no mode. */
  distortions: Pole[];
}

const MAX_POLES = 24;
export const MAX_BACKGROUND_TERMS = 9;
const MAX_FAILURES = 3;
const MAX_ROUNDS = 6;
/** What a parameter must gain in deviance, where noise gives it 1. */
const PARAMETER_COST = 3;
/** A pole is also the best of as many places as there are bins, which gains it twice their logarithm by chance. */
const PLACE_COST = 3;
/** While the search goes on, a fit has settled once a round moves no pole by this share of its width. */
const ROUGHLY = 0.25;
const CLOSELY = 0.01;

function costOf({ w, responses }: Spectra, { model, deviance }: Residual): number {
  const parameters = responses.length * coefficientCount(model) + 2 * model.poles.length;
  return deviance + PARAMETER_COST * parameters + PLACE_COST * Math.log(w.length) * model.poles.length;
}

/** The weights and the groups follow from the fit, so it is repeated until they agree. */
function fitted(spectra: Spectra, from: Residual, change: Partial<Structure>, tolerance = ROUGHLY): Fit {
  let structure: Structure = { ...from.model, ...change };
  let last = change.poles ? regrouped(spectra, from, [...from.model.poles, ...change.poles]) : from;
  for (let round = 1; ; round++) {
    const solution = solve(rowsOf(spectra, last), structure, spectra.binWidth);
    const fit = { ...residualOf(spectra, solution.model), solution };
    const hasMoved = fit.model.poles.some(({ frequency, decay }, index) => {
      const before = structure.poles[index];
      const distance = Math.hypot(frequency - before.frequency, decay - before.decay);
      return distance > tolerance * Math.max(decay, spectra.binWidth / 4);
    });
    const gain = last.deviance - fit.deviance;
    const isSettled =
      tolerance === ROUGHLY ? !hasMoved || gain < PARAMETER_COST : !hasMoved && gain < PARAMETER_COST;
    if (isSettled || round === MAX_ROUNDS) return fit;
    [last, structure] = [fit, fit.model];
  }
}

/** A pole that is wide, or lies outside the band, may only stand in for the background. */
function isBackgroundLike({ frequency, decay }: Pole, { span: [low, high] }: Model): boolean {
  return frequency < low || frequency > high || decay > 0.2 * Math.min(frequency, high - low);
}

/**
 * Damping or stiffness that changes with amplitude bends a peak, and a second pole on top of it fits that too. Two true
 * modes lie at least `apart`, in half-power widths; and up to `clear`, they are in phase or opposed, within `radians`.
 */
const TWO_MODES = { apart: 0.2, clear: 1.5, radians: 0.5, weakerShare: 0.05 };

/** The weaker of two poles that are one bent peak, and the stronger. */
function bentPeak(model: Model): [satellite: number, peak: Pole] | undefined {
  const { poles, coefficients } = model;
  const shares = poles.map(({ frequency, decay }, index) =>
    coefficients.map((values) => {
      const [a, b] = values.slice(PER_POLE * index);
      return {
        height: Math.hypot(a - b * decay, b * frequency) / decay,
        phase: Math.atan2(b * frequency, a - b * decay),
      };
    }),
  );
  for (const [weak, pole] of poles.entries()) {
    const peak = poles.find((other, strong) => {
      const distance = overlap(pole, other);
      if (
        strong === weak ||
        distance > TWO_MODES.clear ||
        isBackgroundLike(pole, model) ||
        isBackgroundLike(other, model)
      )
        return false;
      // A steady tone may lie on any peak.
      if (Math.min(pole.decay, other.decay) < 0.05 * Math.max(pole.decay, other.decay)) return false;
      return shares[weak].every(({ height, phase }, channel) => {
        const against = shares[strong][channel];
        const isSkew = Math.abs(Math.sin(phase - against.phase)) > Math.sin(TWO_MODES.radians);
        return (
          height <= against.height &&
          (distance < TWO_MODES.apart || isSkew || height < TWO_MODES.weakerShare * against.height)
        );
      });
    });
    if (peak) return [weak, peak];
  }
  return undefined;
}

class Search {
  readonly distortions: Pole[] = [];
  readonly #spectra: Spectra;
  fit: Fit;

  constructor(spectra: Spectra) {
    const { w, responses } = spectra;
    const empty = { poles: [], backgroundTerms: 1, span: [w[0], w[w.length - 1]] } satisfies Structure;
    const coefficients = responses.map(() => new Array<number>(coefficientCount(empty)).fill(0));
    this.#spectra = spectra;
    this.fit = fitted(spectra, residualOf(spectra, { ...empty, coefficients }), {});
  }

  /** Makes the change if it pays for its parameters. */
  #try(change: Partial<Structure>): boolean {
    const spectra = this.#spectra;
    const count = coefficientCount({ ...this.fit.model, ...change });
    if (count > spectra.w.length) return false;
    const next = fitted(spectra, this.fit, change);
    const pays = costOf(spectra, next) < costOf(spectra, this.fit);
    if (pays) this.fit = next;
    return pays;
  }

  /** The rows keep what a smooth term could explain, so there is no call for one where they fit. */
  #raiseBackground(): boolean {
    const { model, solution } = this.fit;
    const excess = solution.chiSquare - solution.degreesOfFreedom;
    if (excess < Math.sqrt(2 * solution.degreesOfFreedom)) return false;
    return [1, 2].some(
      (more) =>
        model.backgroundTerms + more < MAX_BACKGROUND_TERMS &&
        this.#try({ backgroundTerms: model.backgroundTerms + more }),
    );
  }

  grow(): void {
    const failed: Pole[] = [];
    while (this.fit.model.poles.length < MAX_POLES) {
      const { model } = this.fit;
      const peak =
        failed.length < MAX_FAILURES
          ? (strongestPeak(this.#spectra, this.fit, failed, false) ??
            strongestPeak(this.#spectra, this.fit, failed, true))
          : undefined;
      if (!peak) {
        if (this.#raiseBackground()) continue;
        return;
      }
      if (model.poles.length > 0 && isBackgroundLike(peak, model) && this.#raiseBackground()) continue;
      if (!this.#try({ poles: [...model.poles, peak] })) failed.push(peak);
    }
  }

  /** Leaves one pole to each bent peak. */
  straighten(): void {
    for (let bent = bentPeak(this.fit.model); bent; bent = bentPeak(this.fit.model)) {
      this.distortions.push(bent[1]);
      this.fit = fitted(this.#spectra, this.fit, { poles: this.fit.model.poles.toSpliced(bent[0], 1) });
    }
  }

  /** What was added early may have stood in for what came later. */
  prune(): void {
    for (let index = this.fit.model.poles.length - 1; index >= 0; index--) {
      const { model, solution } = this.fit;
      const pole = model.poles[index];
      const poles = model.poles.toSpliced(index, 1);
      const isWide = isBackgroundLike(pole, model);
      const isVague = !(solution.poleCovariance[2 * index + 1][2 * index + 1] < 0.1 ** 2);
      if (!isWide && !isVague && !poles.some((other) => overlap(pole, other) < 1)) continue;
      const backgroundTerms = Math.min(model.backgroundTerms + 2, MAX_BACKGROUND_TERMS - 1);
      if (!this.#try({ poles }) && isWide) this.#try({ poles, backgroundTerms });
    }
    for (let terms = this.fit.model.backgroundTerms - 1; terms > 0; terms--)
      if (!this.#try({ backgroundTerms: terms })) return;
  }
}

/**
 * The last fit has one background term more than could be shown, so that the uncertainties allow for one too small to
 * show. A single tone gives G at one frequency, which cannot tell a background from a mode: it gets none.
 */
export function fitModel(spectra: Spectra, isSingleTone: boolean): FinalFit {
  const search = new Search(spectra);
  search.grow();
  search.prune();
  search.straighten();
  const { poles, backgroundTerms } = search.fit.model;
  const terms = isSingleTone ? (poles.length === 1 ? 0 : backgroundTerms) : backgroundTerms + 1;
  return {
    ...fitted(spectra, search.fit, { backgroundTerms: terms }, CLOSELY),
    distortions: search.distortions,
  };
}
