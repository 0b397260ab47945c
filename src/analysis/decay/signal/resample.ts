import { clamp, extent, mean } from "../../numerics/statistics.ts";
import { GOOD, slice, type Series } from "../../numerics/series.ts";

const SINC_REACH = 6;
/** A mean is flagged if more than this share of its samples are. */
const MAX_FLAGGED_SHARE = 0.25;

export function samplesPerCycle({ stepS }: Series, frequencyHz: number): number {
  return 1 / (frequencyHz * stepS);
}

/** The means of `factor` samples at a time. A mean keeps a decay's frequency and damping, and white noise white. */
export function averaged(series: Series, factor: number): Series {
  if (factor <= 1) return series;
  const values = new Float64Array(Math.floor(series.values.length / factor));
  const flags = new Uint8Array(values.length);
  for (let block = 0; block < values.length; block++) {
    let total = 0;
    let flagged = 0;
    let flag = GOOD;
    for (let i = block * factor; i < (block + 1) * factor; i++) {
      total += series.values[i];
      if (series.flags[i] === GOOD) continue;
      flagged++;
      flag = series.flags[i];
    }
    values[block] = total / factor;
    if (flagged > MAX_FLAGGED_SHARE * factor) flags[block] = flag;
  }
  const startS = series.startS + ((factor - 1) / 2) * series.stepS;
  return { startS, stepS: series.stepS * factor, values, flags };
}

/** The running mean over an odd `width`, narrower at the ends. */
export function smoothed(values: Float64Array, width: number): Float64Array {
  if (width < 3) return values;
  const totals = new Float64Array(values.length + 1);
  for (let i = 0; i < values.length; i++) totals[i + 1] = totals[i] + (values[i] - values[0]);
  const result = new Float64Array(values.length);
  for (let i = 0; i < values.length; i++) {
    const reach = Math.min(width >> 1, i, values.length - 1 - i);
    result[i] = values[0] + (totals[i + reach + 1] - totals[i - reach]) / (2 * reach + 1);
  }
  return result;
}

function lanczosTaps(fraction: number): number[] {
  const sinc = (x: number) => (x === 0 ? 1 : Math.sin(Math.PI * x) / (Math.PI * x));
  const taps = Array.from({ length: 2 * SINC_REACH }, (_, tap) => {
    const distance = tap + 1 - SINC_REACH - fraction;
    return sinc(distance) * sinc(distance / SINC_REACH);
  });
  return taps.map((tap) => tap / (taps.length * mean(taps)));
}

/** Lanczos interpolation (Duchon 1979) to `factor` times the rate, for a tone with only a few samples a cycle. */
export function interpolated(series: Series, factor: number): Series {
  const source = series.values;
  const values = new Float64Array(Math.max(0, (source.length - 1) * factor + 1));
  const flags = new Uint8Array(values.length);
  for (let phase = 0; phase < factor; phase++) {
    const taps = lanczosTaps(phase / factor);
    for (let from = 0, to = phase; to < values.length; from++, to += factor) {
      let value = 0;
      for (let tap = 0; tap < taps.length; tap++)
        value += taps[tap] * source[clamp(from + 1 + tap - SINC_REACH, 0, source.length - 1)];
      values[to] = value;
      flags[to] = series.flags[from] || (phase > 0 ? series.flags[from + 1] : GOOD);
    }
  }
  return { startS: series.startS, stepS: series.stepS / factor, values, flags };
}

/** Averages down to no fewer than `perCycle` samples in a cycle of the tone. */
export function thinned(series: Series, toneHz: number, perCycle: number): Series {
  return averaged(series, Math.floor(1 / (toneHz * series.stepS * perCycle)));
}

/**
 * As `averaged`, for one decay. The blocks are counted from the later of its two extremes, which lies in the free
 * motion, so they hold the same samples however much came before.
 */
export function averagedInStep(series: Series, factor: number, toneHz: number): Series {
  if (factor <= 1) return series;
  const anchor = Math.max(...extent(series.values).map((value) => series.values.indexOf(value)));
  // With no lead-in, the first samples are too precious to drop.
  return averaged(anchor > samplesPerCycle(series, toneHz) ? slice(series, anchor % factor) : series, factor);
}
