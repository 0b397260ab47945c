import type { SampleLine } from "../../../firmware-protocol/messages.ts";
import { ticksBetween, UNKNOWN_BREAK_S, type DecodedQueue } from "./decoded-queue.ts";
import type { Counters, Omitted } from "./decoded.ts";

const WRAP = 2 ** 32;
/** An older line than this is not taken for a repeat. */
const REPEAT_WINDOW_US = 10e6;

/** How far counter `later` is past `earlier`, through a wrap. */
const since = (later: number, earlier: number) => (later - earlier) >>> 0;
/** The same, but negative where `later` is in fact behind. */
const lead = (later: number, earlier: number) => (later - earlier) | 0;

/**
 * Turns a device's wrapping sequence numbers and clock into one rising time, and reports what is missing.
 * The sequence number tells a wrap from a reboot: through a wrap it runs on in step with the clock.
 */
export class DeviceTimeline {
  readonly #queue: DecodedQueue;
  #nextSequence: number | undefined;
  /** The latest sample since the device booted. `timeUs` counts from the stream's first sample. */
  #last: { sequence: number; clockUs: number; timeUs: number } | undefined;
  /** As measured since the device was last started. */
  #periodUs: number | undefined;
  #mayHavePaused = false;
  #reconnected = false;

  constructor(queue: DecodedQueue) {
    this.#queue = queue;
  }

  get counters(): Counters | undefined {
    if (!this.#last || this.#mayHavePaused || this.#reconnected) return undefined;
    return { sequence: this.#last.sequence, clock: this.#last.clockUs };
  }

  passOver({ sequence, clock, seconds }: Omitted): void {
    const last = this.#last;
    if (!last || sequence === undefined || clock === undefined) return;
    const timeUs = last.timeUs + ticksBetween(last.clockUs, clock, 1e6 * seconds);
    this.#last = { sequence, clockUs: clock, timeUs };
    this.#nextSequence = (sequence + 1) >>> 0;
  }

  disconnected(): void {
    this.#reconnected = true;
  }

  rebooted(): void {
    if (this.#last) this.#queue.add({ kind: "gap", cause: "reboot" });
    this.#nextSequence = 0;
    this.#last = undefined;
    this.#periodUs = undefined;
    this.#reconnected = false;
  }

  /** The device was started or stopped, and its next sample will have this number. */
  positioned(sequence: number): void {
    if (lead(sequence, this.#nextSequence ?? sequence) < 0) this.rebooted();
    this.#advanceTo(sequence);
    this.#mayHavePaused = true;
  }

  /** Adds the line's samples to the queue, unless it is a repeat. */
  place(line: SampleLine, bytes: number): void {
    if (this.#isRepeat(line)) return this.#queue.skip(bytes, "repeated");
    if (this.#showsReboot(line)) this.rebooted();
    this.#advanceTo(line.sequence);

    const firstUs = this.#timeUsOf(line);
    const spanUs = since(line.lastClockUs, line.clockUs);
    this.#queue.addBlock(firstUs, spanUs, line.counts);

    const count = line.counts.length / line.channelCount;
    const last = { sequence: line.sequence + count - 1, clockUs: line.lastClockUs, timeUs: firstUs + spanUs };
    if (this.#last && !this.#mayHavePaused) {
      this.#periodUs = (last.timeUs - this.#last.timeUs) / since(last.sequence, this.#last.sequence);
    }
    this.#last = last;
    this.#nextSequence = (last.sequence + 1) >>> 0;
    this.#mayHavePaused = false;
    this.#reconnected = false;
  }

  #advanceTo(sequence: number): void {
    const missingSamples = since(sequence, this.#nextSequence ?? sequence);
    if (missingSamples > 0) {
      this.#queue.add({ kind: "gap", cause: this.#reconnected ? "disconnected" : "lost", missingSamples });
    }
    this.#nextSequence = sequence;
  }

  /** A repeat lies on the timeline already drawn: it is as far back by the clock as by its number. */
  #isRepeat({ sequence, clockUs, lastClockUs }: SampleLine): boolean {
    const last = this.#last;
    if (!last || this.#reconnected || lead(sequence, last.sequence) > 0) return false;
    if (lastClockUs === last.clockUs) return true;
    const backUs = since(last.clockUs, clockUs);
    const expectedUs = since(last.sequence, sequence) * (this.#periodUs ?? 0);
    return sequence > 0 && backUs < REPEAT_WINDOW_US && backUs > expectedUs / 2 && backUs < expectedUs * 2;
  }

  /** For when the boot line was lost: the number fell back, or the clock did not keep up with it. */
  #showsReboot(line: SampleLine): boolean {
    if (lead(line.sequence, this.#nextSequence ?? line.sequence) < 0) return true;
    if (!this.#last || this.#mayHavePaused) return false;
    const expectedUs = this.#expectedUs(line.sequence);
    const elapsedUs = this.#timeUsOf(line) - this.#last.timeUs;
    const skippedAhead = since(line.sequence, this.#last.sequence) > 100;
    return elapsedUs - expectedUs > WRAP / 2 || (skippedAhead && elapsedUs < expectedUs / 4);
  }

  #expectedUs(sequence: number): number {
    return since(sequence, this.#last?.sequence ?? sequence) * (this.#periodUs ?? 0);
  }

  #timeUsOf({ sequence, clockUs }: SampleLine): number {
    if (!this.#last) {
      const beforeS = this.#queue.lastTimeS;
      return beforeS === undefined ? 0 : Math.round((beforeS + UNKNOWN_BREAK_S) * 1e6);
    }
    const elapsedUs = since(clockUs, this.#last.clockUs);
    // An absence of over 71 minutes hides whole turns of the clock, which the sequence number gives back.
    const turns = Math.max(0, Math.round((this.#expectedUs(sequence) - elapsedUs) / WRAP));
    return this.#last.timeUs + elapsedUs + turns * WRAP;
  }
}
