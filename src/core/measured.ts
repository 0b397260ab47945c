/** A measured quantity. `u` is its standard uncertainty (k = 1), in the same unit as `value`. */
export interface Measured {
  value: number;
  u: number;
}

/** Multiplies by an exact factor, as when changing units. */
export function scaled({ value, u }: Measured, factor: number): Measured {
  return { value: value * factor, u: u * Math.abs(factor) };
}

/** Adds independent relative uncertainties, such as a calibration's, in quadrature. */
export function widened({ value, u }: Measured, ...relativeU: number[]): Measured {
  return { value, u: Math.hypot(u, ...relativeU.map((share) => share * value)) };
}

/** Whether two values lie within so many of their combined uncertainties of each other. */
export function agree(one: Measured, other: Measured, sigmas: number): boolean {
  return Math.abs(one.value - other.value) <= sigmas * Math.hypot(one.u, other.u);
}
