import type { Calibrator } from "../acquisition/calibrator.ts";
import type { RawSamples } from "../acquisition/decoding/decoded.ts";
import { mean, standardDeviation } from "../analysis/numerics/statistics.ts";
import type { Measured } from "../core/measured.ts";
import { RigError } from "../core/rig-error.ts";

export const READING_S = 0.5;
const MIN_SAMPLES = 5;
const GIVE_UP_MS = 10_000;

interface Reading {
  channel: string;
  fromS?: number;
  values: number[];
  finish: (reading: Measured) => void;
}

/** Averages channels' raw readings over the next half second, for a tare or a calibration point. */
export class RawReadings {
  readonly #readings = new Set<Reading>();

  read(channel: string): Promise<Measured> {
    return new Promise((resolve, reject) => {
      const timer = setTimeout(() => {
        this.#readings.delete(reading);
        reject(
          new RigError(
            "no-samples",
            `No samples of "${channel}" are arriving. Check the link, then try again.`,
          ),
        );
      }, GIVE_UP_MS).unref();
      const finish = (measured: Measured) => {
        clearTimeout(timer);
        this.#readings.delete(reading);
        resolve(measured);
      };
      const reading: Reading = { channel, values: [], finish };
      this.#readings.add(reading);
    });
  }

  add(samples: RawSamples, calibrator: Calibrator): void {
    for (const reading of this.#readings) {
      const { channel, values } = reading;
      for (const raw of calibrator.rawOf(channel, samples) ?? []) if (!Number.isNaN(raw)) values.push(raw);
      reading.fromS ??= samples.timeS[0];
      const longEnough = samples.timeS[samples.timeS.length - 1] - reading.fromS >= READING_S;
      if (longEnough && values.length >= MIN_SAMPLES) {
        reading.finish({ value: mean(values), u: standardDeviation(values) / Math.sqrt(values.length) });
      }
    }
  }
}
