import { setTimeout as sleep } from "node:timers/promises";
import type { Identity } from "../../../firmware-protocol/messages.ts";
import { RigError } from "../../core/rig-error.ts";
import type { Warning } from "../../core/warning.ts";
import type { Device } from "../../rig/device-schema.ts";
import type { Decoded } from "../decoding/decoded.ts";
import { inHex, isText, type Diagnosis } from "../decoding/diagnosis.ts";
import { LineSplitter } from "../decoding/line-splitter.ts";
import { StreamDecoder } from "../decoding/stream-decoder.ts";
import { CommandSender } from "../link/command-sender.ts";
import { Instrument, isInstrument } from "../link/instrument.ts";
import { portError } from "../serial/open-port.ts";
import type { PortStream } from "../serial/port-stream.ts";

const POLL_MS = 20;
/** Of the lines as text, so many of the first and of the latest are kept. */
const LINES_KEPT = 8;
const BYTES_KEPT = 256;
const BYTES_TO_A_ROW = 16;
/** A listening lasts seconds, so only a flood gets this far. */
const MAX_ITEMS = 200_000;

/** What a port gave during one spell of listening. */
export class Hearing {
  bytes = 0;
  latestBytes = Buffer.alloc(0);
  polls = 0;
  /** The first lines and the latest. */
  readonly lines: string[] = [];
  readonly items: { item: Decoded; hostMs: number }[] = [];

  all<Kind extends Decoded["kind"]>(kind: Kind): Extract<Decoded, { kind: Kind }>[] {
    return this.items
      .map(({ item }) => item)
      .filter((item): item is Extract<Decoded, { kind: Kind }> => item.kind === kind);
  }

  has(kind: Decoded["kind"]): boolean {
    return this.items.some(({ item }) => item.kind === kind);
  }

  readingsOf(column: number): number[] {
    return this.all("samples").flatMap(({ raw }) => [...(raw[column] ?? [])]);
  }

  get isText(): boolean {
    return (this.lines.length > 0 || this.bytes >= BYTES_KEPT) && isText(this.latestBytes);
  }

  /** Its lines, or else its latest bytes in hexadecimal. */
  get shown(): string[] {
    const bytes = this.latestBytes;
    if (this.isText) return this.lines.length > 0 ? this.lines : [bytes.toString()];
    const rows = Math.min(LINES_KEPT, Math.ceil(bytes.length / BYTES_TO_A_ROW));
    return Array.from({ length: rows }, (_, row) =>
      inHex(bytes.subarray(row * BYTES_TO_A_ROW, (row + 1) * BYTES_TO_A_ROW)),
    );
  }
}

/** Listens to an open port and puts questions to it, outside any session. */
export class PortListener {
  readonly sender: CommandSender;
  /** Where there is one, it alone writes to the port. */
  readonly #instrument?: Instrument;
  readonly #stream: PortStream;
  readonly #path: string;
  readonly #device: Partial<Device>;
  readonly #lines = new LineSplitter({ line: (line) => this.#keepLine(line), tooLong: () => {} });
  #decoder: StreamDecoder;
  #hearing = new Hearing();

  /** Plain lines with no rate are given a nominal one: only their values and arrival matter here. */
  constructor(stream: PortStream, path: string, device: Partial<Device> = {}) {
    this.#stream = stream;
    this.#path = path;
    this.#device = { ...device, rateHz: device.rateHz ?? 1 };
    this.#decoder = new StreamDecoder(this.#device);
    this.sender = new CommandSender((line) => this.write(line));
    stream.on("data", (bytes: Buffer) => this.#hear(bytes));
    if (isInstrument(device))
      this.#instrument = new Instrument(
        (bytes) => stream.write(bytes),
        device,
        () => this.#hearing.polls++,
      );
    this.#instrument?.start();
    stream.on("close", () => {
      this.sender.close();
      this.#instrument?.close();
    });
  }

  /** Begins a new spell, which takes in all that comes until the next. */
  listen(): Hearing {
    return (this.#hearing = new Hearing());
  }

  /** Waits until `isDone`, at most so long, and gives whether it came to that. */
  async wait(longestMs: number, isDone = () => false): Promise<boolean> {
    // Counted in polls, so that a busy host does not cut the device's time short.
    for (let waitedMs = 0; waitedMs < longestMs && !isDone(); waitedMs += POLL_MS) {
      if (this.#stream.destroyed)
        throw new RigError("link-lost", `${this.#path} has gone away. Check the cable.`);
      await sleep(POLL_MS);
    }
    return isDone();
  }

  /** An instrument is left alone even if it speaks the protocol. */
  identityIn(hearing: Hearing): Identity | undefined {
    return this.#instrument ? undefined : hearing.all("identity").at(-1)?.identity;
  }

  /** It speaks only after a command. */
  get isPrompted(): boolean {
    return Boolean(this.#device.poll ?? this.#device.start);
  }

  /** How long the device may be silent between its lines, as far as its polls decide that. */
  get pollMs(): number {
    return this.#device.poll?.everyMs ?? 0;
  }

  diagnosis(): Diagnosis | undefined {
    return this.#decoder.diagnosis();
  }

  warnings(): Warning[] {
    return this.#decoder.warnings();
  }

  write(line: string): void {
    if (!this.#instrument) this.#stream.write(line);
  }

  /** Decides on the rows that the decoder is still holding back. */
  settle(): void {
    this.#take(this.#decoder.end());
  }

  async setBaudRate(baudRate: number): Promise<void> {
    await this.#stream.setBaudRate(baudRate).catch((error: unknown) => {
      throw portError(this.#path, error);
    });
    this.#decoder = new StreamDecoder(this.#device);
    this.#lines.dropUnfinished();
    this.#instrument?.start();
  }

  async close(): Promise<void> {
    if (!this.#stream.closed) await new Promise((resolve) => this.#stream.destroy().once("close", resolve));
  }

  #hear(bytes: Buffer): void {
    this.#instrument?.heardBytes();
    this.#hearing.bytes += bytes.length;
    this.#hearing.latestBytes = Buffer.concat([this.#hearing.latestBytes, bytes]).subarray(-BYTES_KEPT);
    this.#lines.push(bytes);
    this.#take(this.#decoder.push(bytes));
  }

  #take(decoded: Decoded[]): void {
    const hostMs = performance.now();
    const { items } = this.#hearing;
    for (const item of decoded) {
      if (item.kind === "reply") this.sender.answered(item);
      if (items.length < MAX_ITEMS) items.push({ item, hostMs });
    }
  }

  #keepLine(line: Buffer): void {
    const { lines } = this.#hearing;
    const text = line.toString().trimEnd();
    if (text !== "" && lines.push(text) > 2 * LINES_KEPT) lines.splice(LINES_KEPT, 1);
  }
}
