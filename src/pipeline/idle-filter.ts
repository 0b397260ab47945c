import { MAX_LINE_BYTES } from "../../firmware-protocol/codec.ts";
import type { Counters, Omitted } from "../acquisition/decoding/decoded.ts";
import { PAUSE_MS } from "../acquisition/health-counter.ts";
import type { Rig } from "../rig/rig-schema.ts";
import type { JournalRecord } from "../storage/session-types.ts";
import type { Pipeline, PipelineOutput } from "./pipeline.ts";
import type { Streamed } from "./sample-stream.ts";

/** Kept on both sides of whatever happens. It is enough to learn the rest level, the noise and the clocks' offset. */
const MARGIN_S = 2;
/** After a silence the backlog comes at once, and only what follows it shows how the two clocks stand. */
const AFTER_SILENCE_MS = 600;
/** Bytes that hold no sample never grow old by the device's clock, so they are kept once they are this many. */
const MAX_HELD_BYTES = 32e6;
const LINE_FEED = 0x0a;

/** Whole lines in which nothing happened. */
interface Idle {
  record: Extract<JournalRecord, { kind: "bytes" }>;
  samples: number;
  /** The time of the latest sample once they were read, and the device's own counters at it. */
  untilS: number;
  counters: Counters;
}

const isRoutine = (item: Streamed) =>
  item.kind === "samples" || item.kind === "reply" || (item.kind === "skipped" && item.cause === "not-data");

/**
 * Chooses what goes into the journal of a rig that keeps only its runs. Every run, event and fault of the link is kept with a
 * margin; each stretch between them becomes one `omitted` event, from which a decoder can go on as if it had read it.
 */
export class IdleFilter {
  readonly #live: Pipeline;
  readonly #leadS: number;
  /** The latest idle lines, which a run may yet need. */
  #held: Idle[] = [];
  #heldBytes = 0;
  #omitted?: JournalRecord & Omitted;
  #halfLine = Buffer.alloc(0);
  #last = { timeS: 0, hostMs: -Infinity };
  #keptUntilS = 0;
  #keepUntil = { timeS: MARGIN_S, hostMs: 0 };
  #hostMs = 0;
  #keepsAll = false;

  /** `live` is the pipeline that sees every record. */
  constructor(rig: Rig, live: Pipeline) {
    this.#live = live;
    this.#leadS = rig.trigger.preS + MARGIN_S;
  }

  /** Takes a record with what the live pipeline made of it, and gives the records to journal now. */
  take(
    record: JournalRecord,
    { streamed, captures }: PipelineOutput,
    { isWanted = false } = {},
  ): JournalRecord[] {
    this.#hostMs = record.hostMs;
    const samples = this.#follow(streamed);
    // A replay of a session that was thinned already must keep all that its runs came from.
    this.#keepsAll ||= record.kind === "omitted";
    if (record.kind !== "bytes") {
      const breaksLine = record.kind === "disconnected" || record.kind === "omitted";
      return this.#keep([...(breaksLine ? this.#takeHalfLine() : []), record]);
    }
    const lines = { ...record, bytes: this.#wholeLines(record.bytes) };
    if (lines.bytes.length === 0) return [];

    const { stream, trigger } = this.#live;
    const counters = stream.hasSeveralDevices ? undefined : stream.devices[0].decoder.counters;
    const isRun = isWanted || captures.length > 0 || trigger.state === "capturing";
    const isUnusual = !counters || !streamed.every(isRoutine) || lines.bytes.at(-1) !== LINE_FEED;
    if (isRun || isUnusual || stream.reachedLimit || this.#keepsAll) return this.#keep([lines]);
    const isInMargin = this.#keptUntilS < this.#keepUntil.timeS || record.hostMs < this.#keepUntil.hostMs;
    if (isInMargin || this.#heldBytes > MAX_HELD_BYTES) return [...this.#release(), lines];
    this.#hold({ record: lines, samples, untilS: this.#last.timeS, counters });
    return [];
  }

  /** The last moments are kept too, so that the session has its true length. */
  end(): JournalRecord[] {
    return this.#keep(this.#takeHalfLine());
  }

  /** Gives how many samples there are. */
  #follow(streamed: Streamed[]): number {
    const batches = streamed.filter((item) => item.kind === "samples");
    const timeS = batches.at(-1)?.timeS.at(-1);
    if (timeS === undefined) return 0;
    if (this.#hostMs - this.#last.hostMs >= PAUSE_MS)
      this.#keepUntil = { timeS: timeS + MARGIN_S, hostMs: this.#hostMs + AFTER_SILENCE_MS };
    this.#last = { timeS, hostMs: this.#hostMs };
    return batches.reduce((sum, batch) => sum + batch.timeS.length, 0);
  }

  #keep(records: JournalRecord[]): JournalRecord[] {
    this.#keepUntil.timeS = this.#last.timeS + MARGIN_S;
    return [...this.#release(), ...records];
  }

  #release(): JournalRecord[] {
    const records = [...(this.#omitted ? [this.#omitted] : []), ...this.#held.map(({ record }) => record)];
    [this.#omitted, this.#held, this.#heldBytes] = [undefined, [], 0];
    this.#keptUntilS = this.#last.timeS;
    return records;
  }

  #hold(idle: Idle): void {
    this.#held.push(idle);
    this.#heldBytes += idle.record.bytes.length;
    while (this.#held[0].untilS < idle.untilS - this.#leadS) {
      const [{ record, samples, untilS, counters }] = this.#held.splice(0, 1);
      this.#heldBytes -= record.bytes.length;
      this.#omitted = {
        kind: "omitted",
        hostMs: record.hostMs,
        samples: samples + (this.#omitted?.samples ?? 0),
        seconds: untilS - this.#keptUntilS,
        ...counters,
      };
    }
  }

  /** Half a line waits for its end, so that no line is cut by an omission. One that is too long to be a line does not. */
  #wholeLines(bytes: Uint8Array): Buffer {
    const joined = Buffer.concat([this.#halfLine, bytes]);
    const lineEnd = joined.lastIndexOf(LINE_FEED) + 1;
    const end = joined.length - lineEnd >= MAX_LINE_BYTES ? joined.length : lineEnd;
    this.#halfLine = joined.subarray(end);
    return joined.subarray(0, end);
  }

  #takeHalfLine(): JournalRecord[] {
    const bytes = this.#halfLine;
    this.#halfLine = Buffer.alloc(0);
    return bytes.length > 0 ? [{ kind: "bytes", hostMs: this.#hostMs, bytes }] : [];
  }
}
