/** Finds how many poles and background terms the spectra call for, by adding and dropping them one at a time. */
import { bentPeak } from "./bent-peaks.ts";
import { strongestPeak } from "./candidates.ts";
import { coefficientCount, isBackgroundLike, MAX_BACKGROUND_TERMS, overlap, type Pole } from "./model.ts";
import { regrouped, residualOf, type Residual, type Spectra } from "./residual.ts";
import { rowsOf, type Rows } from "./rows.ts";
import { seedPoles } from "./seeds.ts";
import { solve, type Solution, type Structure } from "./solve.ts";

export interface Fit extends Residual {
  solution: Solution;
  /** Peaks that a second pole fitted better, though it was no mode. */
  distortions: Pole[];
}

const MAX_POLES = 32;
const MIN_BINS_A_POLE = 16;
const MAX_FAILURES = 3;
const MAX_ROUNDS = 8;
/** What a parameter must gain in χ², where noise gives it 1. */
const PARAMETER_COST = 3;
/** A pole is also the best of as many places as there are bins, which gains it twice their logarithm by chance. */
const PLACE_COST = 3;
const SMOOTH_SHARE = 0.5;
/** Other groups and noise change the deviance by up to about this much. */
const DEVIANCE_SLACK = 40;
/** A fit has settled when its weights change the deviance by less than this share of the bins. */
const SETTLED_DEVIANCE = 0.1;
/** Steps that gain less χ² than this are not taken: in the search, and in the last fit. */
const TOLERANCE = { rough: 1, fine: 0.02 };

class Search {
  readonly #spectra: Spectra;
  #rows?: Rows;
  fit: Fit;

  constructor(spectra: Spectra, seeds: Pole[]) {
    const { w, responses } = spectra;
    // Under one tone a background and a mode say the same of G, so it starts with only one of them.
    const backgroundTerms = spectra.tone && seeds.length > 0 ? 0 : 1;
    const empty = { poles: [], backgroundTerms, span: [w[0], w[w.length - 1]] } satisfies Structure;
    const coefficients = responses.map(() => new Array<number>(coefficientCount(empty)).fill(0));
    const poles = seeds.slice(0, w.length / MIN_BINS_A_POLE);
    const start = regrouped(spectra, residualOf(spectra, { ...empty, coefficients }), poles);
    this.#spectra = spectra;
    this.fit = {
      ...this.#settled(start, this.#solved(rowsOf(spectra, start), { ...empty, poles })),
      distortions: [],
    };
  }

  /** Those of the fit as it stands. */
  get rows(): Rows {
    return (this.#rows ??= rowsOf(this.#spectra, this.fit));
  }

  #solved(rows: Rows, structure: Structure, tolerance = TOLERANCE.rough): Solution {
    return solve(rows, structure, this.#spectra.binWidth, tolerance);
  }

  /** The weights and the groups follow from the fit, so it is repeated until they agree. */
  #settled(from: Residual, first: Solution, tolerance = TOLERANCE.rough) {
    const spectra = this.#spectra;
    for (let round = 1, last = from, solution = first; ; round++) {
      const fit = residualOf(spectra, solution.model);
      const hasSettled = last.deviance - fit.deviance < DEVIANCE_SLACK + SETTLED_DEVIANCE * spectra.w.length;
      if (hasSettled || round === MAX_ROUNDS) return { ...fit, solution };
      [last, solution] = [fit, this.#solved(rowsOf(spectra, fit), fit.model, tolerance)];
    }
  }

  #take(fit: Omit<Fit, "distortions">): void {
    this.fit = { ...this.fit, ...fit };
    this.#rows = undefined;
  }

  /** Makes a change whatever it costs. */
  change(change: Partial<Structure>, tolerance?: number): void {
    const solution = this.#solved(this.rows, { ...this.fit.model, ...change }, tolerance);
    this.#take(this.#settled(this.fit, solution, tolerance));
  }

  #costOf(structure: Structure): number {
    const { w, responses } = this.#spectra;
    const parameters = responses.length * coefficientCount(structure) + 2 * structure.poles.length;
    return PARAMETER_COST * parameters + PLACE_COST * Math.log(w.length) * structure.poles.length;
  }

  /** Makes a change if it pays for its parameters, and gains `more` beyond that. */
  #try(change: Partial<Structure>, more = 0): boolean {
    const [spectra, { model }] = [this.#spectra, this.fit];
    const structure = { ...model, ...change };
    if (coefficientCount(structure) > spectra.w.length) return false;
    const hasNewPole = structure.poles.length > model.poles.length;
    const from = hasNewPole ? regrouped(spectra, this.fit, structure.poles) : this.fit;
    const rows = hasNewPole ? rowsOf(spectra, from) : this.rows;
    const solution = this.#solved(rows, structure);
    const cost = this.#costOf(structure) - this.#costOf(model) + more;
    const gain = rows.chiSquare - solution.chiSquare;
    if (gain < (hasNewPole ? cost / 3 : cost)) return false;
    // A misfit passes for noise and so hides its own size, which shows once the noise is fitted anew.
    const next = this.#settled(from, solution);
    const trueGain = from.deviance - next.deviance;
    if (trueGain < cost + (gain > cost ? -DEVIANCE_SLACK : DEVIANCE_SLACK)) return false;
    this.#take(next);
    return true;
  }

  /** The rows keep all that a smooth term could explain, so there is no call for one where they fit. It must explain `share` of the misfit. */
  #raiseBackground(share = 0): boolean {
    const { model, solution } = this.fit;
    const freedom = solution.degreesOfFreedom;
    if (solution.chiSquare < freedom + Math.sqrt(2 * freedom)) return false;
    const terms = Math.min(model.backgroundTerms + 2, MAX_BACKGROUND_TERMS - 1);
    return (
      terms > model.backgroundTerms &&
      this.#try({ backgroundTerms: terms }, share * (solution.chiSquare - freedom))
    );
  }

  grow(maxPoles: number): void {
    const failed: Pole[] = [];
    for (let isKeenSpent = false; ;) {
      const { model } = this.fit;
      const find = (isKeen: boolean) =>
        model.poles.length < maxPoles ? strongestPeak(this.#spectra, this.fit, failed, isKeen) : undefined;
      const plain = failed.length < MAX_FAILURES ? find(false) : undefined;
      const peak: Pole | undefined = plain ?? (isKeenSpent ? undefined : find(true));
      if (!peak) {
        if (this.#raiseBackground()) continue;
        return;
      }
      // A narrow pole can patch a little of what a smooth term would mend outright.
      const share = isBackgroundLike(peak, model) ? 0 : SMOOTH_SHARE;
      if (model.poles.length > 0 && this.#raiseBackground(share)) continue;
      if (this.#try({ poles: [...model.poles, peak] })) continue;
      failed.push(peak);
      isKeenSpent ||= !plain;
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

  /** Leaves one pole to each bent peak. */
  straighten(): void {
    for (let bent = bentPeak(this.fit.model); bent; bent = bentPeak(this.fit.model)) {
      const { poles } = this.fit.model;
      this.fit.distortions.push(poles[bent[1]]);
      this.change({ poles: poles.toSpliced(bent[0], 1) });
      this.change({});
    }
  }
}

/** The last fit has one background term more than could be shown, so that the uncertainties allow for one too small to show. */
export function fitModel(spectra: Spectra, maxPoles = MAX_POLES): Fit {
  const search = new Search(spectra, seedPoles(spectra).slice(0, maxPoles));
  search.grow(maxPoles);
  search.prune();
  search.straighten();
  const { backgroundTerms } = search.fit.model;
  search.change({ backgroundTerms: backgroundTerms && backgroundTerms + 1 }, TOLERANCE.fine);
  return search.fit;
}
