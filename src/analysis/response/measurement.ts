/** The two ways from a record to its resonances and lines: by hits, and under a shaker. */
import { formatNumber } from "../../core/number-text.ts";
import type { Warning } from "../../core/warning.ts";
import { flaggedStretches, MISSING, slice } from "../numerics/series.ts";
import { mean } from "../numerics/statistics.ts";
import { modesAmong, peakBins, resonancesOf, type Resonance } from "./fit/resonances.ts";
import { fitModel } from "./fit/search.ts";
import { hammerLines, scatterOfHits } from "./measure/hammer-lines.ts";
import { startsAtHits, sumHits } from "./measure/hammer.ts";
import type { PlacedHit } from "./measure/hits.ts";
import { clippedSamples, isSineClipped } from "./measure/overload.ts";
import type { Blows } from "./measure/pulses.ts";
import { MIN_SAMPLES, type Band, type DrivenRecord, type Lines } from "./measure/record.ts";
import { settles } from "./measure/settling.ts";
import { shakerLines, shakerSpectra } from "./measure/shaker.ts";
import type { Drive } from "./types.ts";

export interface Measurement {
  drive: Drive;
  /** What the force excited. */
  band: Band;
  /** Those that are modes, by rising frequency. */
  resonances: Resonance[];
  lines: Lines;
  /** The relative uncertainty that the force leaves in a mode's size. */
  gainU: (resonance: Resonance) => number;
  averages?: number;
  /** Of the exponential window, a sample. */
  windowDecay?: number;
  warnings: Warning[];
  problem?: string;
}

const within =
  ([low, high]: Band) =>
  (resonance: Resonance) =>
    resonance.natural.value >= low && resonance.natural.value <= high;

const common = (one: Band, other: Band): Band => [Math.max(one[0], other[0]), Math.min(one[1], other[1])];

/** A blow of fewer samples has much of its force between them, unless a filter spread it. */
const MIN_PULSE_SAMPLES = 3;

function hitWarnings(hits: PlacedHit[], { windowed }: Blows, stepS: number): Warning[] {
  const taken = hits.filter(({ hit }) => hit.taken);
  const rejected = hits.length - taken.length;
  const isCut = taken[0].start === 0 && Math.abs(windowed[0]) > 0.05 * taken[0].hit.peakForce;
  const isBrief = taken.some(({ hit }) => Math.round(hit.durationS / stepS) < MIN_PULSE_SAMPLES);
  return [
    rejected > 0 && {
      code: "hits-rejected",
      message: `${rejected} of the ${hits.length} hits ${rejected === 1 ? "was" : "were"} rejected, and left out.`,
    },
    isCut && {
      code: "blow-cut",
      message:
        "The recording starts during the blow, so the size of the response and any stiffness are in doubt. Record from before the hit.",
    },
    isBrief && {
      code: "blow-undersampled",
      message: `A blow lasts fewer than ${MIN_PULSE_SAMPLES} samples, so the size of the response and any stiffness are in doubt. Sample faster, or use a softer tip.`,
    },
  ].filter((warning) => warning !== false);
}

export function fromHits(record: DrivenRecord, blows: Blows, hits: PlacedHit[], wanted: Band): Measurement {
  const taken = hits.filter(({ hit }) => hit.taken);
  const summed = sumHits(record, blows, taken);
  const { spectra, length, forceVariance } = summed;
  const fit = fitModel(spectra);
  const modes = modesAmong(resonancesOf(spectra, fit, summed.varianceFactor))
    .filter(within(summed.band))
    .filter((resonance) => startsAtHits(summed, resonance));
  const band = common(summed.band, wanted);
  const lines = hammerLines(record, blows, taken, { length, band }, [
    fit.model,
    modes.map(({ index }) => index),
  ]);
  const gainU = (resonance: Resonance) => {
    const byNoise = Math.sqrt(
      forceVariance / 2 / mean(spectra.forcePower.subarray(...peakBins(spectra, resonance))),
    );
    const { size } = resonance.shares[0];
    return Math.hypot(byNoise, scatterOfHits(lines, resonance, Math.hypot(byNoise, size.u / size.value)));
  };
  return {
    ...{ drive: "hammer", band: summed.band, resonances: modes.filter(within(band)), lines, gainU },
    averages: taken.length,
    windowDecay: lines.windowDecay,
    warnings: hitWarnings(hits, blows, record.force.stepS),
  };
}

/** A straight line stands in well enough for so many lost samples. */
const MAX_BRIDGED = 2;

/** The motion goes on through a gap, so a transform cannot span it. */
function longestWhole(record: DrivenRecord): DrivenRecord {
  const { force, responses } = record;
  const gaps = [force, ...responses]
    .flatMap((sensor) => flaggedStretches(sensor, MISSING))
    .filter(({ start, end }) => end - start > MAX_BRIDGED)
    .sort((one, other) => one.start - other.start);
  let [from, best] = [0, { start: 0, end: 0 }];
  for (const { start, end } of [...gaps, { start: force.values.length, end: Infinity }]) {
    if (start - from > best.end - best.start) best = { start: from, end: start };
    from = Math.max(from, end);
  }
  if (gaps.length === 0 || best.end - best.start < MIN_SAMPLES) return record;
  const [part, ...parts] = [force, ...responses].map((one) => ({
    ...one,
    ...slice(one, best.start, best.end),
  }));
  return { force: part, responses: parts };
}

/** From a dwell, the mode that its start or stop set ringing is known if it lies within this factor. */
const DWELL_REACH = 2;

export function fromShaker(whole: DrivenRecord, wanted: Band): Measurement {
  const record = longestWhole(whole);
  const shaken = shakerSpectra(record);
  const { drive, band, spectra } = shaken;
  const fit = fitModel(spectra, spectra.tone && Number(settles(record, spectra.tone)));
  const reach: Band = drive === "dwell" ? [band[0] / DWELL_REACH, band[1] * DWELL_REACH] : band;
  const modes = modesAmong(resonancesOf(spectra, fit)).filter(within(common(reach, wanted)));
  const lines = shakerLines(
    { ...shaken, band: common(reach, wanted) },
    fit,
    Math.min(...modes.map(({ decay }) => decay)),
  );
  // Noise that passes through G may be the force sensor's, which makes G too small by this share, or a real force.
  const doubtedNoise = Math.max(0, fit.channels[0].noise.throughGain - spectra.forceNoise);
  const gainU = (resonance: Resonance) =>
    drive === "random"
      ? doubtedNoise / mean(spectra.forcePower.subarray(...peakBins(spectra, resonance)))
      : 0;

  // A random force may well have two levels, so only its known limits tell that it was clipped.
  const overloaded =
    drive === "random"
      ? [...record.responses, ...(record.force.clipAt ? [record.force] : [])].find(
          (sensor) => clippedSamples(sensor).length > 0,
        )
      : [...record.responses, record.force].find(isSineClipped);
  const { startS, stepS, values } = record.force;
  const stretch = [startS, startS + values.length * stepS].map((timeS) => formatNumber(timeS)).join(" to ");
  const message = `Only the longest stretch without a gap was used, from ${stretch} s.`;
  return {
    ...{ drive, band, resonances: modes, lines, gainU },
    warnings: record === whole ? [] : [{ code: "part-used", message }],
    problem: overloaded && `Overload: "${overloaded.name}" ran out of range. Drive it more gently.`,
  };
}
