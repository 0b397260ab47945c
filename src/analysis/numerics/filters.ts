export interface Filter {
  type: "low-pass" | "high-pass" | "notch";
  /** Where half the power passes, or the middle of a notch. */
  hz: number;
}

/** 1/Q: Butterworth's, and a notch that is wide enough for the mains' wander yet dies away in a few cycles. */
const DAMPING = { "low-pass": Math.SQRT2, "high-pass": Math.SQRT2, notch: 1 / 5 };
/** Two Butterworth passes let half the power through where each has (f/f₀)⁴ = √2 − 1. */
const WIDENING = (Math.SQRT2 - 1) ** -0.25;
const OWN_HZ_OVER_STATED = { "low-pass": WIDENING, "high-pass": 1 / WIDENING, notch: 1 };
/** A filter has forgotten its start after this many of its time constants. */
const SETTLING_CONSTANTS = 5;

/** Whether readings so far apart can show the filter's frequency. */
export const isWithinBand = ({ hz }: Filter, stepS: number) => hz * stepS < 0.49;

export const settlingS = ({ type, hz }: Filter) =>
  SETTLING_CONSTANTS / (Math.PI * DAMPING[type] * OWN_HZ_OVER_STATED[type] * hz);

const integratorGain = ({ type, hz }: Filter, stepS: number) =>
  OWN_HZ_OVER_STATED[type] * Math.tan(Math.PI * hz * stepS);

/**
 * One pass of a second-order state-variable filter with trapezoidal integrators, which is the bilinear transform of the
 * analogue one. It takes each reading with the time since the last, so it needs no rate. A missing value stays missing,
 * and the first, or one after a step that is too long, is taken to have stood for ever.
 */
export function filterPass(filter: Filter): (value: number, stepS: number) => number {
  const { type } = filter;
  const damping = DAMPING[type];
  let [bandState, lowState, gain, gainStepS] = [0, NaN, 0, 0];
  return (value, stepS) => {
    if (Number.isNaN(value)) return value;
    if (Number.isNaN(lowState) || !isWithinBand(filter, stepS)) [bandState, lowState] = [0, value];
    else if (stepS !== gainStepS) [gain, gainStepS] = [integratorGain(filter, stepS), stepS];
    const band = (bandState + gain * (value - lowState)) / (1 + gain * (gain + damping));
    const low = lowState + gain * band;
    bandState = 2 * band - bandState;
    lowState = 2 * low - lowState;
    return type === "low-pass" ? low : value - damping * band - (type === "high-pass" ? low : 0);
  };
}

/** Forwards and then backwards, so that no frequency is delayed. */
export function zeroPhase(values: Float64Array, filter: Filter, stepS: number): Float64Array {
  const [forwards, backwards] = [filterPass(filter), filterPass(filter)];
  const filtered = values.map((value) => forwards(value, stepS));
  for (let i = filtered.length - 1; i >= 0; i--) filtered[i] = backwards(filtered[i], stepS);
  return filtered;
}

/** The share of a tone's amplitude that `zeroPhase` lets through. */
export function passedShare(filter: Filter, frequencyHz: number, stepS: number): number {
  const squared = (Math.tan(Math.PI * frequencyHz * stepS) / integratorGain(filter, stepS)) ** 2;
  const passed = { "low-pass": 1, "high-pass": squared ** 2, notch: (1 - squared) ** 2 }[filter.type];
  return passed / ((1 - squared) ** 2 + DAMPING[filter.type] ** 2 * squared);
}
