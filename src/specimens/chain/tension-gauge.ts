import type { Decay } from "../../analysis/decay/types.ts";
import { median, robustDeviation } from "../../analysis/numerics/statistics.ts";
import { widened, type Measured } from "../../core/measured.ts";
import { indexAtTime } from "../../core/recording.ts";

/** The tension in N beside the displacement, over one decay and the rest that follows it. */
export interface GaugedSwings {
  timeS: Float64Array;
  displacement: Float64Array;
  tensionN: Float64Array;
  /** Of the gauge's calibration. */
  relativeU: number;
  /** The decay's amplitudes are those of full cycles. */
  hasFullCycles?: boolean;
}

export interface GaugeReading {
  staticTensionN: Measured;
  /** Absent where the tension does not follow the swings. */
  swings?: {
    peakTensionN: Measured;
    /** Fₐ at an amplitude in the displacement's unit. */
    dynamicLoadN: (amplitude: number) => number;
  };
}

/** Within this share of the largest swing from the centre, the span is all but straight. */
const NEARLY_STRAIGHT = 0.15;
/** Samples this share of a half cycle from a turning point are within 5 % of its amplitude. */
const NEAR_TURN = 0.1;
/** The standard error of a median, over that of a mean. */
const MEDIAN_INEFFICIENCY = 1.253;
/** A gauge that follows the chain rises by at least this many times its noise. */
const MIN_RISE_OVER_NOISE = 5;

interface Sample {
  /** The square of the displacement from the centre, to which the stretch is proportional. */
  squared: number;
  tensionN: number;
}

function samplesBetween(swings: GaugedSwings, centre: number, start: number, end: number): Sample[] {
  const samples: Sample[] = [];
  for (let index = Math.max(0, start); index < Math.min(end, swings.timeS.length); index++) {
    const sample = { squared: (swings.displacement[index] - centre) ** 2, tensionN: swings.tensionN[index] };
    if (Number.isFinite(sample.squared + sample.tensionN)) samples.push(sample);
  }
  return samples;
}

/** The samples around each turning point that has any. */
function turnsOf(swings: GaugedSwings, { turningPoints, centre, frequencyHz }: Decay) {
  const nearS = NEAR_TURN / (2 * frequencyHz.value);
  return turningPoints
    .map(({ timeS, value }) => {
      const start = indexAtTime(swings.timeS, timeS - nearS);
      const end = Math.max(start + 1, indexAtTime(swings.timeS, timeS + nearS));
      const samples = samplesBetween(swings, centre, start, end).filter(({ squared }) => squared > 0);
      return { amplitude: Math.abs(value - centre), samples };
    })
    .filter(({ samples }) => samples.length > 0);
}

/** c in T = F₀ + c·y². A median, so that a spike from the amplifier does not count. */
function stretchOf(samples: Sample[], staticTensionN: number): number {
  return median(samples.map(({ squared, tensionN }) => (tensionN - staticTensionN) / squared));
}

interface Stretch {
  amplitude: number;
  stretch: number;
}

const riseAt = ({ amplitude, stretch }: Stretch) => stretch * amplitude ** 2;
const largestFirst = (first: { amplitude: number }, second: { amplitude: number }) =>
  second.amplitude - first.amplitude;

/** A span that sags is stretched more by a swing down than by one up, so each is taken together with the next. */
function overBothSides(turns: Stretch[]): Stretch[] {
  if (turns.length < 2) return turns;
  return turns.slice(1).map((turn, k) => {
    const amplitude = (turns[k].amplitude + turn.amplitude) / 2;
    return { amplitude, stretch: (riseAt(turns[k]) + riseAt(turn)) / 2 / amplitude ** 2 };
  });
}

/** c at any amplitude, from its values at the turning points. It is not constant in a real chain. */
function stretchAt(turns: Stretch[], amplitude: number): number {
  const index = turns.findIndex((turn) => turn.amplitude < amplitude);
  if (index <= 0) return turns[index === 0 ? 0 : turns.length - 1].stretch;
  const [above, below] = [turns[index - 1], turns[index]];
  const share = (amplitude - below.amplitude) / (above.amplitude - below.amplitude);
  return below.stretch + share * (above.stretch - below.stretch);
}

/**
 * F₀ and Fₐ from a gauge in the chain. F₀ is the tension with the span straight, which is not the tension at rest:
 * the chain sticks off centre, a little stretched.
 */
export function readGauge(swings: GaugedSwings, decay: Decay): GaugeReading | undefined {
  const turns = turnsOf(swings, decay);
  if (turns.length === 0) return undefined;
  const [largest] = turns.toSorted(largestFirst);
  const straight = samplesBetween(
    swings,
    decay.centre,
    indexAtTime(swings.timeS, decay.startS),
    Infinity,
  ).filter(({ squared }) => squared <= (NEARLY_STRAIGHT * largest.amplitude) ** 2);
  if (straight.length === 0) return undefined;

  const roughStretch = stretchOf(largest.samples, median(straight.map(({ tensionN }) => tensionN)));
  const unstretchedN = straight.map(({ squared, tensionN }) => tensionN - roughStretch * squared);
  const noiseN = robustDeviation(unstretchedN);
  const staticN = median(unstretchedN);
  const calibrated = (value: number, sampleCount: number) =>
    widened({ value, u: (MEDIAN_INEFFICIENCY * noiseN) / Math.sqrt(sampleCount) }, swings.relativeU);
  const staticTensionN = calibrated(staticN, straight.length);

  const atTurns = turns.map(({ amplitude, samples }) => ({
    amplitude,
    stretch: stretchOf(samples, staticN),
  }));
  const stretches = (swings.hasFullCycles ? overBothSides(atTurns) : atTurns).toSorted(largestFirst);
  const dynamicLoadN = (amplitude: number) => Math.max(0, stretchAt(stretches, amplitude) * amplitude ** 2);
  const riseN = Math.max(
    ...(swings.hasFullCycles ? atTurns : atTurns.toSorted(largestFirst).slice(0, 1)).map(riseAt),
  );
  if (!(riseN > MIN_RISE_OVER_NOISE * noiseN)) return { staticTensionN };
  return {
    staticTensionN,
    swings: { peakTensionN: calibrated(staticN + riseN, largest.samples.length), dynamicLoadN },
  };
}
