import { formatPercent } from "../../core/percent-text.ts";
import type { Warning } from "../../core/warning.ts";
import { fitLine } from "../numerics/least-squares.ts";
import { mean } from "../numerics/statistics.ts";
import { sliceRecord, type LoadRecord } from "./load-record.ts";
import { rangeOf } from "./smoothing.ts";

const CHANNELS = ["displacement", "force"] as const;
type Channel = (typeof CHANNELS)[number];

/** A channel is at rest while it stays this close to where it began. */
const REST = { noises: 6, shareOfRange: 0.01 };
/** The end of a rest already holds the start of the ramp, so only this share of it is used. */
const REST_USED = 0.6;
const LEAST_REST_SAMPLES = 20;
const LEAST_SHARE_OF_RANGE = 0.001;
/** Readings further apart than this at the two ends are two different loads. */
const GREATEST_SHARE_OF_RANGE = 0.15;

/** The rests with which the record begins and ends, if it has both. */
function restsOf(record: LoadRecord): LoadRecord[] {
  const count = record.force.length;
  const bands = CHANNELS.map(
    (name) => REST.noises * record.noise[name] + REST.shareOfRange * rangeOf(record[name]),
  );
  const movedFrom = (anchor: number) => (_: number, index: number) =>
    CHANNELS.some((name, channel) => Math.abs(record[name][index] - record[name][anchor]) > bands[channel]);
  const lead = Math.floor(REST_USED * record.force.findIndex(movedFrom(0)));
  const tail = Math.floor(REST_USED * (count - 1 - record.force.findLastIndex(movedFrom(count - 1))));
  if (Math.min(lead, tail) < LEAST_REST_SAMPLES) return [];
  return [sliceRecord(record, 0, lead), sliceRecord(record, count - tail, count)];
}

/**
 * A channel that ends elsewhere than it began has drifted, or the specimen has taken a set. It is drift if the
 * channel also creeps at that same rate within the rests.
 */
function driftPerS(record: LoadRecord, [lead, tail]: LoadRecord[], name: Channel): number {
  const shift = mean(tail[name]) - mean(lead[name]);
  const share = Math.abs(shift) / rangeOf(record[name]);
  if (!(share > LEAST_SHARE_OF_RANGE && share < GREATEST_SHARE_OF_RANGE)) return 0;
  const rate = shift / (mean(tail.timeS) - mean(lead.timeS));
  const creeps = [lead, tail].flatMap((rest) => fitLine(rest.timeS, rest[name])?.slope ?? []);
  const agrees = creeps.every(({ value, u }) => Math.abs(value - rate) <= 3 * u + Math.abs(rate) / 4);
  const misfitOf = (guess: number) => mean(creeps.map(({ value, u }) => ((value - guess) / (u || 1)) ** 2));
  return creeps.length === 2 && agrees && misfitOf(0) - misfitOf(rate) > 2 ? rate : 0;
}

/** Takes a steady drift out of either channel, where rests before and after the test show one. */
export function withoutDrift(record: LoadRecord): { record: LoadRecord; warnings: Warning[] } {
  const rests = restsOf(record);
  const steady = { ...record };
  const warnings: Warning[] = [];
  for (const name of rests.length > 0 ? CHANNELS : []) {
    const rate = driftPerS(record, rests, name);
    if (rate === 0) continue;
    steady[name] = record[name].map((value, index) => value - rate * (record.timeS[index] - record.timeS[0]));
    const share = (Math.abs(rate) * rangeOf(record.timeS)) / rangeOf(record[name]);
    const message = `The ${name} drifted by ${formatPercent(share)} of its range. This was taken out as a steady drift.`;
    warnings.push({ code: "drift", message });
  }
  return { record: steady, warnings };
}
