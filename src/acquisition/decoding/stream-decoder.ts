import { decodeDeviceLine } from "../../../firmware-protocol/codec.ts";
import { DecodedQueue } from "./decoded-queue.ts";
import type { Counters, Decoded, Omitted } from "./decoded.ts";
import { LineSplitter } from "./line-splitter.ts";
import { PlainDecoder, type Timing } from "./plain-decoder.ts";
import { ProtocolDecoder } from "./protocol-decoder.ts";

/**
 * Turns a device's bytes into samples, replies and losses. What it finds depends on the bytes alone, not on when or in
 * what pieces they came, so a live session, its replay and its export agree.
 */
export class StreamDecoder {
  readonly #queue = new DecodedQueue();
  readonly #lines = new LineSplitter(
    (line) => this.#decodeLine(line),
    (bytes) => this.#queue.skip(bytes, "too-long"),
  );
  readonly #protocol = new ProtocolDecoder(this.#queue);
  /** Gone for good after one sound protocol line, so that a damaged line cannot pass as a plain one. */
  #plain: PlainDecoder | undefined;

  /** `timing` is for plain lines; a device that speaks the protocol brings its own clock. */
  constructor(timing: Timing = {}) {
    this.#plain = new PlainDecoder(this.#queue, timing);
  }

  push(bytes: Uint8Array): Decoded[] {
    this.#lines.push(bytes);
    return this.#queue.take();
  }

  /** The device's own, at the latest sample. Undefined while the decoder is unsure, when nothing may be omitted. */
  get counters(): Counters | undefined {
    return (this.#plain ?? this.#protocol).counters;
  }

  /** Goes on as if it had read the lines that were omitted. */
  passOver(omitted: Omitted): Decoded[] {
    (this.#plain ?? this.#protocol).passOver(omitted);
    return [omitted];
  }

  /** The connection broke. Any gap is reported when samples resume, by which time its size may be known. */
  disconnected(): Decoded[] {
    this.#plain?.flush();
    this.#protocol.disconnected();
    this.#queue.skip(this.#lines.dropUnfinished(), "not-data");
    return this.#queue.take();
  }

  /** Gives up what was held back. A last line with no line end may be cut short, and is skipped. */
  end(): Decoded[] {
    return this.disconnected();
  }

  #decodeLine(line: Buffer): void {
    if (this.#plain?.addQuickly(line)) return;
    const message = decodeDeviceLine(line);
    if (typeof message !== "string") {
      this.#plain?.discard();
      this.#plain = undefined;
      this.#protocol.add(message, line.length);
    } else if (this.#plain && message === "not-data") this.#plain.add(line);
    else this.#queue.skip(line.length, message);
  }
}
