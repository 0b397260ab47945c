import type { Axis } from "../chart.ts";

export type Extent = [least: number, greatest: number];

export interface Tick {
  value: number;
  /** Empty for a grid line with no number. */
  label: string;
}

/** The room left between the data and the frame, as a share of the data's range. */
const PADDING = 0.04;

/** Beyond any measurement, and far enough inside the range of doubles that no scale overflows. */
const HUGE = 1e100;

/** A NaN reaches the page as null, which would compare as 0. */
export function isDrawable(value: number, { log }: Axis): boolean {
  return Number.isFinite(value) && value < HUGE && value > (log ? 1 / HUGE : -HUGE);
}

const toLinear = (value: number, { log }: Axis) => (log ? Math.log10(value) : value);
const fromLinear = (value: number, { log }: Axis) => (log ? 10 ** value : value);

/** The range that an axis shows: its own limits where it has them, and otherwise the values with some room. */
export function extentOf(axis: Axis, values: number[]): Extent {
  if (axis.categories) return [-0.5, Math.max(1, axis.categories.length) - 0.5];
  const [min, max] = [axis.min, axis.max].map((limit) =>
    limit !== undefined && isDrawable(limit, axis) ? toLinear(limit, axis) : undefined,
  );
  const shown = values.filter((value) => isDrawable(value, axis)).map((value) => toLinear(value, axis));
  const least = min ?? shown.reduce((a, b) => Math.min(a, b), max ?? shown[0] ?? 0);
  const greatest = max ?? shown.reduce((a, b) => Math.max(a, b), least);

  const isFlat = greatest - least <= Math.abs(least) * 1e-9 + 1 / HUGE;
  if (isFlat) {
    const half = axis.log || Math.abs(least) < 1 / HUGE ? 0.5 : Math.abs(least) * 0.1;
    return [fromLinear(min ?? least - half, axis), fromLinear(least + half, axis)];
  }
  const room = (greatest - least) * PADDING;
  const startsAtZero = !axis.log && least === 0;
  return [
    fromLinear(min ?? (startsAtZero ? 0 : least - room), axis),
    fromLinear(max ?? greatest + room, axis),
  ];
}

/** Maps the extent on to the pixels from `start` to `end`. */
export function scaleOf(axis: Axis, extent: Extent, start: number, end: number): (value: number) => number {
  const [low, high] = extent.map((value) => toLinear(value, axis));
  return (value) => start + ((toLinear(value, axis) - low) / (high - low)) * (end - start);
}

/** The step of 1, 2 or 5 times a power of ten that gives about `count` ticks. */
function niceStep(range: number, count: number): number {
  const rough = range / count;
  const power = 10 ** Math.floor(Math.log10(rough));
  return power * ([1, 2, 5].find((factor) => rough / power < factor * 1.5) ?? 10);
}

const withMinus = (label: string) => label.replace(/^-/, "−");

function powerOfTenLabel(value: number): string {
  if (value === 0) return "0";
  const [mantissa, exponent] = Number(value.toPrecision(12)).toExponential().split("e");
  const raised = exponent.replace("+", "").replace(/./g, (sign) => "⁰¹²³⁴⁵⁶⁷⁸⁹"[Number(sign)] ?? "⁻");
  return withMinus(mantissa === "1" ? `10${raised}` : `${mantissa}·10${raised}`);
}

const needsPowers = (size: number) => size >= 1e6 || size < 1e-4;

function linearTicks([low, high]: Extent, count: number): Tick[] {
  const step = niceStep(high - low, count);
  const first = Math.ceil(low / step - 1e-9);
  const length = Math.floor(high / step + 1e-9) - first + 1;
  const decimals = Math.max(0, -Math.floor(Math.log10(step) + 1e-9));
  const inPowers = needsPowers(Math.max(Math.abs(low), Math.abs(high)));
  return Array.from({ length }, (_, index) => {
    const value = (first + index) * step;
    return { value, label: inPowers ? powerOfTenLabel(value) : withMinus(value.toFixed(decimals)) };
  });
}

function logTicks([low, high]: Extent, count: number): Tick[] {
  const decades = Math.log10(high) - Math.log10(low);
  if (decades < 0.9) return linearTicks([low, high], count);
  const drawn = decades > 4 ? [1] : [1, 2, 3, 4, 5, 6, 7, 8, 9];
  const labelled = decades * 3 <= Math.max(count * 1.5, 6) ? [1, 2, 5] : [1];
  const stride = decades > 4 ? Math.ceil(decades / count) : 1;
  const inPowers = needsPowers(low) || needsPowers(high);
  const ticks: Tick[] = [];
  for (let power = Math.floor(Math.log10(low)); power <= Math.log10(high); power += stride) {
    for (const factor of drawn) {
      const value = Number(`${factor}e${power}`);
      const label = inPowers ? powerOfTenLabel(value) : String(value);
      ticks.push({ value, label: labelled.includes(factor) ? label : "" });
    }
  }
  return ticks.filter(({ value }) => value >= low * (1 - 1e-9) && value <= high * (1 + 1e-9));
}

/** About `count` ticks at round values. */
export function ticksOf(axis: Axis, extent: Extent, count: number): Tick[] {
  if (axis.categories) return axis.categories.map((label, value) => ({ value, label }));
  return (axis.log ? logTicks : linearTicks)(extent, Math.max(4, count));
}
