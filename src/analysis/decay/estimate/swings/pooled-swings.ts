import { CLIPPED, GOOD, slice, timeAt, type Series } from "../../../numerics/series.ts";
import { sum } from "../../../numerics/statistics.ts";
import { amplitudeOf, fitSines, projectedSine } from "../../signal/damped-sines.ts";
import { varianceAllowance } from "../../signal/noise.ts";
import type { Stroke } from "../../signal/strokes.ts";
import { firstDisturbance } from "./disturbances.ts";
import type { Samples } from "./free-run.ts";
import { MODEL_ERROR, roundingShare, type TurningPoint } from "./turning-points.ts";

/** Five pooled points for each node of the envelope. */
const POOLED_POINTS = 500;
/** Half cycles a block. Fewer save no time, and more could be miscounted by a chart that knows the frequency to 2 %. */
const [MIN_STRIDE, MAX_STRIDE] = [5, 51];
/** A block may leave this much more than the noise's variance, so that hundreds pass by chance while a kick does not. */
const BLOCK_VARIANCE_RATIO = 1.5;
/** Harmonics up to this share of the amplitude are too weak to tell a peak from that of the sine. */
const MAX_DISTORTION = 0.002;

/** The middle turning point of the block between two crossings, from one damped sine through all its samples. */
function fitBlock(series: Series, from: number, to: number, stride: number) {
  const start = Math.ceil(from);
  const block = slice(series, start, Math.ceil(to));
  let good = 0;
  for (const flag of block.flags) if (flag === GOOD) good++;
  if (good < block.values.length / 2 || block.flags.includes(CLIPPED)) return undefined;
  const fit = fitSines(block, [projectedSine(block.values, 0, (Math.PI * stride) / (to - from))], false);
  if (!fit) return undefined;
  const [{ cosine, sine, decayPerSample, radiansPerSample }] = fit.sines;
  const phase = Math.atan2(sine, cosine);
  const halfCycles = Math.round((radiansPerSample * ((from + to) / 2 - start) - phase) / Math.PI);
  const position = (phase + Math.PI * halfCycles) / radiansPerSample;
  const swing = (-1) ** halfCycles * amplitudeOf(fit.sines[0]) * Math.exp(-decayPerSample * position);
  const variance = fit.residualSumOfSquares / (good - fit.covariance.length);
  return {
    timeS: timeAt(block, position),
    centre: fit.level,
    swing,
    radiansPerS: radiansPerSample / series.stepS,
    good,
    variance,
    noise: variance - (MAX_DISTORTION * swing) ** 2 / 2,
  };
}

/**
 * The turning points of a long, light decay, one for each block of `stride` half cycles. The stride is odd, so peaks
 * and troughs still alternate. Undefined if the run is short, or any block is more than a sine in white noise.
 */
export function poolSwings(run: Stroke[], { series, noiseVariance }: Samples, averagedOver: number) {
  const stride = Math.min(2 * Math.floor((run.length / POOLED_POINTS - 1) / 2) + 1, MAX_STRIDE);
  if (stride < MIN_STRIDE) return undefined;
  const blocks: NonNullable<ReturnType<typeof fitBlock>>[] = [];
  for (let first = 0; first + stride < run.length; first += stride) {
    const block = fitBlock(series, run[first].crossing, run[first + stride].crossing, stride);
    if (!block || block.swing * (blocks.at(-1)?.swing ?? 0) > 0) return undefined;
    if (block.noise > varianceAllowance(block.good, BLOCK_VARIANCE_RATIO) * noiseVariance) return undefined;
    blocks.push(block);
  }
  const samples = sum(blocks.map(({ good }) => good));
  const [variance, noise] = (["variance", "noise"] as const).map(
    (kind) => sum(blocks.map((block) => block[kind] * block.good)) / samples,
  );
  if (noise > varianceAllowance(samples) * noiseVariance) return undefined;

  const points = blocks.map(({ timeS, centre, swing, radiansPerS, good }): TurningPoint => {
    // The Cramér–Rao bound on a sine's amplitude, and on its phase in the middle (Rife and Boorstyn 1974).
    const swingVariance = (2 * variance) / good;
    const u = Math.sqrt(swingVariance + (MODEL_ERROR * swing) ** 2 / stride);
    const halfPeriod = Math.PI / (radiansPerS * series.stepS);
    return {
      timeS,
      timeVarianceS2: swingVariance / (swing * radiansPerS) ** 2,
      value: centre + swing * (1 + roundingShare(halfPeriod, averagedOver)),
      u,
      smoothFitU: u,
      covariance: 0,
      usable: true,
      clipped: false,
    };
  });
  if (firstDisturbance(points) < points.length) return undefined;
  const centres = Float64Array.from(blocks, ({ centre }) => centre);
  return { points, stride, centres, residualVariance: variance };
}
