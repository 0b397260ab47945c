import { scaled, type Measured } from "../core/measured.ts";

/** The ways of stating one damping. All follow from δ, the logarithmic decrement over a full cycle. */
export interface DampingMeasures {
  logDecrement: Measured;
  /** ζ = δ/√(4π² + δ²). */
  dampingRatio: Measured;
  /** ψ = 2δ. Unlike the fraction of energy lost, it can exceed 1. */
  absorption: Measured;
  /** 1 − e^(−2δ), also called the specific damping capacity. */
  energyFractionLost: Measured;
}

const TWO_PI = 2 * Math.PI;

/** Every measure from δ, with its uncertainty carried through to first order. */
export function dampingMeasures(logDecrement: Measured): DampingMeasures {
  const { value, u } = logDecrement;
  const root = Math.hypot(TWO_PI, value);
  return {
    logDecrement,
    dampingRatio: { value: value / root, u: (u * TWO_PI ** 2) / root ** 3 },
    absorption: scaled(logDecrement, 2),
    energyFractionLost: { value: -Math.expm1(-2 * value), u: 2 * Math.exp(-2 * value) * u },
  };
}

/** fₙ = f_damped/√(1 − ζ²). */
export function naturalFrequencyHz(dampedHz: Measured, dampingRatio: Measured): Measured {
  const remainder = 1 - dampingRatio.value ** 2;
  const value = dampedHz.value / Math.sqrt(remainder);
  const fromDamping = (value * dampingRatio.value * dampingRatio.u) / remainder;
  return { value, u: Math.hypot(dampedHz.u / Math.sqrt(remainder), fromDamping) };
}

/** Q = 1/(2ζ); absent without damping. */
export function qualityFactor({ value, u }: Measured): Measured | undefined {
  return value > 0 ? { value: 1 / (2 * value), u: u / (2 * value ** 2) } : undefined;
}

/** k = m·(2π·fₙ)², for a known modal mass. */
export function modalStiffnessNPerM(massKg: Measured, naturalHz: Measured): Measured {
  const value = massKg.value * (TWO_PI * naturalHz.value) ** 2;
  return { value, u: value * Math.hypot(massKg.u / massKg.value, (2 * naturalHz.u) / naturalHz.value) };
}
