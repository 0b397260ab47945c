import type { Calibrator } from "../acquisition/calibrator.ts";
import { mean, median, robustDeviation, standardDeviation } from "../analysis/numerics/statistics.ts";
import type { Measured } from "../core/measured.ts";
import { indexAtTime } from "../core/recording.ts";
import { RigError } from "../core/rig-error.ts";
import type { CalibratedSamples } from "../pipeline/sample-stream.ts";

/** The least time to average over. A slow channel is given longer, for so many true readings. */
export const READING_S = 0.5;
const MAX_READING_S = 2;
const WANTED_READINGS = 8;
const MIN_SAMPLES = 3;
/** A sigma-delta converter such as the HX711 settles in four of its periods. */
const SETTLING = { periods: 4, maxS: 2 };
/** A display that has not changed for this long is steady, and not just slow. */
const STEADY_S = 1.5;
/** Load-cell amplifiers give lone spikes. Noise does not reach this many standard deviations. */
const SPIKE_DEVIATIONS = 8;
/** The scatter of the means of so many parts shows a drift or a swing. */
const PARTS = 5;
const GIVE_UP_MS = 10_000;

const changesIn = (values: number[]) => values.filter((value, i) => i > 0 && value !== values[i - 1]).length;

function withoutSpikes(values: number[]): number[] {
  const middle = median(values);
  const reach = SPIKE_DEVIATIONS * robustDeviation(values);
  return reach > 0 ? values.filter((value) => Math.abs(value - middle) <= reach) : values;
}

/** A value that is repeated counts once. Whole counts with too little noise to dither them keep their rounding error. */
function meanOf(samples: number[], isCounted: boolean): Measured {
  const values = withoutSpikes(samples);
  const scatter = standardDeviation(values);
  const parts = Math.min(PARTS, values.length);
  const edge = (part: number) => Math.round((part * values.length) / parts);
  const partMeans = Array.from({ length: parts }, (_, part) =>
    mean(values.slice(edge(part), edge(part + 1))),
  );
  const noiseU = Math.max(
    scatter / Math.sqrt(changesIn(values) + 1),
    standardDeviation(partMeans) / Math.sqrt(parts),
  );
  const roundingU = isCounted ? Math.sqrt(Math.max(0, 1 / 12 - scatter ** 2)) : 0;
  return { value: mean(values), u: Math.hypot(noiseU, roundingU) };
}

/** A converter that cannot read below nothing rightly rests there. */
function isClipped(values: number[], [least, greatest]: [number, number]): boolean {
  return withoutSpikes(values).some((raw) => raw >= greatest || (raw <= least && least !== 0));
}

/** One channel's samples from the moment that a reading was asked for. */
class RawReading {
  readonly #timesS: number[] = [];
  readonly #values: number[] = [];

  add(timeS: number, raw: number): void {
    // A new session starts its time again.
    if (timeS < this.#timesS[this.#timesS.length - 1]) this.#timesS.length = this.#values.length = 0;
    this.#timesS.push(timeS);
    this.#values.push(raw);
  }

  /** Those that came after the converter had settled, once there are enough. It settles in twice its delay. */
  settled(delayMs = 0): number[] | undefined {
    const [fromS, nowS] = [this.#timesS[0], this.#timesS[this.#timesS.length - 1]];
    if (!(nowS - fromS >= READING_S)) return undefined;
    const changes = changesIn(this.#values);
    const byRateS =
      changes === 0 ? 0 : Math.min(SETTLING.maxS, (SETTLING.periods * (nowS - fromS)) / changes);
    const settledS = fromS + Math.max(byRateS, (2 * delayMs) / 1000);
    const values = this.#values.slice(indexAtTime(this.#timesS, settledS));
    const slowS = changes === 0 ? STEADY_S : MAX_READING_S;
    const wantedS = changesIn(values) + 1 >= WANTED_READINGS ? READING_S : slowS;
    return nowS - settledS >= wantedS && values.length >= MIN_SAMPLES ? values : undefined;
  }
}

interface Asked {
  channel: string;
  reading: RawReading;
  giveUp: NodeJS.Timeout;
  resolve: (reading: Measured) => void;
  reject: (error: RigError) => void;
}

/** Averages channels' raw readings, for a zero or a calibration point. */
export class RawReadings {
  readonly #asked = new Set<Asked>();

  read(channel: string): Promise<Measured> {
    const message = `No samples of "${channel}" are arriving. Check the link, then try again.`;
    return new Promise<Measured>((resolve, reject) => {
      const giveUp = setTimeout(
        () => this.#end(asked).reject(new RigError("no-samples", message)),
        GIVE_UP_MS,
      ).unref();
      const asked: Asked = { channel, reading: new RawReading(), giveUp, resolve, reject };
      this.#asked.add(asked);
    });
  }

  add(samples: CalibratedSamples, calibrator: Calibrator): void {
    for (const asked of this.#asked) {
      const { channel, reading } = asked;
      const raws = calibrator.rawOf(channel, samples);
      if (!raws?.some(Number.isFinite)) continue;
      asked.giveUp.refresh();
      raws.forEach((raw, i) => Number.isFinite(raw) && reading.add(samples.timeS[i], raw));

      const values = reading.settled(calibrator.channels.find(({ name }) => name === channel)?.delayMs);
      if (!values) continue;
      const rawRange = calibrator.rawRangeOf(channel);
      const { resolve, reject } = this.#end(asked);
      if (!rawRange || !isClipped(values, rawRange))
        resolve(meanOf(values, !!rawRange && values.every(Number.isInteger)));
      else
        reject(
          new RigError(
            "clipping",
            `"${channel}" is at the end of its range, so its reading is not true. Lower the load or the gain, or centre the sensor.`,
          ),
        );
    }
  }

  #end(asked: Asked): Asked {
    clearTimeout(asked.giveUp);
    this.#asked.delete(asked);
    return asked;
  }
}
