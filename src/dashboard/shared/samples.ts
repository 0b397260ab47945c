import type { Recording } from "../../core/recording.ts";
import type { PackedSamples } from "./messages.ts";

export function packSamples({ timeS, channels }: Recording): PackedSamples {
  const packed = new Float64Array(timeS.length * (channels.length + 1));
  packed.set(timeS);
  channels.forEach(({ values }, index) => packed.set(values, (index + 1) * timeS.length));
  return { channels: channels.map(({ name, unit }) => ({ name, unit })), bytes: packed.buffer };
}

export function unpackSamples({ channels, bytes }: PackedSamples): Omit<Recording, "simulated"> {
  const packed = new Float64Array(bytes);
  const length = packed.length / (channels.length + 1);
  const column = (index: number) => packed.subarray(index * length, (index + 1) * length);
  return {
    timeS: column(0),
    channels: channels.map((channel, index) => ({ ...channel, values: column(index + 1) })),
  };
}

/** The least and the greatest of `values[start..end)`, in the order in which they came; NaN if all are missing. */
function extremes(values: Float64Array, start: number, end: number): [number, number] {
  let least = start;
  let greatest = start;
  for (let i = start + 1; i < end; i++) {
    if (values[i] < values[least] || Number.isNaN(values[least])) least = i;
    if (values[i] > values[greatest] || Number.isNaN(values[greatest])) greatest = i;
  }
  return [values[Math.min(least, greatest)], values[Math.max(least, greatest)]];
}

/**
 * Two rows for each `bucketS` of time, holding every channel's extremes there, so that peaks survive and the channels
 * keep one time base. Buckets are fixed in time, which keeps a scrolling trace from shimmering.
 */
export function thinSamples<Samples extends Omit<Recording, "simulated">>(
  samples: Samples,
  bucketS: number,
): Samples {
  const { timeS, channels } = samples;
  const starts: number[] = [];
  for (let i = 0, bucket = NaN; i < timeS.length; i++) {
    if (Math.floor(timeS[i] / bucketS) === bucket) continue;
    bucket = Math.floor(timeS[i] / bucketS);
    starts.push(i);
  }
  if (starts.length * 2 >= timeS.length) return samples;
  const thin = (values: Float64Array) => {
    const thinned = new Float64Array(starts.length * 2);
    starts.forEach((start, index) => {
      thinned.set(extremes(values, start, starts[index + 1] ?? values.length), index * 2);
    });
    return thinned;
  };
  return {
    ...samples,
    timeS: thin(timeS),
    channels: channels.map((channel) => ({ ...channel, values: thin(channel.values) })),
  };
}
