import type { Measured } from "../../core/measured.ts";
import { valleyBetween } from "../numerics/golden-section.ts";
import { fitLinear, fitWithScatter } from "../numerics/least-squares.ts";
import { widestThatHolds } from "./local-reading.ts";
import { blockMeans } from "./smoothing.ts";

/** A stretch is averaged down to this many points. */
const MAX_POINTS = 200;
const MIN_POINTS = 10;
/** The fit is repeated over these shares of the hold. */
const SHARES = Array.from({ length: 10 }, (_, halvings) => 2 ** -halvings);
/** τ is sought up to this many times the stretch, where the curve is as good as straight. */
const MAX_LENGTHS = 10;
/** A hold must last this many time constants to show the curve levelling off, but not so many as to blur its start. */
const SHOWN = { minTimeConstants: 1.5, maxTimeConstants: 30, maxRelativeU: 0.2 };
/** What χ² must gain for a steady flow to be believed: 3.5 standard deviations. */
const FLOW_HEAD_START = 12;

export interface Settling {
  /** The reading at time zero. */
  start: number;
  /** From time zero to the last sample. */
  change: Measured;
  timeConstantS?: Measured;
}

/** value = a + b·exp(−t/τ), and if `isFlowing` + c·t. τ is found by search and the rest by linear least squares. */
function fitExponential(timeS: Float64Array, values: Float64Array, isFlowing: boolean) {
  const [firstS, lengthS] = [timeS[0], timeS[timeS.length - 1] - timeS[0]];
  const termsAt = (atS: number, tauS: number) => {
    const terms = [Math.exp(-(atS - firstS) / tauS), 1];
    return isFlowing ? [...terms, (atS - firstS) / lengthS] : terms;
  };
  const [shortestS, longestS] = [timeS[1] - firstS, (isFlowing ? 1 : MAX_LENGTHS) * lengthS];
  const others = [timeS.map(() => 1), ...(isFlowing ? [timeS.map((atS) => atS - firstS)] : [])];
  const misfitAt = (logS: number) =>
    fitLinear([timeS.map((atS) => Math.exp((firstS - atS) * Math.exp(-logS))), ...others], values)?.misfit ??
    Infinity;
  const best = valleyBetween(Math.log(shortestS), Math.log(longestS), misfitAt);
  const tauS = best === undefined ? lengthS : Math.exp(best);
  // The derivative in ln τ as one more term carries the uncertainty of τ into the rest.
  const rowAt = (atS: number) => {
    const terms = termsAt(atS, tauS);
    return [(terms[0] * (atS - firstS)) / tauS, ...terms];
  };
  const fit = fitWithScatter(Array.from(timeS, rowAt), values);
  if (!fit) return undefined;
  const relativeU = fit.measure(fit.parameters.map((_, i) => (i === 0 ? 1 / fit.parameters[1] : 0))).u;
  return {
    lengthS,
    misfit: fit.misfit,
    valueAt: (atS: number) => fit.measure(rowAt(atS)),
    timeConstantS: best === undefined ? undefined : { value: tauS, u: relativeU * tauS },
  };
}

type Fit = NonNullable<ReturnType<typeof fitExponential>>;

/** A standard linear solid or, where the reading clearly flows on beside it, a Burgers body. */
function fitStretch(allTimesS: Float64Array, all: Float64Array): Fit | undefined {
  const size = Math.ceil(all.length / MAX_POINTS);
  const [timeS, values] = [blockMeans(allTimesS, size), blockMeans(all, size)];
  const [solid, flowing] = [false, true].map((isFlowing) => fitExponential(timeS, values, isFlowing));
  const gain = solid && flowing ? (solid.misfit / flowing.misfit - 1) * values.length : 0;
  return gain > FLOW_HEAD_START ? flowing : solid;
}

/**
 * From the longest stretch that resolves it, if that also foretells the end of the hold. Creep that goes on as a power
 * or a logarithm seems to have a τ in proportion to the stretch, so half of it is asked too.
 */
function shownTimeConstant(fits: Fit[], foretellsEnd: (fit: Fit) => boolean): Measured | undefined {
  const index = fits.findIndex(
    ({ lengthS, timeConstantS }) => timeConstantS && lengthS < SHOWN.maxTimeConstants * timeConstantS.value,
  );
  if (index < 0 || !foretellsEnd(fits[index])) return undefined;
  const [whole, half] = [fits[index].timeConstantS, fits.at(index + 1)?.timeConstantS];
  if (!whole || !half || fits[index].lengthS < SHOWN.minTimeConstants * whole.value) return undefined;
  const unexplained = Math.max(0, (whole.value - half.value) ** 2 - 4 * Math.abs(half.u ** 2 - whole.u ** 2));
  const u = Math.sqrt(whole.u ** 2 + unexplained);
  return u <= SHOWN.maxRelativeU * whole.value ? { value: whole.value, u } : undefined;
}

/**
 * How far a reading moves in a hold that began at time zero, give or take `startUS`. Each end is read from the longest
 * stretch there that one exponential describes, so the change is right whatever the law.
 */
export function settlingOf(timeS: Float64Array, values: Float64Array, startUS: number): Settling | undefined {
  const counts = SHARES.map((share) => Math.floor(share * values.length)).filter(
    (count) => count >= MIN_POINTS,
  );
  const fitOver = (start: number, end?: number) =>
    fitStretch(timeS.subarray(start, end), values.subarray(start, end)) ?? [];
  const early = counts.flatMap((count) => fitOver(0, count));
  if (early.length < 2) return undefined;
  const late = [early[0], ...counts.slice(1).flatMap((count) => fitOver(-count))];
  const readAt = (atS: number, fits: Fit[]) =>
    widestThatHolds(
      fits.map((fit) => fit.valueAt(atS)),
      0,
    );
  const holdS = timeS[timeS.length - 1];
  const [start, end] = [readAt(0, early), readAt(holdS, late)];
  const timingU = early[0].valueAt(startUS).value - early[0].valueAt(0).value;
  const change = { value: end.value - start.value, u: Math.hypot(start.u, end.u, timingU) };
  const foretellsEnd = (fit: Fit) =>
    Math.abs(fit.valueAt(holdS).value - end.value) < SHOWN.maxRelativeU * Math.abs(change.value);
  return { start: start.value, change, timeConstantS: shownTimeConstant(early, foretellsEnd) };
}
