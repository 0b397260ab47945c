// @ts-expect-error jstat ships no types; the two functions in use are typed below.
import untyped from "jstat";

const jStat = untyped as {
  chisquare: { cdf(value: number, degreesOfFreedom: number): number };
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
