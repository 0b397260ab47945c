import type { Measured } from "../../core/measured.ts";
import { HERTZ_EXPONENT } from "../../models/bearing.ts";
import { valleyBetween } from "../numerics/golden-section.ts";
import { fitWithScatter } from "../numerics/least-squares.ts";

/** A point of the loading curve. `level` is the load over the greatest load; `weight` is one over its deviation. */
export interface CurveSample {
  level: number;
  position: number;
  weight: number;
}

/** position = origin + a·levelⁿ + c·level: a contact in series with a linear spring. */
export interface ContactLaw {
  positionAt(level: number): Measured;
  /** d position/d level. */
  complianceAt(level: number): Measured;
  /** The weighted sum of squared residuals. */
  misfit: number;
  /** How many of the samples are independent, judged by how smooth the residuals are. */
  independentCount: number;
}

const EXPONENTS = { least: 0.2, greatest: 2.5 };
/** What χ² must gain for another exponent to be as likely as Hertz's. */
const HERTZ_HEAD_START = 3;

function fitTerms(samples: CurveSample[], termsAt: (level: number) => number[], leastVariance = 0) {
  return fitWithScatter(
    samples.map(({ level, weight }) => termsAt(level).map((term) => term * weight)),
    samples.map(({ position, weight }) => position * weight),
    leastVariance,
  );
}

/** Undefined with too few distinct samples. A few can lie close to a curve by luck, which `leastVariance` guards against. */
export function fitContactLaw(
  samples: CurveSample[],
  wantedExponent: number,
  leastVariance = 0,
): ContactLaw | undefined {
  // At n = 1 the two terms are the same. Their difference still bends, so n is kept just away from it.
  const exponent = Math.abs(wantedExponent - 1) < 0.02 ? 0.98 : wantedExponent;
  const termsAt = (level: number) => [1, level ** exponent - level, level];
  const fit = fitTerms(samples, termsAt, leastVariance);
  return (
    fit && {
      positionAt: (level) => fit.measure(termsAt(level)),
      complianceAt: (level) => fit.measure([0, exponent * level ** (exponent - 1) - 1, 1]),
      misfit: fit.misfit,
      independentCount: fit.independentCount,
    }
  );
}

/** The n of position = origin + a·levelⁿ; undefined if the best lies at a bound. */
function fitExponent(samples: CurveSample[]): { exponent: Measured; misfit: number } | undefined {
  const fitAt = (exponent: number) => fitTerms(samples, (level) => [1, level ** exponent]);
  const misfitAt = (exponent: number) => fitAt(exponent)?.misfit ?? Infinity;
  const value = valleyBetween(EXPONENTS.least, EXPONENTS.greatest, misfitAt);
  if (value === undefined) return undefined;
  // With the derivative in n as a third term, the linear fit gives the uncertainty of a·n.
  const fit = fitTerms(samples, (level) => [1, level ** value, level ** value * Math.log(level)]);
  if (!fit) return undefined;
  return { exponent: { value, u: fit.measure([0, 0, 1 / fit.parameters[1]]).u }, misfit: fit.misfit };
}

/** The chosen law, with its distance from a rival of this probability added to every uncertainty. */
function doubted(chosen: ContactLaw, rival: ContactLaw, probability: number): ContactLaw {
  const doubt = (own: Measured, other: Measured): Measured => ({
    value: own.value,
    u: Math.hypot(own.u, Math.sqrt(probability) * (own.value - other.value)),
  });
  return {
    ...chosen,
    positionAt: (level) => doubt(chosen.positionAt(level), rival.positionAt(level)),
    complianceAt: (level) => doubt(chosen.complianceAt(level), rival.complianceAt(level)),
  };
}

export interface WholeLaw {
  law: ContactLaw;
  lawExponent: number;
  /** Of a plain power law, whichever law was chosen. */
  exponent?: Measured;
}

/** The law of the whole curve: Hertz's with a spring in series, or another power, whichever is the more likely. */
export function bestLaw(samples: CurveSample[]): WholeLaw | undefined {
  const hertz = fitContactLaw(samples, HERTZ_EXPONENT);
  const power = fitExponent(samples);
  const other = power && fitContactLaw(samples, power.exponent.value);
  if (!hertz || !power || !other) return hertz && { law: hertz, lawExponent: HERTZ_EXPONENT };
  const { exponent } = power;
  const gain = (hertz.misfit / power.misfit - 1) * other.independentCount - HERTZ_HEAD_START || 0;
  const rivalProbability = 1 / (1 + Math.exp(Math.abs(gain) / 2));
  return gain > 0
    ? { law: doubted(other, hertz, rivalProbability), lawExponent: exponent.value, exponent }
    : { law: doubted(hertz, other, rivalProbability), lawExponent: HERTZ_EXPONENT, exponent };
}
