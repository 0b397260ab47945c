import { scaled, widened, type Measured } from "../../core/measured.ts";
import { fitLine } from "../numerics/least-squares.ts";
import { extent, indexOfGreatest } from "../numerics/statistics.ts";
import type { Frame } from "./curve-samples.ts";
import { cycleStiffness, type AnalysedCycle } from "./cycle-stiffness.ts";
import { loopWarnings } from "./cycle-warnings.ts";
import { holdOf, type Hold } from "./hold.ts";
import { sliceRecord, type LoadRecord, type Noise } from "./load-record.ts";
import { equivalentNoise, noiseOfMean } from "./loading-branch.ts";
import { loopArea } from "./loop-energy.ts";
import { blockMeans, rangeOf } from "./smoothing.ts";
import { summitOf } from "./summit.ts";
import type { Stiffness } from "./types.ts";

/** Fewer samples than this do not outline a loop. */
const MIN_SAMPLES = 8;
/** Noise is judged on means of which a loop has this many, where a filter no longer hides it. */
const NOISE_MEANS = 200;
/** Each channel must swing by this many times its noise. */
const MIN_SWING_NOISES = 8;
/** The tangent is the line through this last share of the stroke. */
const TANGENT_SHARE = 0.2;
/** A contact stiffens and a spring stays straight. A tangent below this share of the secant shows yielding or a dashpot. */
const MIN_CONTACT_TANGENT = 0.97;

/** A loop that loads one side this much further than the other is read on that side. */
const LOPSIDED = 1.1;

/** A loop's means, with both channels counted from its centre. */
interface Path {
  position: Float64Array;
  load: Float64Array;
  noise: Noise;
}

/** A closed loop, begun at its least position. */
function rotatedToLowEnd(position: Float64Array, load: Float64Array) {
  const first = position.indexOf(extent(position)[0]);
  const rotated = (values: Float64Array) => values.map((_, i) => values[(i + first) % values.length]);
  return { position: rotated(position), load: rotated(load) };
}

/** How far from its start a loop ends, beyond what the noise and a step between samples explain. */
function openingOf(position: Float64Array, noise: number): number {
  const last = position.length - 1;
  const step = Math.max(Math.abs(position[1] - position[0]), Math.abs(position[last] - position[last - 1]));
  const gap = Math.abs(position[last] - position[0]);
  return gap > 2 * step + MIN_SWING_NOISES * noise ? gap : 0;
}

function swingOf(values: Float64Array, noise: number) {
  const high = summitOf(values, noise);
  const depth = summitOf(
    values.map((value) => -value),
    noise,
  );
  return {
    centre: (high.value - depth.value) / 2,
    amplitude: { value: (high.value + depth.value) / 2, u: Math.hypot(high.u, depth.u) / 2 },
    furthest: high.value >= depth.value ? high : depth,
  };
}

/**
 * Chords cut a curve's area short by the square of their length, so every other point alone shows how far (Richardson).
 * A loop that ends beside its start leaves open how it would have closed.
 */
function energyOf({ position, load, noise }: Path): Measured {
  const area = loopArea(position, load, noise);
  const [even, odd] = [0, 1].map((first) => {
    const thinned = (values: Float64Array) => values.filter((_, i) => i % 2 === first);
    return loopArea(thinned(position), thinned(load), noise).value;
  });
  const last = load.length - 1;
  const opening = ((position[last] - position[0]) * (load[last] - load[0])) / 4;
  return { value: area.value, u: Math.hypot(area.u, (area.value - (even + odd) / 2) / 3, opening) };
}

/**
 * The slope of the line midway between the two branches: the spring's part in a loop of a spring beside a dashpot or a
 * slider. It is a least-squares line along the path, weighted down to nothing at the turns, where the branches are confused.
 */
function midlineSlope({ position, load, noise }: Path): Measured {
  const top = indexOfGreatest(position);
  const [centre, reach] = [(position[top] + position[0]) / 2, (position[top] - position[0]) / 2];
  let [moment, spread, variance] = [0, 0, 0];
  for (let i = 1; i + 1 < position.length; i++) {
    const along = (position[i] - centre) / reach;
    const weight = (i < top ? 1 : -1) * along * (1 - along ** 2);
    const [step, rise] = [(position[i + 1] - position[i - 1]) / 2, (load[i + 1] - load[i - 1]) / 2];
    moment += weight * step * load[i];
    spread += weight * step * position[i];
    variance += weight ** 2 * ((noise.force * step) ** 2 + (noise.displacement * rise) ** 2);
  }
  return { value: moment / spread, u: Math.sqrt(variance) / Math.abs(spread) };
}

/** The line through the end of the stroke that leads to the greatest displacement. */
function endTangent({ position, load, noise }: Path): Measured | undefined {
  const top = indexOfGreatest(position);
  const from = position[top] - TANGENT_SHARE * rangeOf(position);
  const start = Math.max(
    0,
    position.subarray(0, top - 1).findLastIndex((value) => value < from),
  );
  // Within the noise of the turn, a sample may already belong to the way back.
  const end = position.findIndex((value) => value >= position[top] - MIN_SWING_NOISES * noise.displacement);
  const rows = [start, Math.max(end, Math.min(start + 3, top + 1))] as const;
  return fitLine(position.subarray(...rows), load.subarray(...rows))?.slope;
}

/** Where the load goes through zero and a contact takes it up, that side is read as a one-sided cycle would be. */
function contactSide(loop: LoadRecord, centre: number, frame?: Frame): Partial<Stiffness> | undefined {
  const { position: displacement, load: force } = rotatedToLowEnd(loop.displacement, loop.force);
  const rise = sliceRecord({ ...loop, displacement, force }, 0, indexOfGreatest(force) + 1);
  const side = cycleStiffness(rise, { frame, isReversed: true });
  if (!side?.stiffness.exponent) return undefined;
  const { secant, tangent, exponent, curve } = side.stiffness;
  if (tangent.value < MIN_CONTACT_TANGENT * secant.value) return undefined;
  const clearance = { value: side.contact.value - centre, u: side.contact.u };
  return { tangent, exponent, ...(clearance.value > 3 * clearance.u && { clearance }), curve };
}

function mirrored(loop: LoadRecord): LoadRecord {
  const [displacement, force] = [loop.displacement, loop.force].map((values) =>
    values.map((value) => -value),
  );
  return { ...loop, displacement, force };
}

/** One closed loop, whose force rises with its displacement. Undefined if either hardly swings. */
export function loopStiffness(given: LoadRecord, frame?: Frame): Omit<AnalysedCycle, "contact"> | undefined {
  const count = given.force.length;
  if (count < MIN_SAMPLES) return undefined;
  const [least, greatest] = extent(given.force);
  const loop = -least > LOPSIDED * greatest ? mirrored(given) : given;
  const { force } = loop;
  const position = loop.displacement.map((value, i) => value - (frame?.deflectionAt(force[i]) ?? 0));
  const noise = equivalentNoise(loop, Math.floor(count / NOISE_MEANS));
  const [travel, load] = [swingOf(position, noise.displacement), swingOf(force, noise.force)];
  const shares = [noise.displacement / travel.amplitude.value, noise.force / load.amplitude.value];
  const isBeyondFrame = rangeOf(loop.displacement) > (frame ? frame.deflectionAt(rangeOf(force) / 2) * 2 : 0);
  if (!isBeyondFrame || !shares.every((share) => share >= 0 && share < 2 / MIN_SWING_NOISES))
    return undefined;

  // Means of this size keep the product of the two noises, which grows with the count of points, out of the area.
  const size = Math.ceil(((count * Math.sqrt(shares[0] * shares[1])) / 4) ** (2 / 3)) || 1;
  const path = {
    position: blockMeans(position, size).map((value) => value - travel.centre),
    load: blockMeans(force, size).map((value) => value - load.centre),
    noise: noiseOfMean(noise, size),
  };
  const fromLowEnd = { ...path, ...rotatedToLowEnd(path.position, path.load) };
  const tangent = endTangent(fromLowEnd);
  const slope = midlineSlope(fromLowEnd);
  if (!tangent || !Number.isFinite(slope.value + slope.u)) return undefined;

  const frameRelativeU = frame
    ? (frame.relativeU * frame.deflectionAt(load.amplitude.value)) / travel.amplitude.value
    : 0;
  // Creep lengthens one stroke and shortens the other, each by half of the opening.
  const opening = openingOf(position, noise.displacement) / (2 * travel.amplitude.value);
  const amplitude = widened(travel.amplitude, frameRelativeU, opening / 2);
  const swingsRelativeU = [amplitude, load.amplitude].map(({ value, u }) => u / value);
  const secant = widened({ value: load.amplitude.value / amplitude.value, u: 0 }, ...swingsRelativeU);
  const energyLost = widened(energyOf(path), opening / 2);
  const stored = (load.amplitude.value * amplitude.value) / 2;
  const absorption = widened(scaled(energyLost, 1 / stored), ...swingsRelativeU);
  const peakForce = Math.min(load.furthest.value, Math.max(-least, greatest));
  const figures = {
    greatestLoad: { value: peakForce, u: Math.hypot(load.furthest.u, load.furthest.value - peakForce) },
    slope: widened(slope, frameRelativeU, opening),
    secant,
    tangent: widened(tangent, frameRelativeU),
    energyLost,
    absorption,
    amplitude,
    lossFactor: scaled(absorption, 1 / (2 * Math.PI)),
  };
  const mayBeContact =
    Math.abs(load.centre) < load.amplitude.value &&
    tangent.value + 2 * tangent.u > MIN_CONTACT_TANGENT * secant.value;
  // Under a flat force a slider crosses most of the loop, which creep does not.
  const isNoSlide = (hold?: Hold) =>
    hold?.figures.holdS && (hold.figures.creep?.value ?? 0) < amplitude.value;
  const hold = [loop, mirrored(loop)].map(holdOf).find(isNoSlide);
  return {
    stiffness: {
      ...figures,
      ...hold?.figures,
      curve: [],
      ...(mayBeContact && contactSide(loop, travel.centre, frame)),
      warnings: [...loopWarnings(figures, count, opening, frame), ...(hold?.warnings ?? [])],
    },
    peakForce,
  };
}
