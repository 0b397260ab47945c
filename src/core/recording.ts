/** One quantity against time. Times never decrease but may be uneven; a missing value is NaN. */
export interface Signal {
  timeS: Float64Array;
  values: Float64Array;
}

export interface Channel {
  name: string;
  /** Absent where the source gives none. */
  unit?: string;
  values: Float64Array;
}

/** Channels on one time base, from a file or a session. Time counts from the source's first sample. */
export interface Recording {
  timeS: Float64Array;
  channels: Channel[];
  simulated: boolean;
}

/** The first index whose time is at least `atS`; the length if there is none. */
export function indexAtTime(timeS: ArrayLike<number>, atS: number): number {
  let low = 0;
  let high = timeS.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (timeS[middle] < atS) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** The part from `fromS` up to but not including `toS`. It shares memory with the whole, and keeps its times. */
export function sliceRecording(recording: Recording, fromS = -Infinity, toS = Infinity): Recording {
  const start = indexAtTime(recording.timeS, fromS);
  const end = indexAtTime(recording.timeS, toS);
  return {
    ...recording,
    timeS: recording.timeS.subarray(start, end),
    channels: recording.channels.map((channel) => ({
      ...channel,
      values: channel.values.subarray(start, end),
    })),
  };
}
