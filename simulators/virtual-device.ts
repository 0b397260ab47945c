import type { Duplex } from "node:stream";
import {
  decodeCommand,
  encodeDeviceLine,
  HOST_SILENCE_MS,
  maxBlockSamples,
} from "../firmware-protocol/codec.ts";
import type { DeviceMessage } from "../firmware-protocol/messages.ts";
import { RigError } from "../src/core/rig-error.ts";
import type { Support } from "./bearing/support.ts";
import type { Span } from "./chain/span.ts";
import { Cable, connectTo } from "./device/cable.ts";
import { FaultScript, type Fault, type FaultKind } from "./device/faults.ts";
import { Firmware, type FirmwareOptions } from "./device/firmware.ts";
import { HostWatch } from "./device/host-watch.ts";
import { BOOT_TEXT, damaged } from "./device/line-damage.ts";
import { sampleText, type LineStyle } from "./device/sample-text.ts";
import type { Plant } from "./parts/plant.ts";
import { Random } from "./parts/random.ts";

/** The properties of either kind of specimen. A plant takes those that concern it. */
type Specimen = Span & Support;

export interface DeviceOptions extends FirmwareOptions {
  /** Device seconds in a real one. At Infinity it sends as fast as the stream takes it. */
  speed?: number;
  /** By default sample lines, and blocks at rates that those would not suit. */
  lines?: LineStyle;
  faults?: Fault[];
  /** After so many samples, or so much of its own time, it takes no more and only answers commands. */
  sampleLimit?: number;
  secondsLimit?: number;
  /** The real time without a valid line after which it goes safe. */
  hostSilenceMs?: number;
}

const TICK_MS = 5;
/** Commands are read, and the rest of the process runs, after at most this many samples. */
const BATCH_SAMPLES = 1024;
/** Sample lines at this rate nearly fill a port at 1,000,000 baud. */
const BLOCKS_ABOVE_HZ = 2500;
const BLOCK_REAL_S = 0.01;
/** After a longer stall the device drops the excess time instead of catching up. */
const MAX_CATCH_UP_S = 2;
/** What a pulled plug cuts from the last line. */
const TORN_BYTES = 12;

/** A plant behind the real protocol. The physics runs on the device's time, so the speed changes no sample. */
export class VirtualDevice {
  readonly plant: Plant<Specimen>;
  /** Every sample taken, including those that a fault then lost. */
  samplesSent = 0;
  speed: number;
  readonly #options: DeviceOptions;
  readonly #hostWatch: HostWatch;
  readonly #faults = new FaultScript();
  readonly #firmware: Firmware;
  readonly #cable = new Cable({ onLine: (line) => this.#receive(line), onFree: () => this.#wake() });
  readonly #damage: Random;
  readonly #names: string[];
  #ticker?: NodeJS.Timeout;
  #immediate?: NodeJS.Immediate;
  #lastTickMs = 0;
  /** Device time that is due by the real clock and is not yet sampled. */
  #backlogS = 0;
  #bootText = "";
  #closed = false;

  constructor({ plant, ...options }: DeviceOptions & { plant: Plant<Specimen> }) {
    this.plant = plant;
    this.#options = options;
    this.speed = options.speed ?? 1;
    this.#hostWatch = new HostWatch(options.hostSilenceMs ?? HOST_SILENCE_MS);
    this.#firmware = new Firmware(plant, this.#faults, options);
    this.#damage = new Random(options.seed ?? 1, 3);
    this.#names = plant.sensors.map(({ name }) => name);
    for (const fault of options.faults ?? []) {
      this.#faults.add(fault);
      if (fault.kind === "clock-wrap") this.#firmware.clockUs = 2 ** 32 - 1e6 * (fault.atS ?? 1);
    }
  }

  get timeS(): number {
    return this.#firmware.timeS;
  }

  /** Whether the last command that moved anything was the safe state, the host's or its own. */
  get safe(): boolean {
    return this.#firmware.safe;
  }

  /** Whether it has reached its limit of samples or seconds. */
  get finished(): boolean {
    return this.#samplesLeft <= 0;
  }

  /** Whether the last of its automatic runs is well over. */
  get routineDone(): boolean {
    return this.#firmware.routineDone;
  }

  get unplugged(): boolean {
    return this.#closed || this.#faults.has("unplug");
  }

  /** The host's end of a new connection within this process. */
  connect(): Duplex {
    if (this.unplugged)
      throw new RigError("unplugged", "The simulated rig is unplugged. Wait for it to return.");
    return connectTo((stream) => this.attach(stream));
  }

  /** Talks on this stream from now on, and destroys the one before. The first one powers the device up. */
  attach(stream: Duplex): void {
    if (this.unplugged) return void stream.destroy();
    this.#cable.plug(stream);
    if (this.#ticker) return;
    this.#lastTickMs = performance.now();
    this.#ticker = setInterval(() => this.#tick(), TICK_MS);
    this.#cable.send(this.#startFaults() + this.#announceBoot());
  }

  /** Fits another specimen, such as the next film of a series. */
  changeSpecimen(change: Partial<Specimen>): void {
    this.plant.changeSpecimen(change);
  }

  /** Adds to the fault script while running. */
  inject(fault: Fault): void {
    this.#faults.add(fault);
    this.#cable.send(this.#startFaults());
  }

  /**
   * Takes the samples that are due, and gives how far the physics then is ahead of the present. A sample is sent one
   * period after it was taken, so an instrument on another port must look that far back to be in step with it.
   */
  catchUp(): number {
    if (this.#ticker && !this.#closed) this.#tick();
    return this.#firmware.sampling ? 1 / this.#firmware.trueRateHz - this.#backlogS : 0;
  }

  close(): void {
    this.#closed = true;
    clearInterval(this.#ticker);
    clearImmediate(this.#immediate);
    this.#cable.pull();
  }

  get #samplesLeft(): number {
    const { sampleLimit = Infinity, secondsLimit = Infinity } = this.#options;
    const inTimeLeft = Math.round((secondsLimit - this.timeS) * this.#firmware.trueRateHz);
    return Math.min(sampleLimit - this.samplesSent, inTimeLeft);
  }

  get #lineStyle(): LineStyle {
    return (
      this.#options.lines ?? (this.#firmware.trueRateHz * this.speed > BLOCKS_ABOVE_HZ ? "blocks" : "samples")
    );
  }

  #announceBoot(): string {
    this.#firmware.sampling = this.#lineStyle === "plain";
    return this.#firmware.sampling ? "" : encodeDeviceLine({ kind: "boot" });
  }

  #send(messages: DeviceMessage[]): void {
    if (this.#faults.has("silence")) return;
    this.#cable.send(Buffer.from(messages.map(encodeDeviceLine).join("")).toString("latin1"));
  }

  #receive(line: Buffer): void {
    const request =
      this.#lineStyle === "plain" || this.#faults.has("silence") ? undefined : decodeCommand(line);
    if (!request) return;
    this.#hostWatch.heard();
    this.#send("refusal" in request ? [{ kind: "reply", ...request }] : this.#firmware.answer(request));
    this.#wake();
  }

  #tick(): void {
    const nowMs = performance.now();
    const elapsedMs = nowMs - this.#lastTickMs;
    this.#lastTickMs = nowMs;
    if (this.#hostWatch.expiresAfter(elapsedMs)) this.#raiseAlarm();
    const dueS = this.speed === Infinity ? Infinity : this.#backlogS + (elapsedMs / 1000) * this.speed;
    this.#backlogS = this.#firmware.sampling ? Math.min(dueS, MAX_CATCH_UP_S * this.speed) : 0;
    if (!this.#firmware.sampling) this.#advanceOutage((elapsedMs / 1000) * this.speed);
    if (!this.#immediate) this.#sendBatch();
  }

  /** A stopped device's time stands still, except during an outage, which would otherwise never end. */
  #advanceOutage(passedS: number): void {
    if (!this.#faults.has("unplug") && !this.#faults.has("silence")) return;
    const stepS = Math.min(passedS, this.#faults.steadyForS());
    if (Number.isFinite(stepS)) this.#firmware.timeS += stepS;
    this.#cable.send(this.#startFaults());
  }

  #raiseAlarm(): void {
    this.#firmware.goSafe();
    this.#send([{ kind: "safe", reason: "host silent" }]);
  }

  #wake(): void {
    if (this.#closed) return;
    this.#immediate ??= setImmediate(() => {
      this.#immediate = undefined;
      this.#sendBatch();
    });
  }

  #sendBatch(): void {
    const batchEnd = this.samplesSent + BATCH_SAMPLES;
    let text = "";
    for (let count = this.#samplesDue(); count > 0; count = this.#samplesDue()) {
      if (this.samplesSent >= batchEnd) {
        this.#wake();
        break;
      }
      text += this.#nextLine(count);
      text = this.#startFaults(text);
    }
    this.#cable.send(text);
  }

  /** How many samples the next line holds; 0 if it is not yet time, or nothing could take them. */
  #samplesDue(): number {
    const waitsForHost = this.speed === Infinity && !this.#cable.connected && !this.unplugged;
    if (!this.#firmware.sampling || this.#cable.full || waitsForHost) return 0;
    const rateHz = this.#firmware.trueRateHz;
    const perLine = this.#lineStyle === "blocks" ? Math.ceil(rateHz * this.speed * BLOCK_REAL_S) : 1;
    const count = Math.min(
      perLine,
      maxBlockSamples(this.#names.length),
      Math.max(1, Math.ceil(this.#faults.steadyForS() * rateHz)),
      this.#samplesLeft,
    );
    return count / rateHz <= this.#backlogS ? count : 0;
  }

  #nextLine(count: number): string {
    this.#backlogS -= count / this.#firmware.trueRateHz;
    this.samplesSent += count;
    const line = sampleText(this.#firmware.takeSamples(count), this.#lineStyle, this.#names);
    return this.#faults.has("silence") ? "" : damaged(line, this.#faults, this.#damage);
  }

  /** Begins the faults that are due, and gives the unsent text as they leave it. */
  #startFaults(unsent = ""): string {
    const beginning = this.#faults.advanceTo(this.timeS);
    return beginning.reduce((text, { kind, amount }) => this.#startFault(kind, amount, text), unsent);
  }

  #startFault(kind: FaultKind, amount: number, unsent: string): string {
    switch (kind) {
      case "unplug":
        this.#cable.send(unsent.slice(0, -TORN_BYTES));
        this.#cable.pull();
        return "";
      case "reboot":
        this.#firmware.reboot();
        this.#hostWatch.disarm();
        return unsent + this.#bootText + this.#announceBoot();
      case "boot-text":
        this.#bootText = BOOT_TEXT;
        return unsent + BOOT_TEXT;
      case "endless-bytes":
        return unsent + "U".repeat(amount);
      default:
        return unsent;
    }
  }
}
