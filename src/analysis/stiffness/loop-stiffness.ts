import { scaled, widened } from "../../core/measured.ts";
import { extent, indexOfGreatest } from "../numerics/statistics.ts";
import type { Frame } from "./curve-samples.ts";
import { cycleStiffness, type AnalysedCycle } from "./cycle-stiffness.ts";
import { loopWarnings } from "./cycle-warnings.ts";
import { holdOf, type Hold } from "./hold.ts";
import { sliceRecord, type LoadRecord } from "./load-record.ts";
import { equivalentNoise, noiseOfMean } from "./loading-branch.ts";
import { endTangent, energyOf, midlineSlope, openingOf, rotatedToLowEnd } from "./loop-shape.ts";
import { blockMeans, rangeOf } from "./smoothing.ts";
import { summitOf } from "./summit.ts";
import type { Stiffness } from "./types.ts";

/** Fewer samples than this do not outline a loop. */
const MIN_SAMPLES = 8;
/** Noise is judged on means of which a loop has this many, where a filter no longer hides it. */
const NOISE_MEANS = 200;
/** Each channel must swing by this many times its noise. */
const MIN_SWING_NOISES = 8;
/** A contact stiffens and a spring stays straight. A tangent below this share of the secant shows yielding or a dashpot. */
const MIN_CONTACT_TANGENT = 0.97;
/** A loop that loads one side this much further than the other is read on that side. */
const LOPSIDED = 1.1;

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
