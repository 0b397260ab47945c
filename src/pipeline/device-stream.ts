import type { Decoded } from "../acquisition/decoding/decoded.ts";
import { StreamDecoder } from "../acquisition/decoding/stream-decoder.ts";
import { HealthCounter } from "../acquisition/health-counter.ts";
import { HostTimer, isTimedByHost } from "../acquisition/timing/host-timer.ts";
import type { Source } from "../acquisition/timing/merger.ts";
import { bitsPerByte, type Device } from "../rig/device-schema.ts";
import type { JournalRecord } from "../storage/session-types.ts";

const LINE_FEED = 0x0a;
/** The first rows of even a slow device have shown their layout within this time, and within so many bytes. */
const START = { ms: 20_000, bytes: 1000 };

/** One device's part of a journal, decoded, on its own time base. */
export class DeviceStream implements Source {
  readonly device: Device;
  readonly decoder: StreamDecoder;
  readonly counter: HealthCounter;
  /** Where the host times it. */
  timer?: HostTimer;
  /** Its columns are no longer those that the rig's channels read. */
  hasOtherColumns = false;
  readonly #isAlone: boolean;
  #speaksProtocol = false;
  /** What is left of that since it was connected, until it gives a sample. */
  #start: { untilMs: number; bytes: number } | undefined = { untilMs: START.ms, bytes: START.bytes };
  readonly #carried = { bytes: 0, lines: 0, samples: 0 };

  constructor(device: Device, { isAlone }: { isAlone: boolean }) {
    this.device = device;
    this.#isAlone = isAlone;
    this.timer = isTimedByHost(device, { isAlone }) ? new HostTimer(device) : undefined;
    // Any rate will do for times that are replaced.
    this.decoder = new StreamDecoder(this.timer ? { ...device, rateHz: 1 } : device);
    this.counter = new HealthCounter(this.timer ? {} : device);
  }

  get isStarting(): boolean {
    return this.#start !== undefined;
  }

  get countsRows(): boolean {
    return !this.device.clock && !this.timer && !this.#speaksProtocol;
  }

  /** That of one line, which may be a block of samples. A poll's round trip holds it already. */
  get wireS(): number {
    const { bytes, lines, samples } = this.#carried;
    if (samples === 0 || (this.timer && this.device.poll)) return 0;
    const { port } = this.device;
    return ((bytes / (this.#speaksProtocol ? lines : samples)) * bitsPerByte(port)) / port.baudRate;
  }

  take(record: JournalRecord): Decoded[] {
    if (record.kind === "connected") {
      this.counter.connected();
      this.#start = { untilMs: record.hostMs + START.ms, bytes: START.bytes };
    }
    if (record.kind === "polled") return this.timer?.polled(record.hostMs) ?? [];
    if (record.kind === "omitted") return [...(this.timer?.flush() ?? []), ...this.decoder.passOver(record)];
    if (record.kind === "disconnected") return this.#last(this.decoder.disconnected(), record.hostMs);
    if (record.kind !== "bytes") return [];
    const items = this.decoder.push(record.bytes);
    if (!this.#isAlone || this.timer) this.#note(record, items);
    return this.timer?.take(items, record.hostMs) ?? items;
  }

  end(hostMs: number): Decoded[] {
    return this.#last(this.decoder.end(), hostMs);
  }

  #last(items: Decoded[], hostMs: number): Decoded[] {
    if (!this.timer) return items;
    return [...(items.length > 0 ? this.timer.take(items, hostMs) : []), ...this.timer.flush()];
  }

  #note({ bytes, hostMs }: { bytes: Uint8Array; hostMs: number }, items: Decoded[]): void {
    const carried = this.#carried;
    carried.bytes += bytes.length;
    for (let at = bytes.indexOf(LINE_FEED); at >= 0; at = bytes.indexOf(LINE_FEED, at + 1)) carried.lines++;
    for (const item of items) {
      if (item.kind === "samples") carried.samples += item.timeS.length;
      this.#speaksProtocol ||= item.kind === "identity";
    }
    const start = this.#start;
    const isOver = !start || (start.bytes -= bytes.length) < 0 || hostMs > start.untilMs;
    if (isOver || items.some(({ kind }) => kind === "samples")) this.#start = undefined;
    // It turns out to have a clock after all.
    if (this.#speaksProtocol) this.timer = undefined;
  }
}
