import { join } from "node:path";
import type { Recording } from "../../core/recording.ts";
import { RigError } from "../../core/rig-error.ts";
import { levelFile, LEVELS } from "./build-index.ts";
import type { SampleIndex } from "./index-cache.ts";
import { columnOf, RowFile, thinRows } from "./row-file.ts";

/** From and to, in session time. */
export interface Stretch {
  fromS: number;
  toS: number;
}

/** A stretch thinned out for drawing. A null breaks the line, at a gap or a missing value. */
export interface ThinnedStretch extends Stretch {
  timeS: number[];
  /** One list a channel. */
  values: (number | null)[][];
}

/** Two for each pixel of a wide plot, with as much again on either side to pan into. */
const DRAWN_ROWS = 8000;
/** So much can be thinned in a few milliseconds, and leaves the next level at least 4000 rows. */
const MOST_ROWS_READ = 128_000;
/** Eight minutes at 2 kHz: far more than a run, and a bound on the memory of one request. */
const MOST_SAMPLES = 1_000_000;

const widthOf = ({ outline }: SampleIndex) => outline.channels.length + 1;

/** The rows of the finest level that is quick to read, with one more at each end so that the line reaches the edges. */
async function rowsToDraw(index: SampleIndex, { fromS, toS }: Stretch, level = 0): Promise<Float64Array> {
  const rows = await RowFile.with(join(index.dir, levelFile(level)), widthOf(index), async (file) => {
    const start = Math.max(0, (await file.rowAt(fromS)) - 1);
    const end = Math.min(file.rows, (await file.rowAt(toS)) + 1);
    return end - start <= MOST_ROWS_READ || level === LEVELS - 1 ? file.read(start, end) : undefined;
  });
  return rows ?? rowsToDraw(index, { fromS, toS }, level + 1);
}

/** Takes about the same time for a second as for eight hours. */
export async function thinStretch(index: SampleIndex, stretch: Stretch): Promise<ThinnedStretch> {
  const width = widthOf(index);
  const read = await rowsToDraw(index, stretch);
  const count = read.length / width;
  const rows = count <= DRAWN_ROWS ? read : thinRows(read, width, Math.ceil((2 * count) / DRAWN_ROWS));

  const thinned: ThinnedStretch = { ...stretch, timeS: [], values: index.outline.channels.map(() => []) };
  const add = (timeS: number, valueOf: (channel: number) => number) => {
    thinned.timeS.push(timeS);
    thinned.values.forEach((values, channel) => {
      const value = valueOf(channel);
      values.push(Number.isFinite(value) ? value : null);
    });
  };
  const gapsS = [...index.outline.gapsS, ...index.outline.omissionsS]
    .filter((gapS) => gapS >= rows[0])
    .sort((a, b) => a - b);
  for (let at = 0; at < rows.length; at += width) {
    if (gapsS[0] < rows[at]) add((rows[at - width] + rows[at]) / 2, () => NaN);
    while (gapsS[0] < rows[at]) gapsS.shift();
    add(rows[at], (channel) => rows[at + 1 + channel]);
  }
  return thinned;
}

/** Every sample of a stretch. */
export async function readStretch(
  index: SampleIndex,
  { fromS, toS }: Stretch,
): Promise<Omit<Recording, "simulated">> {
  const width = widthOf(index);
  const rows = await RowFile.with(join(index.dir, levelFile(0)), width, async (file) => {
    const [start, end] = [await file.rowAt(fromS), await file.rowAt(toS)];
    if (end - start > MOST_SAMPLES) {
      throw new RigError("window-too-long", "The window holds over a million samples. Choose a shorter one.");
    }
    if (end - start < 2) throw new RigError("window-empty", "The window holds no samples. Widen or move it.");
    return file.read(start, end);
  });
  return {
    timeS: columnOf(rows, width, 0),
    channels: index.outline.channels.map(({ name, unit }, i) => ({
      name,
      unit,
      values: columnOf(rows, width, i + 1),
    })),
  };
}
