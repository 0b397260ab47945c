import { MAX_LINE_BYTES } from "../../firmware-protocol/codec.ts";
import type { Counters, Decoded, Omitted } from "../acquisition/decoding/decoded.ts";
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

/** While samples wait longer than this for another device, a run may have begun that the trigger has not seen. */
const MAX_WAIT_S = 0.5;

/** What is known of one device's bytes. */
interface Source {
  /** As its records have it. */
  device?: number;
  halfLine: Buffer;
  /** By its own clock: its latest sample, and the latest that was kept. */
  lastS: number;
  keptS: number;
  omitted?: JournalRecord & Omitted;
}

/** Whole lines in which nothing happened, or a poll. */
interface Idle {
  record: JournalRecord;
  source: Source;
  samples: number;
  /** The time of the latest sample once they were read, by the session and by its device, and the device's counters at it. */
  untilS: number;
  ownS: number;
  counters: Counters;
}

const isRoutine = (item: Streamed | Decoded) =>
  item.kind === "samples" || item.kind === "reply" || (item.kind === "skipped" && item.cause === "not-data");

const bytesIn = (record: JournalRecord) => (record.kind === "bytes" ? record.bytes.length : 0);

/**
 * Chooses what goes into the journal of a rig that keeps only its runs. Every run, event and fault of the link is kept with a
 * margin; each stretch between them becomes an `omitted` event for each device, from which its decoder can go on as if it had read it.
 */
export class IdleFilter {
  readonly #live: Pipeline;
  readonly #leadS: number;
  /** The latest idle lines, which a run may yet need. */
  readonly #held: Idle[] = [];
  #heldBytes = 0;
  readonly #sources: Source[];
  #last = { timeS: 0, hostMs: -Infinity };
  #keptUntilS = 0;
  #keepUntil = { timeS: MARGIN_S, hostMs: 0 };
  #hostMs = 0;
  #keepsAll = false;

  /** `live` is the pipeline that sees every record. */
  constructor(rig: Rig, live: Pipeline) {
    this.#live = live;
    this.#sources = live.stream.devices.map((_, place) => ({
      ...(place > 0 && { device: place }),
      halfLine: Buffer.alloc(0),
      lastS: 0,
      keptS: 0,
    }));
    this.#leadS = rig.trigger.preS + MARGIN_S;
  }

  /** Takes a record with what the live pipeline made of it, and gives the records to journal now. */
  take(
    record: JournalRecord,
    { streamed, captures }: PipelineOutput,
    { isWanted = false } = {},
  ): JournalRecord[] {
    this.#hostMs = record.hostMs;
    const { stream, trigger } = this.#live;
    const source = this.#sources.at(record.device ?? 0);
    if (!source) return this.#keep([record]);
    const samples = this.#follow(source, streamed);
    // A replay of a session that was thinned already must keep all that its runs came from.
    this.#keepsAll ||= record.kind === "omitted";
    if (record.kind !== "bytes" && record.kind !== "polled") {
      const breaksLine = record.kind === "disconnected" || record.kind === "omitted";
      return this.#keep([...(breaksLine ? this.#takeHalfLine(source) : []), record]);
    }
    const { counters } = stream.devices[record.device ?? 0].decoder;
    // Such bytes may hold no line feed, and when they came is part of their record.
    if (!counters) return this.#keep([...this.#takeHalfLine(source), record]);
    const lines =
      record.kind === "bytes" ? { ...record, bytes: this.#wholeLines(source, record.bytes) } : record;
    const isRun = isWanted || captures.length > 0 || trigger.state === "capturing";
    const isCut = lines.kind === "bytes" && lines.bytes.length > 0 && lines.bytes.at(-1) !== LINE_FEED;
    const isWaiting = (stream.merger?.heldForS ?? 0) > MAX_WAIT_S;
    const isUnusual = isCut || isWaiting || ![...streamed, ...stream.heard].every(isRoutine);
    const records = lines.kind === "bytes" && lines.bytes.length === 0 ? [] : [lines];
    if (isRun || isUnusual || stream.reachedLimit || this.#keepsAll) return this.#keep(records);
    if (records.length === 0) return [];
    const isInMargin = this.#keptUntilS < this.#keepUntil.timeS || record.hostMs < this.#keepUntil.hostMs;
    if (isInMargin || this.#heldBytes > MAX_HELD_BYTES) return [...this.#release(), lines];
    this.#hold({ record: lines, source, samples, untilS: this.#last.timeS, ownS: source.lastS, counters });
    return [];
  }

  /** The last moments are kept too, so that the session has its true length. */
  end(): JournalRecord[] {
    return this.#keep(this.#sources.flatMap((source) => this.#takeHalfLine(source)));
  }

  /** Gives how many samples the record held. */
  #follow(source: Source, streamed: Streamed[]): number {
    const timeS = streamed.findLast((item) => item.kind === "samples")?.timeS.at(-1);
    if (timeS !== undefined) {
      if (this.#hostMs - this.#last.hostMs >= PAUSE_MS)
        this.#keepUntil = { timeS: timeS + MARGIN_S, hostMs: this.#hostMs + AFTER_SILENCE_MS };
      this.#last = { timeS, hostMs: this.#hostMs };
    }
    const batches = this.#live.stream.heard.filter((item) => item.kind === "samples");
    source.lastS = batches.at(-1)?.timeS.at(-1) ?? source.lastS;
    return batches.reduce((sum, batch) => sum + batch.timeS.length, 0);
  }

  #keep(records: JournalRecord[]): JournalRecord[] {
    this.#keepUntil.timeS = this.#last.timeS + MARGIN_S;
    return [...this.#release(), ...records];
  }

  #release(): JournalRecord[] {
    const omitted = this.#sources.flatMap((source) => source.omitted ?? []);
    for (const source of this.#sources) [source.omitted, source.keptS] = [undefined, source.lastS];
    [this.#heldBytes, this.#keptUntilS] = [0, this.#last.timeS];
    return [...omitted, ...this.#held.splice(0).map(({ record }) => record)];
  }

  #hold(idle: Idle): void {
    this.#held.push(idle);
    this.#heldBytes += bytesIn(idle.record);
    while (this.#held[0].untilS < idle.untilS - this.#leadS) {
      const [{ record, source, samples, ownS, counters }] = this.#held.splice(0, 1);
      this.#heldBytes -= bytesIn(record);
      source.omitted = {
        kind: "omitted",
        hostMs: record.hostMs,
        device: source.device,
        samples: samples + (source.omitted?.samples ?? 0),
        seconds: ownS - source.keptS,
        ...counters,
      };
    }
  }

  /** Half a line waits for its end, so that no line is cut by an omission. One that is too long to be a line does not. */
  #wholeLines(source: Source, bytes: Uint8Array): Buffer {
    const joined = Buffer.concat([source.halfLine, bytes]);
    const lineEnd = joined.lastIndexOf(LINE_FEED) + 1;
    const end = joined.length - lineEnd >= MAX_LINE_BYTES ? joined.length : lineEnd;
    source.halfLine = joined.subarray(end);
    return joined.subarray(0, end);
  }

  #takeHalfLine(source: Source): JournalRecord[] {
    const { halfLine: bytes, device } = source;
    source.halfLine = Buffer.alloc(0);
    return bytes.length > 0 ? [{ kind: "bytes", hostMs: this.#hostMs, device, bytes }] : [];
  }
}
