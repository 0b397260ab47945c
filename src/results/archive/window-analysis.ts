import { join } from "node:path";
import type { DensityOptions } from "../../analysis/density/analyse-spectra.ts";
import { spectrogram } from "../../analysis/spectrogram.ts";
import { captureOf, type Circumstances } from "../../pipeline/captures.ts";
import type { Rig } from "../../rig/rig-schema.ts";
import type { RunResult } from "../../runs/kinds.ts";
import { readJson } from "../../storage/files.ts";
import { analyse, numbered } from "../analyse.ts";
import { sessionChannels } from "../spectra/channel-captures.ts";
import { spectraOf, type Spectra } from "../spectra/spectra.ts";
import { CIRCUMSTANCES_FILE } from "./build-index.ts";
import type { SampleIndex } from "./index-cache.ts";
import { readStretch, type Stretch } from "./read-index.ts";

export interface AnalysisWindow extends Stretch {
  /** The channel to analyse, on a rig whose channels have no roles. */
  channel?: string;
  /** It stands in for the tension on a rig with no gauge. */
  setPointN?: number;
}

const circumstancesOf = async ({ dir }: SampleIndex) =>
  (await readJson(join(dir, CIRCUMSTANCES_FILE))) as Circumstances;

/** What the analysis makes of a stretch that the user chose. Nothing is stored. */
export async function analyseWindow(
  rig: Rig,
  index: SampleIndex,
  window: AnalysisWindow,
): Promise<RunResult[]> {
  const watching = { ...rig, trigger: { ...rig.trigger, channel: window.channel ?? rig.trigger.channel } };
  const capture = captureOf(await readStretch(index, window), watching, await circumstancesOf(index));
  return numbered(analyse({ ...capture, setPointN: window.setPointN }, rig));
}

/** The averaged density of one channel over a stretch. */
export async function windowSpectra(
  rig: Rig,
  index: SampleIndex,
  window: AnalysisWindow,
  options: DensityOptions,
): Promise<Spectra> {
  const { timeS, channels } = await readStretch(index, window);
  const columns = channels.map((channel, i) => ({ ...channel, number: i + 1, heading: channel.name }));
  const { number } = columns.find(({ name }) => name === window.channel) ?? columns[0];
  const read = { timeS, columns, circumstances: await circumstancesOf(index) };
  return spectraOf("window", sessionChannels(read, rig, { signal: String(number) }), options);
}

export interface SpectrogramRequest extends Stretch {
  channel?: string;
  /** The length of a frame. By default it suits the stretch. */
  frameS?: number;
  /** The highest frequency shown. By default it suits the signal. */
  topHz?: number;
}

/** A spectrogram as a picture. */
export interface SpectrogramImage extends Stretch {
  topHz: number;
  /** The greatest amplitude, in the channel's unit, to which the levels refer. */
  peak: number;
  /** In whole decibels from `floorDb` to 0: one list a frame, rising in frequency from 0 to `topHz`. */
  levelsDb: number[][];
  floorDb: number;
}

const FLOOR_DB = -60;
const MAX_BINS = 256;
/** The band shown by default ends well above the highest frequency that comes within 30 dB of the peak. */
const NOTABLE = 10 ** (-30 / 20);
const HEADROOM = 3;

function greatestOf(values: Float64Array): number {
  return values.reduce((greatest, value) => Math.max(greatest, value), 0);
}

export async function spectrogramImage(
  index: SampleIndex,
  asked: SpectrogramRequest,
): Promise<SpectrogramImage> {
  const { timeS, channels } = await readStretch(index, asked);
  const { values } = channels.find(({ name }) => name === asked.channel) ?? channels[0];
  const frames = spectrogram({ timeS, values }, { frameS: asked.frameS, maxFrames: 300 });
  const peak = Math.max(0, ...frames.amplitude.map(greatestOf));
  const stepHz = frames.frequencyHz.at(1) ?? 1;
  const lastNotable = Math.max(
    0,
    ...frames.amplitude.map((frame) => frame.findLastIndex((value) => value > NOTABLE * peak)),
  );
  const wantedBins = asked.topHz === undefined ? HEADROOM * lastNotable : asked.topHz / stepHz;
  const bins = Math.min(frames.frequencyHz.length, Math.max(16, Math.ceil(wantedBins)));

  // Where there are more bins than pixels, a pixel shows the greatest of its bins, so that no line is lost.
  const binsEach = Math.max(1, Math.ceil(bins / MAX_BINS));
  const pixels = Math.floor(bins / binsEach);
  const levelDb = (amplitude: number) =>
    amplitude > 0 ? Math.max(FLOOR_DB, Math.round(20 * Math.log10(amplitude / peak))) : FLOOR_DB;
  return {
    fromS: frames.timeS.at(0) ?? asked.fromS,
    toS: frames.timeS.at(-1) ?? asked.toS,
    topHz: (pixels * binsEach - 0.5) * stepHz,
    peak,
    floorDb: FLOOR_DB,
    levelsDb: frames.amplitude.map((frame) =>
      Array.from({ length: pixels }, (_, i) =>
        levelDb(greatestOf(frame.subarray(i * binsEach, (i + 1) * binsEach))),
      ),
    ),
  };
}
