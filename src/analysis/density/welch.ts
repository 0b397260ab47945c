// The power spectral density by averaged periodograms (Welch, IEEE Trans. Audio Electroacoust. 15, 1967), as
// scipy.signal.welch gives it by default: Hann's window, half overlap, and each segment less its mean.
import { lessMean } from "../numerics/fourier.ts";
import { sumOfSquares } from "../numerics/statistics.ts";
import { periodogram, taper } from "../spectrum.ts";

/** Evenly spaced samples with none missing, in stretches that no segment may cross. */
export interface Stretches {
  stepS: number;
  parts: Float64Array[];
}

export interface Average {
  /** The spacing of the lines, the first of which is at zero. */
  resolutionHz: number;
  /** One-sided, in the signal's unit squared per hertz. */
  density: Float64Array;
  segments: number;
  /** As many independent segments would average as well. */
  independent: number;
  /** The same for each line, and fewer where its power comes from only a part of the time. */
  independentAt: Float64Array;
  /** So many neighbouring lines vary as one: more than the window alone makes it where the signal comes in bursts. */
  linesPerIndependent: number;
  /** Consecutive segments averaged apart, each with its share of them. Their scatter shows how steady a figure is. */
  batches: { share: number; density: Float64Array }[];
}

/** The correlation between the powers of two half-overlapped Hann segments of noise: (1/6)² (Harris, Proc. IEEE 66, 1978). */
const OVERLAP_CORRELATION = 1 / 36;
/** Under Hann's window, a sum over lines of noise varies as if so many of them were one: mean(w⁴) / mean(w²)². */
export const LINES_PER_INDEPENDENT = 35 / 18;
const MAX_BATCHES = 24;

export const segmentsIn = (samples: number, size: number) =>
  Math.max(0, Math.floor((2 * samples) / size) - 1);

/** `size` is a power of two that fits in at least one stretch. */
export function welch({ stepS, parts }: Stretches, size: number): Average {
  const counts = parts.map(({ length }) => segmentsIn(length, size));
  const segments = counts.reduce((sum, count) => sum + count);
  const overlaps = segments - counts.filter(Boolean).length;
  const independent = segments / (1 + (2 * OVERLAP_CORRELATION * overlaps) / segments);
  const weights = taper(size);
  const scale = stepS / sumOfSquares(weights);
  const lines = () => new Float64Array(size / 2 + 1);
  const [density, squares] = [lines(), lines()];
  const sums = Array.from({ length: Math.min(segments, MAX_BATCHES) }, () => ({ count: 0, total: lines() }));

  let [segment, fourthPowers, squaredEnergies] = [0, 0, 0];
  parts.forEach((part, index) => {
    for (let start = 0; start < (counts[index] * size) / 2; start += size / 2) {
      const windowed = lessMean(part.subarray(start, start + size));
      const power = periodogram(windowed, weights, size);
      for (let i = 0; i < size; i++) fourthPowers += (windowed[i] * windowed[i]) ** 2;
      squaredEnergies += sumOfSquares(windowed) ** 2;
      const batch = sums[Math.floor((segment++ * sums.length) / segments)];
      batch.count++;
      for (let line = 0; line < power.length; line++) {
        const value = scale * power[line];
        batch.total[line] += value;
        density[line] += value / segments;
        squares[line] += value * value;
      }
    }
  });
  return {
    resolutionHz: 1 / (size * stepS),
    density,
    segments,
    independent,
    // For K segments of steady noise, (ΣP)² / ΣP² is about (K + 1) / 2. For power in one segment alone, it is 1.
    independentAt: density.map((mean, line) =>
      Math.min(independent, (2 * (segments * mean) ** 2) / squares[line] - 1 || 1),
    ),
    // The mean fourth power of normal noise is three times its variance squared.
    linesPerIndependent: Math.max(LINES_PER_INDEPENDENT, (size * fourthPowers) / (3 * squaredEnergies) || 0),
    batches: sums.map(({ count, total }) => ({
      share: count / segments,
      density: total.map((sum) => sum / count),
    })),
  };
}
