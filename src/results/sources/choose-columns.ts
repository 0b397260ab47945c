import { extent } from "../../analysis/numerics/statistics.ts";
import { amplitudeSpectrum } from "../../analysis/spectrum.ts";
import { phrase, setting } from "../../core/phrase.ts";
import { RigError } from "../../core/rig-error.ts";
import { metresPer, newtonsPer, rateOfMotion } from "../../core/units.ts";
import { isNamed } from "../../core/vocabulary.ts";
import { listColumns } from "../../formats/table/find-column.ts";
import { evenTimes, type Column } from "../../formats/table/table.ts";

/** Enough to show a tone, and quick on a long recording. */
const JUDGED_SAMPLES = 16_384;
/** How far above its neighbourhood in the spectrum a peak must stand. Noise alone reaches about 4. */
const TONE_PROMINENCE = 5;

export const isForce = ({ name, unit }: Column) =>
  unit ? newtonsPer(unit) !== undefined : isNamed("force", name);

export const isDisplacement = ({ name, unit }: Column) =>
  unit ? metresPer(unit) !== undefined : isNamed("displacement", name);

function varies({ values }: Column): boolean {
  const first = values.find((value) => !Number.isNaN(value));
  return values.some((value) => value !== first && !Number.isNaN(value));
}

/** The means of equal blocks, few enough to judge, so that a slow swing in a fast recording shows too. */
function thinned(values: Float64Array): Float64Array {
  const block = Math.ceil(values.length / JUDGED_SAMPLES);
  return Float64Array.from({ length: Math.floor(values.length / block) }, (_, i) => {
    let sum = 0;
    for (let row = i * block; row < (i + 1) * block; row++) sum += values[row];
    return sum / block;
  });
}

/** Where a decay is likeliest to start. */
function fromSharpestChange(values: Float64Array): Float64Array {
  let [sharpest, change] = [0, 0];
  for (let i = 1; i < values.length; i++) {
    const step = Math.abs(values[i] - values[i - 1]);
    if (step > change) [sharpest, change] = [i, step];
  }
  const start = Math.min(sharpest, Math.floor(0.9 * values.length));
  return values.subarray(start, start + JUDGED_SAMPLES);
}

const middleOf = (values: Float64Array) => values.slice().sort()[values.length >> 1];

interface Tone {
  /** In the column's unit. */
  amplitude: number;
  /** Over the noise floor, and so free of units. */
  clarity: number;
}

/** A drift or a step also rises far above the floor, but has no peak with valleys on both sides. */
function toneOf(values: Float64Array, window: "hann" | "decay"): Tone {
  const { amplitude, frequencyHz, peak } = amplitudeSpectrum(
    { timeS: evenTimes(values.length, 1), values },
    { window },
  );
  if (!peak) return { amplitude: 0, clarity: 0 };
  const bin = Math.round(peak.frequencyHz / frequencyHz[1]);
  const sides = [amplitude.subarray(bin >> 2, bin), amplitude.subarray(bin, 4 * bin + 8)];
  const neighbourhood = Math.max(...sides.map(middleOf));
  const weight = Math.min(1, peak.amplitude / neighbourhood / TONE_PROMINENCE) ** 8;
  const floor = Math.max(middleOf(amplitude), 1e-5 * peak.amplitude);
  return { amplitude: weight * peak.amplitude, clarity: (weight * peak.amplitude) / floor || 0 };
}

/** Mains hum or a drive swings as far in every part of a recording. */
function isSteady(values: Float64Array): boolean {
  const partLength = Math.ceil(values.length / 6);
  const swings = [0, 1, 2, 3, 4, 5].map((part) => {
    const [least, greatest] = extent(values.subarray(part * partLength, (part + 1) * partLength));
    return greatest - least;
  });
  return Math.min(...swings) > 0.9 * Math.max(...swings);
}

function strongestTone(column: Column): Tone {
  const { values } = column;
  const [overall, atBlow] = [toneOf(thinned(values), "hann"), toneOf(fromSharpestChange(values), "decay")];
  const tone = atBlow.clarity > overall.clarity ? atBlow : overall;
  // A magnitude or an energy swings at twice the frequency, and a fitted curve is no measurement.
  const weight = (isNamed("secondary", column.name) ? 1e-9 : 1) * (isSteady(values) ? 1e-4 : 1);
  return { amplitude: weight * tone.amplitude, clarity: weight * tone.clarity };
}

/** The column that vibrates: of those in one unit the strongest, and among units the clearest. */
export function chooseSignal(columns: Column[]): Column {
  const varying = columns.filter(varies);
  if (varying.length < 2) return varying.at(0) ?? columns[0];
  const tones = varying.map((column) => ({ column, ...strongestTone(column) }));
  const strongestOfUnit = tones.filter(
    ({ column: { unit }, amplitude }) =>
      unit === undefined || !tones.some((other) => other.column.unit === unit && other.amplitude > amplitude),
  );
  // Amplitudes of displacement are what the models speak of.
  const merit = ({ column, clarity }: (typeof tones)[number]) => clarity * (isDisplacement(column) ? 10 : 1);
  return strongestOfUnit.reduce((best, other) => (merit(other) > merit(best) ? other : best)).column;
}

/** The first column of a kind that changes at all. What was measured goes before what was commanded. */
export function firstOfKind(columns: Column[], isOfKind: (column: Column) => boolean): Column | undefined {
  const found = columns.filter((column) => isOfKind(column) && varies(column));
  return found.find(({ name }) => !isNamed("commanded", name)) ?? found.at(0);
}

/** The force and the motion of a file that holds both, by their units or names. */
export function forceAndMotion(columns: Column[], given: { signal?: Column; force?: Column }) {
  const unclaimed = columns.filter((column) => column !== given.signal);
  const force = given.force ?? drivingForce(unclaimed);
  const others = unclaimed.filter((column) => column !== force);
  const motion = given.signal ?? firstOfKind(others, isDisplacement) ?? firstOfKind(others, isMotion);
  return force && motion && { force, motion };
}

const isMotion = (column: Column) => isDisplacement(column) || rateOfMotion(column.unit) !== undefined;

const drivingForce = (columns: Column[]) =>
  firstOfKind(columns, isForce) ??
  firstOfKind(columns, ({ name }) => isNamed("force", name) || isNamed("exciter", name));

/** Displacement and force are told by their units or names. Swapped, they give a wrong number and no sign of it. */
export function chooseLoadPair(columns: Column[], given: { signal?: Column; force?: Column }) {
  const others = (taken?: Column) => columns.filter((column) => column !== taken);
  const lastLeft = (taken?: Column) => (taken && others(taken).length === 1 ? others(taken)[0] : undefined);
  const byName = (kind: "force" | "displacement") => (column: Column) => isNamed(kind, column.name);
  const namedForce =
    given.force ??
    firstOfKind(others(given.signal), isForce) ??
    firstOfKind(others(given.signal), byName("force"));
  const signal =
    given.signal ??
    firstOfKind(others(namedForce), isDisplacement) ??
    firstOfKind(others(namedForce), byName("displacement")) ??
    lastLeft(namedForce);
  const force = namedForce ?? lastLeft(signal);
  if (signal && force) return { signal, force };
  throw new RigError(
    "ambiguous-column",
    columns.length < 2
      ? "Stiffness needs a column of displacement and one of force, and it has only one. Check the file."
      : phrase`It does not say which columns hold displacement and force. Give ${setting("signal")} and ${setting("force")} from ${listColumns(columns)}.`,
  );
}

/** A force, and the signals that were named or else every motion. A shaker or a hammer may be named as such. */
export function chooseMotions(columns: Column[], signals: Column[] | undefined, given?: Column) {
  const unclaimed = columns.filter((column) => !signals?.includes(column));
  const rest = signals ? unclaimed : unclaimed.filter((column) => !isMotion(column));
  const force = given ?? drivingForce(unclaimed) ?? (rest.length === 1 ? rest[0] : undefined);
  const others = unclaimed.filter((column) => column !== force && varies(column));
  const motions = others.filter((column) => isMotion(column) && !isNamed("commanded", column.name));
  const [signal, ...moreSignals] = signals ?? (others.length === 1 ? others : motions);
  if (signal && force) return { signal, moreSignals, force };
  throw new RigError(
    "ambiguous-column",
    phrase`It does not say which columns hold the force and the motion. Give ${setting("force")} and ${setting("signal")} from ${listColumns(columns)}.`,
  );
}
