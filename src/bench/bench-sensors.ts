import { sensorNamed, zeroOf, type Delay } from "../acquisition/calibrating.ts";
import type { Measured } from "../core/measured.ts";
import type { Calibration, RigChannel } from "../rig/rig-schema.ts";
import type { BenchSessions } from "./bench-sessions.ts";
import type { RawReadings } from "./raw-readings.ts";
import type { RigChanges } from "./rig-changes.ts";
import { readZeros, refuseZero, sensorsToTare } from "./taring.ts";

/** Reads, zeroes and calibrates the sensors of a rig that is at work. */
export class BenchSensors {
  readonly #sessions: BenchSessions;
  readonly #readings: RawReadings;
  readonly #changes: RigChanges;

  constructor(sessions: BenchSessions, readings: RawReadings, changes: RigChanges) {
    this.#sessions = sessions;
    this.#readings = readings;
    this.#changes = changes;
  }

  async readRaw(channel: string): Promise<Measured> {
    this.#sensor(channel);
    return this.#readings.read(channel);
  }

  /** Of the named channel, or else of those that are usually tared. */
  readZeros(channel?: string): Promise<Record<string, number>> {
    const pipeline = () => this.#sessions.recorder.pipeline;
    const names = sensorsToTare(this.#channels, channel);
    return readZeros({ pipeline, readRaw: (name) => this.readRaw(name) }, names);
  }

  async calibrate(channel: string, calibration: Calibration, unit?: string): Promise<string | undefined> {
    const before = this.#sensor(channel);
    const rawUnit = this.#sessions.recorder.pipeline.stream.calibrator.rawUnitOf(channel);
    return this.#changes.calibrate(
      this.#channels,
      [
        {
          ...before,
          calibration: { ...(rawUnit && { rawUnit }), ...calibration },
          unit: unit ?? before.unit,
        },
      ],
      channel,
    );
  }

  async setZero(channel: string): Promise<string | undefined> {
    refuseZero(this.#sensor(channel), this.#sessions.recorder.pipeline.stream.log.setPointN);
    const zeros = await this.readZeros(channel);
    const { unit, calibration } = this.#sensor(channel);
    return (
      calibration && this.calibrate(channel, { ...calibration, ...zeroOf(unit, calibration, zeros[channel]) })
    );
  }

  async setDelays(delays: Delay[]): Promise<string | undefined> {
    const changed = delays.map(({ name, delayMs, delayUMs }) => {
      // A formula may have a delay too.
      const before = this.#channels.find((channel) => channel.name === name) ?? this.#sensor(name);
      return { ...before, delayMs, delayUMs };
    });
    return this.#changes.calibrate(this.#channels, changed);
  }

  /** Those of a rig that lists none are the device's. */
  get #channels(): RigChannel[] {
    const { rig, pipeline } = this.#sessions.recorder;
    return rig.channels.length > 0 ? rig.channels : pipeline.stream.calibrator.channels;
  }

  #sensor(name: string): RigChannel {
    return sensorNamed(this.#channels, name);
  }
}
