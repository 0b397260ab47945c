/** A frequency response as lists of numbers, and what follows from them. */
import { complexArray, type ComplexArray } from "../numerics/dft.ts";
import type { Lines } from "./measure/record.ts";
import { toReceptance, type Instruments } from "./modes.ts";
import type { Response, ResponseCurve } from "./types.ts";

type Polar = ResponseCurve["fit"];

const DEGREES = 180 / Math.PI;

/** To about so many digits, which keeps a stored result small. */
export function rounded(values: ArrayLike<number>, digits = 5): number[] {
  const list = new Array<number>(values.length);
  for (let i = 0, scale = 1, least = Infinity; i < values.length; i++) {
    const size = Math.abs(values[i]);
    if (!(size >= least && size < 10 * least) && size > 0) {
      const power = Math.floor(Math.log10(size));
      [least, scale] = [10 ** power, 10 ** Math.max(0, digits - 1 - power)];
    }
    list[i] = Math.round(values[i] * scale) / scale || 0;
  }
  return list;
}

export function polarOf({ re, im }: ComplexArray): Polar {
  const [magnitude, phaseDeg] = [new Float64Array(re.length), new Array<number>(re.length)];
  for (let i = 0; i < re.length; i++) {
    magnitude[i] = Math.sqrt(re[i] * re[i] + im[i] * im[i]);
    phaseDeg[i] = Math.round(100 * DEGREES * Math.atan2(im[i], re[i])) / 100 || 0;
  }
  return { magnitude: rounded(magnitude), phaseDeg };
}

export function cartesianOf({ magnitude, phaseDeg }: Polar): ComplexArray {
  const { re, im } = complexArray(magnitude.length);
  for (const [i, size] of magnitude.entries()) {
    re[i] = size * Math.cos(phaseDeg[i] / DEGREES);
    im[i] = size * Math.sin(phaseDeg[i] / DEGREES);
  }
  return { re, im };
}

const bracketed = (unit: string) => (unit.includes("/") ? `(${unit})` : unit);

export function curvesOf({ w, forcePower, channels }: Lines, { force, responses, stepS }: Instruments) {
  const [first, ...others] = channels.map(({ measured, fitted, coherence }, index): ResponseCurve => {
    const response = responses[index];
    const receptance = toReceptance(response, force);
    return {
      channel: response.name,
      ...(response.unit && { signalUnit: response.unit }),
      ...(response.unit && force.unit && { unit: `${bracketed(response.unit)}/${force.unit}` }),
      ...(receptance && { toReceptance: receptance }),
      ...polarOf(measured),
      ...(coherence && { coherence: rounded(coherence) }),
      fit: polarOf(fitted),
    };
  });
  return {
    frequencyHz: rounded(
      w.map((value) => value / (2 * Math.PI * stepS)),
      8,
    ),
    ...first,
    ...(force.unit && { forceUnit: force.unit }),
    forceSpectrum: rounded(
      forcePower.map((power) => Math.sqrt(power) * stepS),
      3,
    ),
    ...(others.length > 0 && { otherChannels: others }),
  };
}

export const channelsOf = (response: Response): ResponseCurve[] => [
  response,
  ...(response.otherChannels ?? []),
];

/** Displacement over force, in m/N. Undefined unless both units are known. */
export function receptanceOf(
  frequencyHz: number[],
  curve: ResponseCurve,
  of: Polar = curve,
): Polar | undefined {
  if (!curve.toReceptance) return undefined;
  const { factor, integrations } = curve.toReceptance;
  const turned = (degrees: number) => Math.round(100 * (degrees <= -180 ? degrees + 360 : degrees)) / 100;
  return {
    magnitude: rounded(
      of.magnitude.map((size, i) => (size * factor) / (2 * Math.PI * frequencyHz[i]) ** integrations),
    ),
    phaseDeg: of.phaseDeg.map((degrees) => turned(degrees - 90 * integrations)),
  };
}

/** H2, which noise in the force does not bias, and the receptance and its inverse. Each is absent where it cannot be had. */
export function derivedCurves(frequencyHz: number[], curve: ResponseCurve) {
  const { magnitude, coherence } = curve;
  const receptance = receptanceOf(frequencyHz, curve);
  return {
    h2Magnitude: coherence && rounded(magnitude.map((size, i) => size / coherence[i])),
    receptanceMPerN: receptance?.magnitude,
    receptancePhaseDeg: receptance?.phaseDeg,
    dynamicStiffnessNPerM: receptance && rounded(receptance.magnitude.map((size) => 1 / size)),
  };
}
