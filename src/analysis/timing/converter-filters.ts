import { mean, sumOfSquares } from "../numerics/statistics.ts";

/** A reading is the mean of the quantity at these times, which count from the reading's own once its delay is out. */
export type Smear = number[];

export const NO_SMEAR: Smear = [0];

const NODES = 16;
/** The quantile function of each impulse response, latest last. */
const SHAPES: ((share: number) => number)[] = [
  // A boxcar, or a moving average.
  (share) => share,
  // sinc³ and sinc⁴ are close to a normal curve, and so is Tukey's lambda distribution with λ = 0.14.
  (share) => share ** 0.14 - (1 - share) ** 0.14,
  // First order.
  (share) => Math.log(share),
];
/** Standard deviations over the delay: sinc⁴ has 0.29, sinc³ 0.33, a boxcar 0.58 and first order 1. Dead time lessens each. */
const WIDTHS = [0.07, 0.14, 0.22, 0.3, 0.42, 0.58, 0.77, 0.97];

/** From the narrowest, the filters that a converter may have if it delays by up to so much. A data sheet seldom says which. */
export function possibleSmears(delayS: number): Smear[] {
  const units = SHAPES.map((shape) => {
    const nodes = Array.from({ length: NODES }, (_, node) =>
      mean([1, 3, 5, 7].map((eighth) => shape((node + eighth / 8) / NODES))),
    );
    const centred = nodes.map((node) => node - mean(nodes));
    return centred.map((node) => node / Math.sqrt(sumOfSquares(centred) / NODES));
  });
  return [
    NO_SMEAR,
    ...WIDTHS.flatMap((width) => units.map((unit) => unit.map((node) => node * width * delayS))),
  ];
}
