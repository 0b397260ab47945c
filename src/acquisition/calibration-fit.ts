import type { Measured } from "../core/measured.ts";
import { RigError } from "../core/rig-error.ts";
import { ratioPerCount, type BridgeCalibration } from "./calibration.ts";

/** A known weight or gauge block, and what the channel read with it. */
export interface CalibrationPoint {
  raw: number;
  /** Standard uncertainty of `raw`. */
  rawU?: number;
  reference: number;
}

export interface CalibrationFit {
  unitsPerCount: number;
  zero: number;
  /** Of the sensitivity: the scatter of the points, or the noise of the readings if larger, and the references' own. */
  relativeU: number;
  /** The line's value minus the reference, at each point. */
  residuals: number[];
}

const sum = (values: number[]) => values.reduce((total, value) => total + value, 0);

/** The least-squares line of readings on references. The references are the better known, so they are the abscissa. */
export function fitCalibration(points: CalibrationPoint[], referenceRelativeU = 0): CalibrationFit {
  if (new Set(points.map(({ reference }) => reference)).size < 2) {
    throw new RigError("too-few-points", "A calibration needs two different references. Read another point.");
  }
  const meanReference = sum(points.map(({ reference }) => reference)) / points.length;
  const meanRaw = sum(points.map(({ raw }) => raw)) / points.length;
  const levers = points.map(({ reference }) => reference - meanReference);
  const leverSquares = sum(levers.map((lever) => lever ** 2));
  const countsPerUnit = sum(points.map(({ raw }, i) => levers[i] * (raw - meanRaw))) / leverSquares;
  const misses = points.map(({ raw }, i) => raw - meanRaw - countsPerUnit * levers[i]);

  const freedom = points.length - 2;
  const scatterU = freedom > 0 ? Math.sqrt(sum(misses.map((miss) => miss ** 2)) / freedom / leverSquares) : 0;
  const noiseU = Math.hypot(...points.map(({ rawU = 0 }, i) => levers[i] * rawU)) / leverSquares;
  const slopeU = Math.max(scatterU, noiseU);
  if (!(Math.abs(countsPerUnit) > 3 * slopeU)) {
    throw new RigError(
      "no-response",
      "The readings do not follow the references. Check the sensor and its wiring, then read the points again.",
    );
  }
  return {
    unitsPerCount: 1 / countsPerUnit,
    zero: meanRaw - countsPerUnit * meanReference,
    relativeU: Math.hypot(slopeU / countsPerUnit, referenceRelativeU),
    residuals: misses.map((miss) => miss / countsPerUnit),
  };
}

export interface Shunt {
  gaugeOhms: number;
  shuntOhms: number;
  /** The raw readings without and with the resistor across one arm. */
  open: Measured;
  shunted: Measured;
}

export interface ShuntCheck {
  expectedCounts: number;
  measuredCounts: Measured;
  /** Measured over expected, minus one. */
  deviation: number;
  passed: boolean;
}

/** Resistors of 0.1 %, a gauge within 0.3 % of its nominal resistance and short leads stay well inside this. */
const SHUNT_TOLERANCE = 0.01;

/** Checks gain, excitation and converter together: a shunt unbalances any bridge by R / (4·Rₛ + 2·R). */
export function checkShunt(bridge: BridgeCalibration, shunt: Shunt): ShuntCheck {
  const { gaugeOhms, shuntOhms, open, shunted } = shunt;
  const expectedCounts = Math.abs(gaugeOhms / (4 * shuntOhms + 2 * gaugeOhms) / ratioPerCount(bridge));
  const measuredCounts = { value: Math.abs(shunted.value - open.value), u: Math.hypot(open.u, shunted.u) };
  const deviation = measuredCounts.value / expectedCounts - 1;
  return { expectedCounts, measuredCounts, deviation, passed: Math.abs(deviation) <= SHUNT_TOLERANCE };
}
