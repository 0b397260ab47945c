import { decodeDeviceLine } from "../../../firmware-protocol/codec.ts";
import type { Warning } from "../../core/warning.ts";
import { DecodedQueue } from "./decoded-queue.ts";
import type { Counters, Decoded, Omitted } from "./decoded.ts";
import { diagnose, wrongFraming, type Diagnosis } from "./diagnosis.ts";
import { FrameDecoder } from "./frame-decoder.ts";
import { LineSplitter } from "./line-splitter.ts";
import { PlainDecoder } from "./plain-decoder.ts";
import { ProtocolDecoder } from "./protocol-decoder.ts";
import type { Decoding } from "./timed-rows.ts";

/** So many of the latest bytes are kept, to say why they cannot be read. It is more than any boot text. */
const RECENT_BYTES = 2000;
/** `$…*CS` with two digits, or with none, is some other instrument's. */
const ENDS_IN_CRC = /\*.{8}[\r\n]*$/s;

/**
 * Turns a device's bytes into samples, replies and losses. What it finds depends on the bytes alone, not on when or in
 * what pieces they came, so a live session, its replay and its export agree.
 */
export class StreamDecoder {
  readonly #queue = new DecodedQueue();
  readonly #lines = new LineSplitter({
    line: (line) => this.#decodeLine(line),
    tooLong: (bytes) => this.#queue.skip(bytes, "too-long"),
    takeAhead: (bytes) => this.#plain?.takeAhead(bytes) ?? 0,
  });
  readonly #protocol = new ProtocolDecoder(this.#queue);
  readonly #frames: FrameDecoder | undefined;
  /** Gone for good after one sound protocol line, so that a damaged line cannot pass as a plain one. */
  #plain: PlainDecoder | undefined;
  #recent = Buffer.alloc(0);
  #hasEnded = false;
  #told: Diagnosis | undefined;

  constructor(decoding: Decoding = {}) {
    if (decoding.binary) this.#frames = new FrameDecoder(this.#queue, decoding.binary, decoding);
    else this.#plain = new PlainDecoder(this.#queue, decoding);
  }

  push(bytes: Uint8Array): Decoded[] {
    this.#hasEnded = false;
    if (this.#frames ?? this.#plain)
      this.#recent = Buffer.concat([this.#recent, bytes.subarray(-RECENT_BYTES)]).subarray(-RECENT_BYTES);
    (this.#frames ?? this.#lines).push(bytes);
    return this.#queue.take();
  }

  /**
   * The device's own, at the latest sample. Undefined while the decoder is unsure, when nothing may be omitted, and for
   * a stream that cannot be cut at line feeds.
   */
  get counters(): Counters | undefined {
    return this.#frames || !this.#lines.endsAtLineFeeds
      ? undefined
      : (this.#plain ?? this.#protocol).counters;
  }

  /** Goes on as if it had read the lines that were omitted. */
  passOver(omitted: Omitted): Decoded[] {
    (this.#plain ?? this.#protocol).passOver(omitted);
    return [omitted];
  }

  /** The connection broke. Any gap is reported when samples resume, by which time its size may be known. */
  disconnected(): Decoded[] {
    const wasReading = (this.#frames ?? this.#plain)?.isReading;
    (this.#frames ?? this.#plain)?.flush();
    this.#protocol.disconnected();
    this.#queue.skip(this.#lines.dropUnfinished(), "not-data");
    const decoded = this.#queue.take();
    if (wasReading || decoded.some(({ kind }) => kind === "samples")) this.#recent = Buffer.alloc(0);
    this.#hasEnded = true;
    return decoded;
  }

  /** Gives up what was held back. A last line with no line end may be cut short, and is skipped. */
  end(): Decoded[] {
    return this.disconnected();
  }

  /** Why the bytes so far give no sample, if they give none. A device that has only just started may yet do so. */
  diagnosis(): Diagnosis | undefined {
    const reader = this.#frames ?? this.#plain;
    if (!reader || this.#recent.length === 0) return undefined;
    if (this.#frames) return reader.isReading ? undefined : this.#frames.diagnose(this.#recent);
    // The lines whose parity bits happen to be all zero are read.
    return reader.isReading ? wrongFraming(this.#recent) : diagnose(this.#recent);
  }

  /** What a technician should know about what the device sends. `isOverdue` says that it has had time to start. */
  warnings({ isOverdue = false } = {}): Warning[] {
    const others = (this.#frames ?? this.#plain)?.warnings() ?? [];
    const diagnosis = this.diagnosis();
    const isPastBoot = this.#recent.length === RECENT_BYTES && diagnosis?.code !== "few-lines";
    const isSure = isOverdue || this.#hasEnded || isPastBoot || diagnosis?.code === "wrong-framing";
    if (!diagnosis || !isSure) return others;
    // The same cause keeps its first example, so that it is told once.
    if (diagnosis.code !== this.#told?.code) this.#told = diagnosis;
    return [{ code: "unreadable", message: this.#told.message }, ...others];
  }

  #decodeLine(line: Buffer): void {
    if (this.#plain?.takeAhead(line)) return;
    const message = decodeDeviceLine(line);
    if (typeof message !== "string") {
      this.#plain?.discard();
      this.#plain = undefined;
      this.#lines.keepToLineFeeds();
      this.#protocol.add(message, line.length);
    } else if (this.#plain && (message === "not-data" || !ENDS_IN_CRC.test(line.toString("latin1"))))
      this.#plain.add(line);
    else this.#queue.skip(line.length, message);
  }
}
