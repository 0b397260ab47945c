// @ts-expect-error jstat ships no types; the functions in use are typed below.
import untyped from "jstat";

const jStat = untyped as {
  chisquare: { cdf(value: number, degreesOfFreedom: number): number };
  ibeta(x: number, a: number, b: number): number;
  studentt: { inv(probability: number, degreesOfFreedom: number): number };
};

/** The chance of a χ² at least this large. */
export function chiSquareTail(chiSquare: number, degreesOfFreedom: number): number {
  return Math.max(0, 1 - jStat.chisquare.cdf(chiSquare, degreesOfFreedom));
}

/** The value that Student's t stays below with this probability. */
export function studentQuantile(probability: number, degreesOfFreedom: number): number {
  return jStat.studentt.inv(probability, degreesOfFreedom);
}

/** The chance of a ratio of two variances at least this large, by Fisher's F. */
export function fisherTail(ratio: number, degreesAbove: number, degreesBelow: number): number {
  return jStat.ibeta(
    degreesBelow / (degreesBelow + degreesAbove * ratio),
    degreesBelow / 2,
    degreesAbove / 2,
  );
}

/** The chance of Student's t lying at least this far from zero, on either side. */
export function studentTails(t: number, degreesOfFreedom: number): number {
  return fisherTail(t ** 2, 1, degreesOfFreedom);
}
