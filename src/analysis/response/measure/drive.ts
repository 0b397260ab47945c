/** Tells a shaker's drives apart, and finds the band that each excited. */
import { extent, mean, median, quantile, standardDeviation } from "../../numerics/statistics.ts";
import type { Drive } from "./types.ts";
import type { Band } from "./record.ts";

/** A sine's period changes by less than this share from one cycle to the next. A random force's changes by about half. */
const MAX_PERIOD_CHANGE = 0.06;
const MIN_CYCLES = 6;
/** A dwell's frequency stays within this share. */
const DWELL_RANGE = 0.01;
/** A sweep's frequency keeps changing. A stepped sine's changes by less than `change` of its mean, for `share` of the time. */
const STEPPED = { change: 0.15, share: 0.22 };
/** Noise turns a frequency back by less than this share of its range. */
const MAX_TURN_BACK = 0.02;
const MIN_WINDOWS = 12;
/** The band's ends are read from so many cycles, where there are enough: one cycle's length is noisy. */
const END_CYCLES = 6;
/** A random force excites where its power is within 20 dB of the greatest, or its power an octave within 13 dB. */
const EXCITED = { power: 0.01, perOctave: 0.05 };
const SMOOTHING = { blocks: 256, minBins: 8 };

/** The lengths of the cycles between upward crossings of zero, in samples. */
function periodsOf(values: Float64Array): number[] {
  const threshold = standardDeviation(values) / 4;
  const periods: number[] = [];
  for (let i = 1, isLow = false, crossing = NaN, last = NaN; i < values.length; i++) {
    if (values[i - 1] <= 0 && values[i] > 0) crossing = i - values[i] / (values[i] - values[i - 1]);
    if (values[i] < -threshold) isLow = true;
    if (!isLow || values[i] <= threshold) continue;
    if (crossing > last) periods.push(crossing - last);
    [isLow, last] = [false, crossing];
  }
  return periods;
}

const changesOf = (values: number[]) => values.slice(1).map((value, i) => Math.abs(value - values[i]));

/** The frequency over each run of so many cycles. */
const frequenciesOver = (periods: number[], cycles: number) =>
  Array.from(
    { length: Math.floor(periods.length / cycles) },
    (_, i) => (2 * Math.PI) / mean(periods.slice(i * cycles, (i + 1) * cycles)),
  );

/** Noise hides the steps over few cycles, and many cycles span them, so each length is tried. */
function isStepped(periods: number[]): boolean {
  for (let cycles = Math.ceil(periods.length / 2000); periods.length / cycles >= MIN_WINDOWS; cycles *= 2) {
    const frequencies = frequenciesOver(periods, cycles);
    const range = quantile(frequencies, 0.95) - quantile(frequencies, 0.05);
    const still = changesOf(frequencies).filter(
      (change) => change < (STEPPED.change * range) / frequencies.length,
    );
    if (still.length > STEPPED.share * frequencies.length + Math.sqrt(frequencies.length)) return true;
  }
  return false;
}

/** For a force about its mean. Undefined where it is no sine. */
export function sineDrive(
  values: Float64Array,
): { drive: Drive; band: Band; isOneWay?: boolean } | undefined {
  const periods = periodsOf(values);
  const changes = changesOf(periods.map(Math.log));
  if (periods.length < MIN_CYCLES || median(changes) > MAX_PERIOD_CHANGE) return undefined;
  // A pause, or the jump at a step, gives a period like neither of its neighbours.
  const sound = periods.filter(
    (_, i) => Math.min(changes[i - 1] ?? 1, changes[i] ?? 1) < 8 * MAX_PERIOD_CHANGE,
  );
  const course = frequenciesOver(sound, Math.ceil(sound.length / MIN_WINDOWS));
  const usual = median(course);
  if (quantile(course, 0.9) - quantile(course, 0.1) < DWELL_RANGE * usual)
    return { drive: "dwell", band: [usual, usual] };
  const cycles = Math.min(END_CYCLES, Math.ceil(sound.length / 100));
  const [low, high] = [Math.min(cycles, 2), cycles].map(
    (count, end) => extent(frequenciesOver(sound, count))[end],
  );
  const turns = course.slice(1).map((frequency, i) => (frequency - course[i]) / (high - low));
  const isOneWay = [1, -1].some((way) => turns.every((turn) => way * turn > -MAX_TURN_BACK));
  return {
    drive: isStepped(sound) ? "stepped sine" : "sweep",
    band: [low, Math.min(high, Math.PI)],
    isOneWay,
  };
}

/** One pass of a sweep has a smooth spectrum. Steps leave `share` of their bins below `depth` of the power around them. */
const VALLEYS = { share: 0.05, depth: 0.35, parts: 10 };

/** Shows the steps that noise hides from the periods. A sweep that comes back has valleys too. */
export function hasValleys(power: Float64Array): boolean {
  const size = Math.floor(power.length / VALLEYS.parts);
  let low = 0;
  // The band's two ends fall away under any drive.
  for (let part = 1; part < VALLEYS.parts - 1; part++) {
    const bins = power.subarray(part * size, (part + 1) * size);
    const limit = VALLEYS.depth * mean(bins);
    for (const value of bins) if (value < limit) low++;
  }
  return low > VALLEYS.share * size * (VALLEYS.parts - 2);
}

/** The mean power in each of some blocks of bins, from bin 1 on. */
export function blockPowers(power: Float64Array): { size: number; means: number[] } {
  const size = Math.max(SMOOTHING.minBins, Math.floor(power.length / SMOOTHING.blocks));
  const count = Math.floor((power.length - 1) / size);
  return {
    size,
    means: Array.from({ length: count }, (_, i) => mean(power.subarray(1 + i * size, 1 + (i + 1) * size))),
  };
}

export function randomBand(power: Float64Array, binWidth: number): Band {
  const { size, means } = blockPowers(power);
  const perOctave = means.map((value, block) => value * (block + 0.5));
  const [top, topPerOctave] = [Math.max(...means), Math.max(...perOctave)];
  const excited = means.map(
    (value, i) => value >= EXCITED.power * top || perOctave[i] >= EXCITED.perOctave * topPerOctave,
  );
  const edge = (block: number) => (1 + block * size) * binWidth;
  return [edge(excited.indexOf(true)), edge(excited.lastIndexOf(true) + 1) - binWidth];
}
