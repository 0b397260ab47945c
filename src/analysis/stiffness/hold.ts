import type { Measured } from "../../core/measured.ts";
import { formatNumber } from "../../core/number-text.ts";
import type { Warning } from "../../core/warning.ts";
import { fitLine } from "../numerics/least-squares.ts";
import { extent, mean, median } from "../numerics/statistics.ts";
import { outlineOf, type LoadRecord, type Noise } from "./load-record.ts";
import { settlingOf, type Settling } from "./settling.ts";
import { blockMeans, rangeOf } from "./smoothing.ts";
import type { HoldFigures } from "./types.ts";

/** The held level is the median of this top share of the range, so that an overshoot does not set it. */
const TOP_SHARE = 0.1;
/** A channel is held while it keeps within this band of that level, for this share of the samples. */
const BAND = { shareOfRange: 0.01, noises: 3, minShareInside: 0.9 };
/** A hold fills this share of the time spent within four such bands. The top of a sine fills half. */
const MIN_FLATNESS = 0.75;
const MIN_SAMPLES = 25;
/** It has arrived once it is within its noise of the level, or within this share of its range. */
const ARRIVED_SHARE = 0.0005;
/**
 * A channel that goes on at more than this share of its pace in the ramp is being driven: the specimen slides or yields.
 * Yielding at the top of a sine is slow too, but takes less time than the ramp.
 */
const MAX_PACE = { inLongHold: 0.5, inShortHold: 0.2 };
/** A change counts if it is this many times its uncertainty, and this share of the range. */
const MIN_CHANGE = { sigmas: 4, shareOfRange: 0.0005 };
const CURVE_POINTS = 100;

const NO_RAMP: Warning = {
  code: "no-ramp",
  message:
    "The samples do not follow the load coming on, so they give no stiffness. Record a slower ramp for that.",
};

export interface Hold {
  /** The row at which the ramp ends. */
  arrival: number;
  /** The mean force, if that is what was held. */
  heldForce?: Measured;
  figures: HoldFigures;
  warnings: Warning[];
}

/**
 * The rows at which a channel is halfway up to a flat top, arrives, and is last surely there. Noise blurs the arrival
 * by `blur` rows, and a channel that eases in may then still be short of the level by `shortfall`.
 */
function flatTopOf(timeS: Float64Array, values: Float64Array, noise: number) {
  const outline = outlineOf(values, noise);
  const [least, greatest] = extent(outline);
  const range = greatest - least;
  const level = median(outline.filter((value) => value >= greatest - TOP_SHARE * range));
  const rowsAbove = (depth: number) => {
    const isAbove = (value: number) => value >= level - depth;
    return [outline.findIndex(isAbove), outline.findLastIndex(isAbove)];
  };
  const band = BAND.shareOfRange * range + BAND.noises * noise;
  const [[first, last], [nearFirst, nearLast]] = [rowsAbove(band), rowsAbove(4 * band)];
  const inside = outline.subarray(first, last + 1).filter((value) => Math.abs(value - level) <= band).length;
  const isFlat =
    inside >= Math.max(MIN_SAMPLES, BAND.minShareInside * (last - first)) &&
    timeS[last] - timeS[first] >= MIN_FLATNESS * (timeS[nearLast] - timeS[nearFirst]);
  const halfway = outline.subarray(0, first).findLastIndex((value) => value < level - range / 2);
  if (!isFlat || halfway < 0) return undefined;
  const step = range / 2 / (first - halfway);
  const shortfall = Math.max(noise / 2, ARRIVED_SHARE * range);
  const [arrival, departure] = rowsAbove(Math.max(shortfall, Math.min(step / 2, BAND.noises * noise)));
  const blur = Math.round((2 * noise) / step);
  return { halfway, arrival, blur, end: departure - blur, shortfall: arrival > first + 1 ? shortfall : 0 };
}

const thinned = (values: Float64Array) =>
  Array.from(blockMeans(values, Math.ceil(values.length / CURVE_POINTS)), (value) =>
    Number(value.toPrecision(5)),
  );

const freeChannel = (held: keyof Noise) => (held === "force" ? "displacement" : "force");

/** `values` rise as the specimen creeps or relaxes, and are those that `settling` describes. */
function reported(
  held: keyof Noise,
  holdS: Measured,
  settling: Settling,
  timeS: Float64Array,
  values: Float64Array,
) {
  const name = held === "force" ? "creep" : "relaxation";
  const { start, change, timeConstantS } = settling;
  const message = `The ${name} shows no single time constant in the hold of ${formatNumber(holdS.value, 2)} s. Hold for longer, until it levels off.`;
  const holdCurve = { timeS: thinned(timeS), change: thinned(values.map((value) => value - start)) };
  return {
    figures: { [name]: change, holdS, ...(timeConstantS && { timeConstantS }), holdCurve },
    warnings: timeConstantS ? [] : [{ code: "no-time-constant", message }],
  };
}

function holdOn(cycle: LoadRecord, held: keyof Noise): Hold | undefined {
  const { timeS, noise } = cycle;
  const top = flatTopOf(timeS, cycle[held], noise[held]);
  if (!top) return undefined;
  const { halfway, arrival, blur, end, shortfall } = top;
  const free = cycle[freeChannel(held)];
  const [holdS, halfRampS] = [timeS[end + blur] - timeS[arrival], timeS[arrival] - timeS[halfway]];
  const ramp = Math.abs(free[arrival] - free[halfway]);
  const pace = Math.abs(free[end] - free[arrival]) / holdS / (ramp / halfRampS);
  if (!(pace <= (holdS > 2 * halfRampS ? MAX_PACE.inLongHold : MAX_PACE.inShortHold))) return undefined;

  const rows = [arrival + blur, end + 1] as const;
  const elapsedS = timeS.subarray(...rows).map((atS) => atS - timeS[arrival]);
  const values = free.subarray(...rows).map((value) => (held === "force" ? value : -value));
  const arrivalUS = (timeS[arrival] - timeS[Math.max(0, arrival - blur - 1)]) / Math.sqrt(12);
  const settling = settlingOf(elapsedS, values, arrivalUS);
  const steady = cycle[held].subarray(...rows);
  const trend = fitLine(elapsedS, steady)?.slope;
  if (!settling || !trend) return undefined;

  // What the held channel still moves by, the other follows elastically.
  const elastic = ramp / (cycle[held][arrival] - cycle[held][halfway]);
  const drift = elastic * Math.abs(trend.value) * holdS;
  const change = {
    value: settling.change.value,
    u: Math.hypot(settling.change.u, drift, elastic * shortfall),
  };
  const level = { value: mean(steady), u: Math.hypot(trend.u, trend.value / 2) * holdS };
  const plain = { arrival, ...(held === "force" && { heldForce: level }) };
  const { sigmas, shareOfRange } = MIN_CHANGE;
  if (!(change.value > Math.max(sigmas * change.u, shareOfRange * rangeOf(free))))
    return { ...plain, figures: {}, warnings: [] };
  const duration = { value: holdS, u: Math.SQRT2 * arrivalUS };
  return { ...plain, ...reported(held, duration, { ...settling, change }, elapsedS, values) };
}

/** A hold at the top of a cycle: creep under a held force, or relaxation at a held displacement. It may show neither. */
export function holdOf(cycle: LoadRecord): Hold | undefined {
  const underLoad = holdOn(cycle, "force");
  return underLoad?.figures.creep ? underLoad : (holdOn(cycle, "displacement") ?? underLoad);
}

/** A record that is all hold. A stuck sensor beside a ramp would pass for one, so it must show a time constant. */
function heldThroughout(record: LoadRecord, held: keyof Noise): Omit<Hold, "arrival"> | undefined {
  const steady = outlineOf(record[held], record.noise[held]);
  if (!(rangeOf(steady) < 2 * BAND.shareOfRange * Math.abs(median(steady)))) return undefined;
  const free = record[freeChannel(held)];
  const direction = Math.sign(mean(free) - free[0]);
  const [elapsedS, values] = [
    record.timeS.map((atS) => atS - record.timeS[0]),
    free.map((value) => direction * value),
  ];
  const settling = settlingOf(elapsedS, values, 0);
  const holdS = { value: elapsedS[elapsedS.length - 1], u: elapsedS[1] / 2 };
  return settling?.timeConstantS && reported(held, holdS, settling, elapsedS, values);
}

/** The hold of a record that gives no stiffness, because the load came on at once or before the first sample. */
export function holdAlone(record: LoadRecord): (HoldFigures & { warnings: Warning[] }) | undefined {
  const afterStep = holdOf(record);
  const hold = afterStep?.figures.holdS
    ? afterStep
    : (heldThroughout(record, "force") ?? heldThroughout(record, "displacement"));
  return hold && { ...hold.figures, warnings: [NO_RAMP, ...hold.warnings] };
}
