/** The one way from channels as they were read to channels on one time base: for a live run, a session and a file. */
import { indexAtTime, type Channel } from "../../core/recording.ts";
import type { Warning } from "../../core/warning.ts";
import { ROLES, sliceCapture, type Capture, type CapturedChannel, type Doubt } from "../../kinds/capture.ts";
import { sensorsOf } from "../../rig/derived-channels.ts";
import type { Rig } from "../../rig/rig-schema.ts";
import { sensorDoubts } from "./sensor-doubts.ts";
import { sourceOf, type Source } from "./source.ts";
import { fastest, trackAt, Tracks, type Track } from "./tracks.ts";

/** What a session knows beside its samples. A file knows none of it. */
export interface Recorded {
  /** The values at which each channel saturates, where they are known. */
  clipAt: Record<string, CapturedChannel["clipAt"]>;
  /** By a further device's name, the standard uncertainty of its times against the first one's. */
  timingUS?: Record<string, number>;
  /** The channels whose unit the device prints, and what is at odds with the rig's units. */
  printedUnits?: { channels: string[]; conflicts: Warning[] };
}

/** A channel this many times as slow as the rows has readings of its own, and lines drawn between them. */
const SLOWER = 1.5;

/** Nothing was done to it, and nothing is known against its times. */
const isAsRead = ({ timeS, timing }: Track, rows: Float64Array) =>
  timeS === rows && timing.delayS === undefined && timing.uS === 0 && timing.filters.length === 0;

/** Without the rows at the ends that a late or slow channel does not reach. One that stopped early leaves its holes. */
function sharedRows(timeS: Float64Array, tracks: Track[], read: Float64Array): [start: number, end: number] {
  let [fromS, toS] = [read[0], Infinity];
  for (const { timeS: ownS, timing } of tracks) {
    const reachS = 2 * timing.stepS + (timing.delayS ?? 0);
    const [firstS, lastS] = [timing.readAtS[0], timing.readAtS.at(-1) ?? NaN];
    if (firstS - read[0] <= reachS) fromS = Math.max(fromS, firstS, ownS[0]);
    if (read[read.length - 1] - lastS <= reachS) toS = Math.min(toS, lastS, ownS[ownS.length - 1]);
  }
  const [start, last] = [indexAtTime(timeS, fromS), indexAtTime(timeS, toS)];
  return last > start ? [start, timeS[last] === toS ? last + 1 : last] : [0, timeS.length];
}

function hiddenDoubts(source: Source, name: string, spoils: boolean, recorded?: Recorded): Doubt[] {
  // A reading that comes with its own unit is no converter's counts.
  const hasOwnUnit = (sensor: string) =>
    recorded ? recorded.printedUnits?.channels.includes(sensor) : source.channel(sensor)?.unit;
  return sensorsOf(name, source.formulas).flatMap((sensor) =>
    sensorDoubts(source, sensor, {
      clipAt: recorded && Object.hasOwn(recorded.clipAt, sensor) ? recorded.clipAt[sensor] : undefined,
      counts: hasOwnUnit(sensor) ? undefined : { spoils },
    }),
  );
}

/**
 * Takes a capture whose channels are as they were read, beside all the channels of the same rows, which formulas may need.
 * Its rows become the readings of its fastest channel. Channels that arrive together come back as they are.
 */
export function aligned(capture: Capture, channels: Channel[], rig?: Rig, recorded?: Recorded): Capture {
  const source = sourceOf({ timeS: capture.timeS, channels }, rig?.channels ?? [], recorded?.timingUS);
  const tracks = new Tracks(source);
  const inRoles = ROLES.map((role) => ({ role, channel: capture[role] }));
  const further = (capture.moreSignals ?? []).map((channel) => ({ role: undefined, channel }));
  const used = [...inRoles, ...further].flatMap(({ role, channel }) => {
    if (!channel) return [];
    const name = source.settings(channel.name)?.name ?? channel.name;
    return { role, channel, name, track: tracks.of(name, channel.values) };
  });
  if (used.length === 0) return capture;
  const all = used.map(({ track }) => track);
  const { timeS, stepS } = fastest(all);
  const result: Capture = { ...capture, timeS, ...(capture.moreSignals && { moreSignals: [] }) };
  for (const { role, channel, name, track } of used) {
    const isDerived = source.formulas.has(name);
    if (isDerived || track.timing.filters.length > 0) {
      const spoils = rig?.specimen !== undefined && role !== "vibration";
      result.doubts = [...(result.doubts ?? []), ...hiddenDoubts(source, name, spoils, recorded)];
    }
    const { readAtS, ...timing } = track.timing;
    const onRows = {
      ...channel,
      values: trackAt(track, timeS),
      ...(isDerived && { relativeU: tracks.relativeUOf(name) }),
      ...(!isAsRead(track, capture.timeS) && {
        timing: timing.stepS > SLOWER * stepS ? { ...timing, readAtS } : timing,
      }),
    };
    if (role) result[role] = onRows;
    else result.moreSignals?.push(onRows);
  }
  const isMoved = all.some((track) => track.timeS !== capture.timeS);
  return isMoved ? sliceCapture(result, ...sharedRows(timeS, all, capture.timeS)) : result;
}
