/** Sorts the blows into hits, and says which of them can be averaged. */
import { formatNumber } from "../../../core/number-text.ts";
import { MISSING, timeAt } from "../../numerics/series.ts";
import { extent, median } from "../../numerics/statistics.ts";
import type { Hit, HitFault } from "./types.ts";
import { clippedSamples, isPulseClipped } from "./overload.ts";
import type { Blows, Pulse } from "./pulses.ts";
import { MIN_BINS, type DrivenRecord } from "./record.ts";

/** A hit, and the samples that are its alone. */
export interface PlacedHit {
  hit: Hit;
  /** Its force window, over any rebounds. */
  start: number;
  end: number;
  /** Where the hit before it ends, and where the one after it starts. */
  from: number;
  to: number;
}

/** A hand cannot strike again within this time, so a blow that does is a rebound, unless all come as fast. */
const REBOUND = { withinS: 0.15, widths: 10, shareOfPause: 0.3 };
/** A later blow is a rebound too if it is this much weaker. */
const WEAKER = 0.5;
/** A second peak below this share of the first ripples the force's spectrum by less than 1 dB. */
const MIN_SECOND_PEAK = 0.05;
/** A lone pulse below this share of the strongest is a knock on the hammer, and no hit. */
const MIN_HIT = 0.05;
/** A hit with less than this share of the usual time to ring would shorten all the others. */
const MIN_ROOM = 0.5;
/** A hit may lose this share of its samples, but none while the hammer touches. */
const MAX_LOST = 0.002;

function groupRebounds(pulses: Pulse[], samples: number, stepS: number): Pulse[][] {
  const pauses = pulses.map(({ peakAt }, i) => (pulses[i + 1]?.peakAt ?? samples) - peakAt);
  const longest = extent(pauses.length > 4 ? pauses.slice(0, -1) : pauses)[1];
  const strongest = extent(pulses.map(({ height }) => height))[1];
  const groups: Pulse[][] = [];
  for (const [index, pulse] of pulses.entries()) {
    const group = groups.at(-1);
    const pause = pauses[index - 1];
    const isRebound =
      group &&
      pause < REBOUND.shareOfPause * longest &&
      (pause < Math.max(REBOUND.withinS / stepS, REBOUND.widths * pulse.width) ||
        (pulse.height < WEAKER * group[0].height && pause * stepS < 3 * REBOUND.withinS));
    if (isRebound) group.push(pulse);
    else groups.push([pulse]);
  }
  return groups.filter((group) => group.some(({ height }) => height >= MIN_HIT * strongest));
}

/** The greatest rise after the force has fallen by half, and where it peaks. A filter's ringing pulls first. */
function secondPeak({ windowed, sign }: Blows, main: Pulse, start: number, end: number) {
  let best = { share: 0, at: main.peakAt };
  for (const step of [-1, 1]) {
    let [valley, valleyAt] = [1, main.peakAt];
    for (let at = main.peakAt; at >= start && at < end; at += step) {
      const share = (sign * windowed[at]) / main.height;
      if (share < valley) [valley, valleyAt] = [share, at];
      const isRinging = share < -valley && Math.abs(at - valleyAt) < 4 * main.width + 4;
      const rise = share - Math.max(0, valley);
      if (valley < share / 2 && !isRinging && rise > best.share) best = { share: rise, at };
    }
  }
  return best;
}

function faultOf(
  record: DrivenRecord,
  blows: Blows,
  [main, { start, end, to }]: [Pulse, Omit<PlacedHit, "hit">],
  clipped: number[][],
): [HitFault, string] | undefined {
  const { force, responses } = record;
  const sensors = [force, ...responses];
  const lost = (until: number) =>
    Math.max(
      ...sensors.map(({ flags }) =>
        flags.subarray(start, until).includes(MISSING)
          ? flags.subarray(start, until).filter((flag) => flag === MISSING).length
          : 0,
      ),
    );
  if (lost(end) > 0 || lost(to) > MAX_LOST * (to - start))
    return ["samples-lost", "Samples were lost during the hit. Check the cable."];
  // One sample at the limit loses next to nothing, and like hits share their peak.
  const overloaded = isPulseClipped(force, blows, main)
    ? force
    : responses.find((_, index) => clipped[index].filter((at) => at >= start && at < to).length > 1);
  if (overloaded) return ["overload", `Overload: "${overloaded.name}" ran out of range. Hit more gently.`];
  const second = secondPeak(blows, main, start, end);
  if (second.share < Math.max(MIN_SECOND_PEAK, (6 * blows.noise) / main.height)) return undefined;
  const apartMs = formatNumber(1000 * Math.abs(second.at - main.peakAt) * force.stepS, 2);
  return ["double-hit", `Double hit: two blows ${apartMs} ms apart. Let the hammer bounce clear.`];
}

export function judgeHits(record: DrivenRecord, blows: Blows): PlacedHit[] {
  const { force, responses } = record;
  const groups = groupRebounds(blows.pulses, force.values.length, force.stepS);
  const places = groups.map((group, index) => ({
    start: group[0].start,
    end: group[group.length - 1].end,
    from: groups[index - 1]?.at(-1)?.end ?? 0,
    to: groups[index + 1]?.[0].start ?? force.values.length,
  }));
  const rooms = places.map(({ start, to }) => to - start);
  const usualRoom = median(rooms.length > 1 ? rooms.slice(0, -1) : rooms);
  const clipped = responses.map(clippedSamples);
  return groups.map((group, index) => {
    const main = group.reduce((best, other) => (other.height > best.height ? other : best));
    const place = places[index];
    const isShort = rooms[index] < Math.max(MIN_ROOM * usualRoom, 2 * MIN_BINS, 4 * main.width);
    const cause = index + 1 < groups.length ? "The next hit came" : "The recording ends";
    const [fault, reason] =
      faultOf(record, blows, [main, place], clipped) ??
      (isShort ? (["cut-short", `${cause} too soon after it. Let it ring down.`] as const) : []);
    const hit = {
      timeS: timeAt(force, main.peakAt),
      peakForce: main.height,
      durationS: main.width * force.stepS,
      taken: !fault,
      ...(fault && { fault, reason }),
    };
    return { hit, ...place };
  });
}
