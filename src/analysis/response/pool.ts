/** Frequency responses of one specimen, measured apart, as one: the hits of a live rig, for example. */
import type { Measured } from "../../core/measured.ts";
import { indexAtTime } from "../../core/recording.ts";
import { distinctWarnings } from "../../core/warning.ts";
import { complexArray, type ComplexArray } from "../numerics/dft.ts";
import { clamp, sum } from "../numerics/statistics.ts";
import { meanOverRepeats } from "../repeats.ts";
import { cartesianOf, channelsOf, polarOf, rounded } from "./curves.ts";
import type { Mode, Response, ResponseCurve } from "./types.ts";
import { SINGLE_HIT } from "./warnings.ts";

/** Two measurements show the same mode if its frequencies differ by less than this share, or its own half width. */
const SAME_MODE = 0.02;

function interpolated(values: ArrayLike<number>, from: number[], to: number[]): Float64Array {
  return Float64Array.from(to, (hertz) => {
    const above = clamp(indexAtTime(from, hertz), 0, from.length - 1);
    const below = Math.max(0, above - 1);
    const share = clamp((hertz - from[below]) / (from[above] - from[below]) || 0, 0, 1);
    return values[below] + share * (values[above] - values[below]);
  });
}

/** H1 is the mean of the parts' H1, weighted by the force's power, and their spread lowers the coherence. */
function pooledCurve(
  parts: Response[],
  channel: number,
  frequencyHz: number[],
  powers: Float64Array[],
): ResponseCurve {
  const [measured, fitted] = [complexArray(frequencyHz.length), complexArray(frequencyHz.length)];
  const responsePower = new Float64Array(frequencyHz.length);
  const totals = responsePower.map((_, i) => sum(powers.map((power) => power[i])));
  for (const [index, part] of parts.entries()) {
    const curve = channelsOf(part)[channel];
    const onGrid = (values: ArrayLike<number>) => interpolated(values, part.frequencyHz, frequencyHz);
    const add = (to: ComplexArray, { re, im }: ComplexArray) => {
      const [real, imaginary] = [onGrid(re), onGrid(im)];
      return totals.map((total, i) => {
        const weight = powers[index][i] / total;
        to.re[i] += weight * real[i];
        to.im[i] += weight * imaginary[i];
        return weight * (real[i] ** 2 + imaginary[i] ** 2);
      });
    };
    add(fitted, cartesianOf(curve.fit));
    const coherence = curve.coherence && onGrid(curve.coherence);
    for (const [i, power] of add(measured, cartesianOf(curve)).entries())
      responsePower[i] += power / (coherence?.[i] ?? 1);
  }
  const coherence = responsePower.map((power, i) => (measured.re[i] ** 2 + measured.im[i] ** 2) / power);
  return {
    ...channelsOf(parts[0])[channel],
    ...polarOf(measured),
    coherence: rounded(coherence),
    fit: polarOf(fitted),
  };
}

const meanOf = (values: Measured[]) => meanOverRepeats(values).mean;

function meanMode(modes: Mode[]): Mode {
  const stiffnesses = modes.flatMap(({ stiffnessNPerM }) => stiffnessNPerM ?? []);
  const { shape } = modes[0];
  const isGreatest = ({ amplitude }: NonNullable<Mode["shape"]>[number]) => amplitude.u === 0;
  // Shapes can be averaged only where the same channel is their unit.
  const alike = modes.flatMap((mode) =>
    mode.shape?.findIndex(isGreatest) === shape?.findIndex(isGreatest) ? [mode.shape ?? []] : [],
  );
  return {
    frequencyHz: meanOf(modes.map(({ frequencyHz }) => frequencyHz)),
    dampingRatio: meanOf(modes.map(({ dampingRatio }) => dampingRatio)),
    ...(stiffnesses.length > 0 && { stiffnessNPerM: meanOf(stiffnesses) }),
    ...(shape && {
      shape: shape.map((point, i) => ({ ...point, amplitude: meanOf(alike.map((one) => one[i].amplitude)) })),
    }),
  };
}

/** The modes that at least half of the parts show. */
function pooledModes(parts: Response[]): Mode[] {
  const groups: Mode[][] = [];
  for (const { modes } of parts.toSorted((one, other) => other.modes.length - one.modes.length)) {
    const free = new Set(groups);
    for (const mode of modes) {
      const distance = ([first]: Mode[]) => Math.abs(first.frequencyHz.value / mode.frequencyHz.value - 1);
      const nearest = [...free].sort((one, other) => distance(one) - distance(other)).at(0);
      if (nearest && distance(nearest) < Math.max(SAME_MODE, mode.dampingRatio.value)) {
        nearest.push(mode);
        free.delete(nearest);
      } else groups.push([mode]);
    }
  }
  return groups
    .filter((group) => 2 * group.length >= parts.length)
    .map(meanMode)
    .sort((one, other) => one.frequencyHz.value - other.frequencyHz.value);
}

const layoutOf = (response: Response) =>
  JSON.stringify([response.drive, channelsOf(response).map(({ channel, unit }) => [channel, unit])]);

/** Those that were measured as the last one was, over the band that they share. */
export function poolResponses(responses: Response[]): Response | undefined {
  const last = responses.at(-1);
  const parts = responses.filter((response) => last && layoutOf(response) === layoutOf(last));
  if (parts.length < 2) return last;
  const low = Math.max(...parts.map(({ frequencyHz }) => frequencyHz[0]));
  const high = Math.min(...parts.map(({ frequencyHz }) => frequencyHz[frequencyHz.length - 1]));
  const frequencyHz = parts
    .map((part) => part.frequencyHz.filter((hertz) => hertz >= low && hertz <= high))
    .reduce((coarsest, other) => (other.length < coarsest.length ? other : coarsest));
  if (frequencyHz.length === 0) return last;
  const powers = parts.map((part) =>
    interpolated(part.forceSpectrum, part.frequencyHz, frequencyHz).map((size) => size ** 2),
  );
  const [first, ...others] = channelsOf(parts[0]).map((_, channel) =>
    pooledCurve(parts, channel, frequencyHz, powers),
  );
  const modes = pooledModes(parts);
  const outgrown = [SINGLE_HIT.code, ...(modes.length > 0 ? ["no-modes"] : [])];
  return {
    ...parts[0],
    ...{ ...first, frequencyHz, modes, bandHz: [low, high], windowDecayPerS: undefined },
    ...(others.length > 0 && { otherChannels: others }),
    forceSpectrum: rounded(
      frequencyHz.map((_, i) => Math.sqrt(sum(powers.map((power) => power[i])))),
      3,
    ),
    averages: parts[0].averages && sum(parts.map(({ averages = 0 }) => averages)),
    warnings: distinctWarnings(parts.flatMap(({ warnings }) => warnings)).filter(
      ({ code }) => !outgrown.includes(code),
    ),
  };
}
