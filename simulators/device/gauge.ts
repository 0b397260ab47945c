import type { Duplex } from "node:stream";
import type { Probe } from "../bearing/instruments.ts";
import { Random } from "../parts/random.ts";
import { readCount } from "../parts/sensor.ts";
import { Cable, connectTo } from "./cable.ts";

export interface GaugeOptions {
  /** It speaks unasked, so many times in a second of its own clock. By default it answers each line "Q". */
  rateHz?: number;
  /** It prints its clock, in milliseconds, which runs this many times too fast. */
  clockRate?: number;
}

/** The rig's own device, on whose time the physics runs. */
interface TimeKeeper {
  readonly speed: number;
  /** Takes the samples that are due, and gives how far the physics then is ahead of the present. */
  catchUp(): number;
}

/** It was switched on before the rig. */
const CLOCK_START_MS = 73_000;

/** A gauge on a port of its own, which prints its probes in micrometres as plain lines. */
export class Gauge {
  linesSent = 0;
  readonly #probes: Probe[];
  readonly #rig: TimeKeeper;
  readonly #options: GaugeOptions;
  readonly #noise: Random;
  readonly #cable = new Cable({ onLine: (line) => this.#hear(line), onFree: () => undefined });
  readonly #startMs = performance.now();
  #timer?: NodeJS.Timeout;

  constructor(probes: Probe[], rig: TimeKeeper, options: GaugeOptions, seed = 1) {
    this.#probes = probes;
    this.#rig = rig;
    this.#options = options;
    this.#noise = new Random(seed, 5);
  }

  /** The host's end of a new connection within this process. */
  connect(): Duplex {
    return connectTo((stream) => this.attach(stream));
  }

  /** Talks on this stream from now on, and destroys the one before. */
  attach(stream: Duplex): void {
    this.#cable.plug(stream);
    if (this.#options.rateHz && !this.#timer) this.#speakEvery(1000 / this.#options.rateHz);
  }

  close(): void {
    clearTimeout(this.#timer);
    this.#cable.pull();
  }

  /** Of its clock, in a real millisecond. */
  get #pace(): number {
    return this.#rig.speed * (this.#options.clockRate ?? 1);
  }

  get #clockMs(): number {
    return CLOCK_START_MS + (performance.now() - this.#startMs) * this.#pace;
  }

  #speakEvery(periodMs: number, dueMs = this.#clockMs + periodMs): void {
    const speak = () => {
      // A busy process must not make it fall behind.
      let nextMs = dueMs;
      for (const nowMs = this.#clockMs; nextMs <= nowMs; nextMs += periodMs) this.#speak(nextMs);
      this.#speakEvery(periodMs, nextMs);
    };
    this.#timer = setTimeout(speak, Math.max(0, dueMs - this.#clockMs) / this.#pace);
  }

  #hear(line: Buffer): void {
    if (!this.#options.rateHz && line.toString("latin1").trim() === "Q") this.#speak(this.#clockMs);
  }

  /** Plain lines have no identity, so the names carry the mark. */
  #speak(atMs: number): void {
    const { clockRate } = this.#options;
    const agoS = this.#rig.catchUp() + (this.#clockMs - atMs) / 1000 / (clockRate ?? 1);
    const fields = this.#probes.map((probe) => {
      const micrometres = 1e6 * probe.perCount * readCount(probe, probe.read(agoS), this.#noise);
      return `${probe.name}:${micrometres.toFixed(2)}`;
    });
    if (clockRate) fields.unshift(`ms:${Math.round(atMs)}`);
    this.#cable.send(`${fields.map((field) => `simulated_${field}`).join()}\r\n`);
    this.linesSent++;
  }
}
