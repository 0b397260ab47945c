import type {
  Command,
  DeviceMessage,
  Identity,
  Request,
  SampleLine,
} from "../../firmware-protocol/messages.ts";
import { VERSION } from "../../src/core/package-files.ts";
import { sensedBy, type Motion, type Plant } from "../parts/plant.ts";
import { Random } from "../parts/random.ts";
import { COUNT_RANGE, readCount } from "../parts/sensor.ts";
import { TIME_SLACK_S, type FaultScript } from "./faults.ts";
import { Technician, type Routine } from "./technician.ts";

export interface FirmwareOptions {
  deviceId?: string;
  seed?: number;
  /** The rate at power-up. */
  rateHz?: number;
  /** Plucks or load cycles with no command, as if by hand. */
  automatic?: boolean | Routine;
}

export const RATE_HZ = { least: 1, usual: 2000, greatest: 100_000 };
/** The size of a spike, in counts. */
const SPIKE_COUNTS = { min: 3000, max: 12_000 };
/** While the device is stopped, motions are run to their end at once, in steps of this length. */
const FAST_FORWARD = { stepS: 0.01, maxS: 60 };

/** What the board's program does: obeys commands, and samples the plant. It has no timers and no streams. */
export class Firmware {
  /** True time, which passes only while sampling. */
  timeS = 0;
  /** The board's clock, before it is wrapped. */
  clockUs = 0;
  sampling = false;
  /** From the safe state until the next command that moves something. */
  safe = false;
  readonly #plant: Plant;
  readonly #faults: FaultScript;
  readonly #deviceId: string;
  readonly #bootRateHz: number;
  readonly #noise: Random;
  readonly #spikes: Random;
  readonly #technician?: Technician;

  #rateHz: number;
  #sequence = 0;
  readonly #tareCounts: number[];
  /** Each sensor's latest reading, and how many a slow converter had made by then. */
  readonly #latest: { count: number; conversion: number }[];

  constructor(plant: Plant, faults: FaultScript, options: FirmwareOptions) {
    const { deviceId = `simulated-${plant.kind}`, seed = 1, rateHz = RATE_HZ.usual, automatic } = options;
    this.#plant = plant;
    this.#faults = faults;
    this.#deviceId = deviceId;
    this.#bootRateHz = rateHz;
    this.#rateHz = rateHz;
    this.#tareCounts = plant.sensors.map(() => 0);
    this.#latest = plant.sensors.map(() => ({ count: 0, conversion: NaN }));
    this.#noise = new Random(seed);
    this.#spikes = new Random(seed, 1);
    if (automatic)
      this.#technician = new Technician(plant, new Random(seed, 2), automatic === true ? {} : automatic);
  }

  /** Samples in a true second, which a fault can make differ from the declared rate. */
  get trueRateHz(): number {
    return this.#rateHz * (this.#faults.amountOf("true-rate") ?? 1) * this.#clockRate;
  }

  get routineDone(): boolean {
    return this.#technician?.done ?? false;
  }

  get #clockRate(): number {
    return this.#faults.amountOf("clock-rate") ?? 1;
  }

  answer({ commandId, command }: Request): DeviceMessage[] {
    const refusal = this.#obey(command);
    const reply: DeviceMessage = { kind: "reply", commandId, refusal };
    if (command.kind === "identify") return [{ kind: "identity", identity: this.#identity() }, reply];
    if (command.kind !== "start" && command.kind !== "stop") return [reply];
    return [{ kind: "position", sequence: this.#sequence }, reply];
  }

  goSafe(): void {
    this.#move({ kind: "safe" });
  }

  reboot(): void {
    this.sampling = false;
    this.goSafe();
    this.clockUs = 0;
    this.#sequence = 0;
    this.#rateHz = this.#bootRateHz;
    this.#tareCounts.fill(0);
  }

  takeSamples(count: number): SampleLine {
    const plant = this.#plant;
    const channelCount = plant.sensors.length;
    const stepS = 1 / this.trueRateHz;

    const counts = new Int32Array(count * channelCount);
    for (let at = 0; at < counts.length; at += channelCount) {
      const timeS = this.timeS + (at / channelCount) * stepS;
      for (let channel = 0; channel < channelCount; channel++)
        counts[at + channel] = this.#read(channel, timeS);
      this.#technician?.advance(stepS);
      plant.advance(stepS);
    }
    this.#applySensorFaults(counts);
    for (let at = 0; at < counts.length; at++) counts[at] -= this.#tareCounts[at % channelCount];

    const tickUs = 1e6 * stepS * this.#clockRate;
    const stamps = {
      sequence: this.#sequence,
      clockUs: this.clockUs,
      lastClockUs: this.clockUs + (count - 1) * tickUs,
    };
    this.#sequence += count;
    this.clockUs += count * tickUs;
    this.timeS += count * stepS;
    return { kind: "samples", ...stamps, channelCount, counts };
  }

  /** A converter that is no slower than the sampling paces it, and so has a new reading each time. */
  #read(channel: number, timeS: number): number {
    const sensor = this.#plant.sensors[channel];
    const latest = this.#latest[channel];
    const { rateHz = Infinity } = sensor;
    const conversion = rateHz < this.#rateHz ? Math.floor((timeS + TIME_SLACK_S) * rateHz) : NaN;
    if (conversion === latest.conversion) return latest.count;
    latest.conversion = conversion;
    return (latest.count = readCount(sensor, sensedBy(sensor, this.#plant), this.#noise));
  }

  #applySensorFaults(counts: Int32Array): void {
    const spikeShare = this.#faults.amountOf("spikes") ?? 0;
    const overloaded = this.#faults.has("overload");
    if (spikeShare === 0 && !overloaded) return;
    const channelCount = this.#plant.sensors.length;
    const force = this.#plant.sensors.findIndex(({ readsForce }) => readsForce);
    for (let at = 0; at < counts.length; at += channelCount) {
      if (this.#spikes.uniform() < spikeShare) {
        const struck = at + this.#spikes.below(channelCount);
        const size = this.#spikes.between(SPIKE_COUNTS.min, SPIKE_COUNTS.max);
        counts[struck] += counts[struck] + size < COUNT_RANGE.maxCount ? size : -size;
      }
      if (overloaded) counts[at + force] = COUNT_RANGE.maxCount;
    }
  }

  #identity(): Identity {
    return {
      deviceId: this.#deviceId,
      firmware: `rigscope simulator ${VERSION}`,
      simulated: true,
      rateHz: this.#rateHz,
      capabilities: ["rate", "tare", ...this.#plant.capabilities],
      channels: this.#plant.sensors.map(({ name }, index) => ({
        name,
        minCount: COUNT_RANGE.minCount - this.#tareCounts[index],
        maxCount: COUNT_RANGE.maxCount - this.#tareCounts[index],
      })),
    };
  }

  #obey(command: Command): string | undefined {
    switch (command.kind) {
      case "identify":
      case "ping":
        return undefined;
      case "start":
        this.sampling = true;
        this.#technician?.resume();
        return undefined;
      case "stop":
        this.sampling = false;
        this.#finishMotion();
        return undefined;
      case "rate":
        if (!(command.rateHz >= RATE_HZ.least && command.rateHz <= RATE_HZ.greatest)) return "out of range";
        this.#rateHz = command.rateHz;
        return undefined;
      case "tare":
        return this.#tare(command.channel - 1);
      default:
        return this.#move(command);
    }
  }

  #tare(index: number): string | undefined {
    if (!(index in this.#plant.sensors)) return "no such channel";
    const sensor = this.#plant.sensors[index];
    this.#tareCounts[index] =
      Math.round(sensedBy(sensor, this.#plant) / sensor.perCount) + (sensor.zeroCount ?? 0);
    return undefined;
  }

  #move(motion: Motion): string | undefined {
    const refusal = this.#plant.obey(motion);
    if (refusal) return refusal;
    this.safe = motion.kind === "safe";
    if (this.safe) this.#technician?.standBack();
    else this.#technician?.resume();
    if (!this.sampling) this.#finishMotion();
    return undefined;
  }

  #finishMotion(): void {
    for (let passedS = 0; passedS < FAST_FORWARD.maxS && !this.#plant.atRest; passedS += FAST_FORWARD.stepS) {
      this.#plant.advance(FAST_FORWARD.stepS);
    }
  }
}
