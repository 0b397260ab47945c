import { fitLinear } from "../../numerics/least-squares.ts";
import { flaggedStretches, GOOD, MISSING, type Series } from "../../numerics/series.ts";

/** A straight line serves across a shorter gap. Across a longer one, a tone that is 1 % off slips a third of a cycle. */
const [MIN_GAP_CYCLES, MAX_GAP_CYCLES] = [1 / 12, 30];
/** Twice the unknowns of a sine on a level. */
const MIN_FITTED_SAMPLES = 6;

/** The steady sine that fits the good samples from `start` to `end`, as a function of the index. */
function sineThrough({ values, flags }: Series, start: number, end: number, radiansPerSample: number) {
  const indices: number[] = [];
  for (let i = Math.max(0, start); i < Math.min(end, values.length); i++)
    if (flags[i] === GOOD) indices.push(i);
  if (indices.length < (end - start) / 2) return undefined;
  const terms = [
    () => 1,
    (i: number) => Math.cos(radiansPerSample * i),
    (i: number) => Math.sin(radiansPerSample * i),
  ];
  const fit = fitLinear(
    terms.map((term) => indices.map(term)),
    indices.map((i) => values[i]),
  );
  return (
    fit && ((i: number) => terms.reduce((total, term, which) => total + fit.parameters[which] * term(i), 0))
  );
}

/**
 * Carries the vibration across each gap, so that the swings can be counted through it and its far side is not
 * taken for a new pluck. The samples stay flagged.
 */
export function withGapsBridged(series: Series, toneHz: number): Series {
  if (!series.flags.includes(MISSING)) return series;
  const values = series.values.slice();
  const perCycle = 1 / (toneHz * series.stepS);
  const reach = Math.ceil(Math.max(perCycle, MIN_FITTED_SAMPLES));
  for (const { start, end } of flaggedStretches(series, MISSING)) {
    if (end - start < MIN_GAP_CYCLES * perCycle || end - start > MAX_GAP_CYCLES * perCycle) continue;
    const before = sineThrough(series, start - reach, start, (2 * Math.PI) / perCycle);
    const after = sineThrough(series, end, end + reach, (2 * Math.PI) / perCycle);
    if (!before || !after) continue;
    for (let i = start; i < end; i++) {
      const share = (i - start + 1) / (end - start + 1);
      values[i] = (1 - share) * before(i) + share * after(i);
    }
  }
  return { ...series, values };
}
