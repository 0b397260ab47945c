import type { DeviceMessage, Identity, SampleLine } from "../../../firmware-protocol/messages.ts";
import type { DecodedQueue } from "./decoded-queue.ts";
import { columnNames, type Counters, type Omitted } from "./decoded.ts";
import { DeviceTimeline } from "./device-timeline.ts";

/** Samples wait this long for the identity that names their channels, by the device's clock and by volume. */
const WAIT_US = 3e6;
const WAIT_BYTES = 2e6;

/** Follows a device that speaks the protocol, from its sound lines. */
export class ProtocolDecoder {
  readonly #queue: DecodedQueue;
  readonly #timeline: DeviceTimeline;
  /** Undefined until the channels are named. */
  #channelCount: number | undefined;
  /** From a device that was streaming before it was asked who it is. */
  readonly #waiting: { line: SampleLine; bytes: number }[] = [];
  #waitingBytes = 0;

  constructor(queue: DecodedQueue) {
    this.#queue = queue;
    this.#timeline = new DeviceTimeline(queue);
  }

  get counters(): Counters | undefined {
    return this.#timeline.counters;
  }

  passOver(omitted: Omitted): void {
    this.#timeline.passOver(omitted);
  }

  add(message: DeviceMessage, bytes: number): void {
    switch (message.kind) {
      case "samples":
        return this.#channelCount === undefined ? this.#wait(message, bytes) : this.#place(message, bytes);
      case "identity":
        return this.#identified(message.identity);
      case "position":
        this.flush();
        this.#timeline.positioned(message.sequence);
        return this.#queue.add({ kind: "position" });
      case "boot":
        // What came before the first boot was left in the adapter by an earlier use.
        for (const stale of this.#takeWaiting()) this.#queue.skip(stale.bytes, "not-data");
        this.#timeline.rebooted();
        return this.#queue.add(message);
      default:
        return this.#queue.add(message);
    }
  }

  disconnected(): void {
    this.flush();
    this.#timeline.disconnected();
  }

  /** Stops waiting for an identity: the channels are named by position. */
  flush(): void {
    const [first] = this.#waiting;
    if (first) this.#name(columnNames(first.line.channelCount));
  }

  #identified(identity: Identity): void {
    this.#queue.add({ kind: "identity", identity });
    this.#name(identity.channels.map(({ name }) => name));
  }

  #name(names: string[]): void {
    this.#channelCount = names.length;
    this.#queue.setChannels(names);
    for (const { line, bytes } of this.#takeWaiting()) this.#place(line, bytes);
  }

  #wait(line: SampleLine, bytes: number): void {
    this.#waiting.push({ line, bytes });
    this.#waitingBytes += bytes;
    const waitedUs = (line.lastClockUs - this.#waiting[0].line.clockUs) | 0;
    if (waitedUs > WAIT_US || this.#waitingBytes > WAIT_BYTES) this.flush();
  }

  #takeWaiting(): { line: SampleLine; bytes: number }[] {
    this.#waitingBytes = 0;
    return this.#waiting.splice(0);
  }

  #place(line: SampleLine, bytes: number): void {
    if (line.channelCount === this.#channelCount) this.#timeline.place(line, bytes);
    else this.#queue.skip(bytes, "not-data");
  }
}
