import type { Channel, Recording } from "../../core/recording.ts";
import { metresPer, newtonsPer, rateOfMotion } from "../../core/units.ts";
import { SIMULATED_MARK } from "../text/headings.ts";
import { likeBatches, type Batches } from "./samples.ts";

const DELIMITER = "    -1\n";
const DOUBLE_PRECISION = { real: 4, complex: 6 };
const DATA_TYPES = {
  general: 1,
  displacement: 8,
  velocity: 11,
  acceleration: 12,
  force: 13,
  time: 17,
  frequency: 18,
};
const FUNCTION_TYPES = { "frequency response": 4, coherence: 6 };
/** Times this near to an even grid, as a share of its step, are written as that grid. */
const EVEN_TOLERANCE = 0.01;

type Quantity = Pick<Channel, "name" | "unit">;

export interface UffFunction {
  /** From 1. */
  number: number;
  title: string;
  source: string;
  simulated: boolean;
  x: Quantity;
  y: Quantity;
  /** What `y` is divided by. It is at node 1. */
  per?: Quantity;
  kind?: keyof typeof FUNCTION_TYPES;
  /** By default, `number`. */
  node?: number;
  isComplex?: boolean;
  count: number;
  /** Absent where each point has its own abscissa. */
  even?: { start: number; step: number };
}

const integer = (value: number, width: number) => String(value).padStart(width);
const words = (text: string | undefined, width: number) =>
  (text?.replace(/\p{Cc}/gu, " ").slice(0, width) || "NONE").padEnd(width);

function exponential(value: number, decimals: number): string {
  if (!Number.isFinite(value)) return "NaN";
  return value
    .toExponential(decimals)
    .replace(/e([+-])(\d+)/, (_, sign: string, power: string) => `E${sign}${power.padStart(2, "0")}`);
}

/** An E13.5 field. It is read as well in fixed notation, in which eight hours still resolve a microsecond. */
function abscissa(value: number): string {
  const wholeDigits = Math.trunc(value).toString().length + (value < 0 ? 1 : 0);
  const fitsFixed = value === 0 || (Math.abs(value) >= 1e-3 && wholeDigits <= 8);
  return (fitsFixed ? value.toFixed(11 - wholeDigits) : exponential(value, value < 0 ? 5 : 6)).padStart(13);
}

const ordinate = (value: number) => exponential(value, 12).padStart(20);

/** Outside a frequency response "g" may be grams, so a rate of motion is named only in one. */
function dataTypeOf(unit: string | undefined, isResponse: boolean): keyof typeof DATA_TYPES {
  if (unit === "s") return "time";
  if (metresPer(unit)) return "displacement";
  if (newtonsPer(unit)) return "force";
  if (!isResponse) return "general";
  if (unit === "Hz") return "frequency";
  return (["general", "velocity", "acceleration"] as const)[rateOfMotion(unit)?.integrations ?? 0];
}

function axisRecord(quantity: Quantity | undefined, isResponse: boolean): string {
  const unit = quantity?.unit;
  const kind = dataTypeOf(unit, isResponse);
  const exponents = [
    ["displacement", "velocity", "acceleration"].includes(kind) ? 1 : 0,
    kind === "force" ? 1 : 0,
    0,
  ].map((power) => integer(power, 5));
  // The format is ASCII, and counts its columns in bytes.
  const label = /^[ -~]*$/.test(quantity?.name ?? "") ? quantity?.name : kind;
  return `${integer(quantity ? DATA_TYPES[kind] : 0, 10)}${exponents.join("")} ${words(label, 20)} ${words(unit?.replace(/[µμ]/, "u").replace("²", "2"), 20)}`;
}

function datasetHeader(description: UffFunction): string {
  const {
    number,
    title,
    source,
    simulated,
    x,
    y,
    per,
    kind,
    node = number,
    isComplex,
    count,
    even,
  } = description;
  const type = kind ? FUNCTION_TYPES[kind] : Number(x.unit === "s");
  const point = (node: number) => ` ${words("", 10)}${integer(node, 10)}${integer(0, 4)}`;
  const records = [
    "    58",
    ...[title, `${simulated ? `${SIMULATED_MARK} ` : ""}${source}`, "", "Written by rigscope", ""].map(
      (text) => words(text, 80).trimEnd(),
    ),
    `${integer(type, 5)}${integer(number, 10)}${integer(0, 5)}${integer(0, 10)}${point(node)}${point(kind ? 1 : 0)}`,
    [DOUBLE_PRECISION[isComplex ? "complex" : "real"], count, even ? 1 : 0]
      .map((value) => integer(value, 10))
      .join("") + [even?.start ?? 0, even?.step ?? 0, 0].map(abscissa).join(""),
    ...[x, y, per, undefined].map((quantity) => axisRecord(quantity, kind !== undefined)),
  ];
  return `${DELIMITER}${records.join("\n")}\n`;
}

type Points = [x: ArrayLike<number>, y: ArrayLike<number>, imaginary?: ArrayLike<number>];

/** One dataset 58 in double precision, from its points in any number of stretches. */
export async function* uffDataset(
  description: UffFunction,
  stretches: AsyncIterable<Points> | Iterable<Points>,
): AsyncIterable<string> {
  const { even, count, isComplex } = description;
  const pointsALine = (even ? 4 : 2) / (isComplex ? 2 : 1);
  let part = datasetHeader(description);
  let written = 0;
  for await (const [x, y, imaginary] of stretches) {
    // A session that is still being recorded grows between the passes.
    for (let i = 0; i < y.length && written < count; i++) {
      part += (even ? "" : abscissa(x[i])) + ordinate(y[i]) + (imaginary ? ordinate(imaginary[i]) : "");
      if (++written % pointsALine === 0 || written === count) part += "\n";
      if (part.length < 32_768) continue;
      yield part;
      part = "";
    }
  }
  yield part + DELIMITER;
}

/** Counts the samples, and narrows down the steps that would put every one of them on an even grid. */
async function survey(batches: Batches) {
  let first: Recording | undefined;
  let [count, lastS, toleranceS, leastStep, greatestStep] = [0, 0, 0, 0, Infinity];
  for await (const batch of likeBatches(batches)) {
    first ??= batch;
    for (const timeS of batch.timeS) {
      lastS = timeS - first.timeS[0];
      if (count === 1) toleranceS = EVEN_TOLERANCE * lastS;
      if (count > 0) leastStep = Math.max(leastStep, (lastS - toleranceS) / count);
      if (count > 0) greatestStep = Math.min(greatestStep, (lastS + toleranceS) / count);
      count++;
    }
  }
  const step = Number(abscissa(lastS / (count - 1)));
  const isEven = step > 0 && step >= leastStep && step <= greatestStep;
  return { first, count, even: isEven && first ? { start: first.timeS[0], step } : undefined };
}

/**
 * One time history a channel. The format wants each whole and counted, so `read` is called once to count and once
 * a channel. With a gap, every sample is written with its time.
 */
export async function* samplesUff(read: () => Batches, source: string): AsyncIterable<string> {
  const { first, count, even } = await survey(read());
  if (!first) return;
  for (const [index, y] of first.channels.entries()) {
    const stretches = async function* (): AsyncIterable<[Float64Array, Float64Array]> {
      for await (const { timeS, channels } of likeBatches(read())) yield [timeS, channels[index].values];
    };
    const x = { name: "Time", unit: "s" };
    yield* uffDataset(
      { number: index + 1, title: y.name, source, simulated: first.simulated, x, y, count, even },
      stretches(),
    );
  }
}
