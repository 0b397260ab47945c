/** A smooth course through a decay's turning points, whose upper and lower swings may differ. */
import type { Measured } from "../../core/measured.ts";
import { fitLinear, propagate } from "../numerics/least-squares.ts";
import { dot } from "../numerics/statistics.ts";

/** Turning point k lies at ±a(k) + c(k), for an amplitude a and a centre c that are polynomials in k. */
export interface EnvelopeFit {
  /** Of the residuals, over the noise's variance. */
  chiSquare: number;
  degreesOfFreedom: number;
  /** What turning point `k` should be. It may lie outside those that were fitted. */
  turningPoint(k: number): Measured;
  /** a(k), and its gradient in the parameters. */
  amplitude(k: number): { value: number; gradient: number[] };
  /** The standard uncertainty of a quantity with that gradient. */
  uncertainty(gradient: number[]): number;
}

export interface Degrees {
  amplitude: number;
  centre: number;
}

/** Fits `points[first]` and all that follow, each weighted by its uncertainty. They must alternate in side. */
export function fitEnvelope(points: Measured[], first: number, degrees: Degrees): EnvelopeFit | undefined {
  const [middle, half] = [(first + points.length - 1) / 2, (points.length - 1 - first) / 2];
  const firstSide = Math.sign(points[0].value - points[1].value);
  const powers = (k: number, degree: number, factor: number) =>
    Array.from({ length: degree + 1 }, (_, power) => factor * ((k - middle) / half) ** power);
  const termsAt = (k: number, side: number, centre: number) => [
    ...powers(k, degrees.amplitude, side),
    ...powers(k, degrees.centre, centre),
  ];
  const turningTerms = (k: number) => termsAt(k, firstSide * (-1) ** k, 1);

  const fitted = points.slice(first);
  const rows = fitted.map(({ u }, i) => turningTerms(first + i).map((term) => term / u));
  const degreesOfFreedom = rows.length - (degrees.amplitude + degrees.centre + 2);
  const fit =
    degreesOfFreedom >= 0 &&
    fitLinear(
      rows[0].map((_, column) => rows.map((row) => row[column])),
      fitted.map(({ value, u }) => value / u),
    );
  if (!fit) return undefined;
  const uncertainty = (gradient: number[]) => Math.sqrt(propagate(fit.covariance, gradient));
  return {
    chiSquare: fit.misfit,
    degreesOfFreedom,
    turningPoint: (k) => ({ value: dot(turningTerms(k), fit.parameters), u: uncertainty(turningTerms(k)) }),
    amplitude(k) {
      const gradient = termsAt(k, 1, 0);
      return { value: dot(gradient, fit.parameters), gradient };
    },
    uncertainty,
  };
}

/** A term is kept if it lowers χ² by this much, which noise alone does once in twenty times. */
const TERM_GAIN = 3.84;
const MIN_SPARE_POINTS = 1;

/** The fit of the lowest degrees, from `least` up to `most`, that no further term improves. */
export function bestEnvelope(
  points: Measured[],
  first: number,
  least: Degrees,
  most: Degrees,
): EnvelopeFit | undefined {
  const fits = [];
  for (let amplitude = least.amplitude; amplitude <= most.amplitude; amplitude++) {
    for (let centre = least.centre; centre <= most.centre; centre++) {
      const fit = fitEnvelope(points, first, { amplitude, centre });
      if (fit && (fit.degreesOfFreedom >= MIN_SPARE_POINTS || fits.length === 0)) fits.push(fit);
    }
  }
  const cost = ({ chiSquare, degreesOfFreedom }: EnvelopeFit) => chiSquare - TERM_GAIN * degreesOfFreedom;
  return fits.sort((a, b) => cost(a) - cost(b)).at(0);
}
