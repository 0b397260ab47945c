import { basename, join, resolve } from "node:path";
import { sliceRecording, type Recording } from "../../core/recording.ts";
import { readCheckedLines } from "../checked-lines.ts";
import { sizeOf } from "../files.ts";
import { sessionState } from "../recording-lock.ts";
import { FILES, latestRevision, resultsFile } from "../session-layout.ts";
import { openSession } from "../session-reader.ts";
import type { Session } from "../session-types.ts";
import { isHealthEntry, isRunResult } from "../stored-shapes.ts";
import { Ledger, NOTHING_SENT } from "./ledger.ts";
import { healthLine, resultLines, sessionLine, waveformLines, type Source } from "./schema.ts";
import type { InfluxServer } from "./server.ts";
import type { InfluxSettings } from "./settings.ts";
import { NOTHING_HELD, readHeld, standingOf } from "./standings.ts";

/** The batch that InfluxDB's manual advises. */
const BATCH_LINES = 5000;

export type ReadWaveforms = (session: Session) => AsyncIterable<Recording>;

/** Brings one database up to date with one session on disk. */
export class SessionFeed {
  readonly dir: string;
  readonly sessionId: string;
  readonly ledger: Ledger;
  /** How many results this process has sent, not counting those sent again to mark them. */
  resultsSent = 0;
  readonly #server: InfluxServer;
  /** Results counted so far, so that a long outage does not have the file read again and again. */
  #counted = { revision: 0, bytes: 0, results: 0 };
  #waveforms?: { revision: number; batches: AsyncGenerator<void> };

  static async open(dir: string, settings: InfluxSettings, server: InfluxServer): Promise<SessionFeed> {
    const feed = new SessionFeed(await openSession(dir), settings, server);
    await feed.ledger.load();
    return feed;
  }

  private constructor({ dir, manifest }: Session, settings: InfluxSettings, server: InfluxServer) {
    this.dir = dir;
    this.sessionId = manifest.id;
    this.ledger = new Ledger(dir, settings);
    this.#server = server;
  }

  /** Results that the last `count` found on disk and that the database does not have. */
  get backlog(): number {
    const { revision, results } = this.ledger.sent;
    return Math.max(0, this.#counted.results - (revision === this.#counted.revision ? results : 0));
  }

  async count(): Promise<void> {
    const revision = await latestRevision(this.dir);
    const { sent } = this.ledger;
    if (this.#counted.revision !== revision) {
      const from = sent.revision === revision ? sent : NOTHING_SENT;
      this.#counted = { revision, bytes: from.resultBytes, results: from.results };
    }
    if ((await this.#sizeOf(resultsFile(revision))) <= this.#counted.bytes) return;
    for await (const { value, end } of this.#results(revision, this.#counted.bytes)) {
      this.#counted = { revision, bytes: end, results: this.#counted.results + (value ? 1 : 0) };
    }
  }

  /** Sends what is new: revisions, results, annotations and link health. */
  async send(): Promise<void> {
    const { sent } = this.ledger;
    const annotationBytes = await this.#sizeOf(FILES.annotations);
    const isNew =
      !sent.described ||
      this.#counted.revision > sent.revision ||
      this.backlog > 0 ||
      annotationBytes !== sent.annotationBytes ||
      (await this.#sizeOf(FILES.health)) > sent.healthBytes;
    if (!isNew) return;

    const session = await openSession(this.dir);
    if (await this.#isUnidentified(session)) return;
    const revisions = (await session.revisions()).filter(({ revision }) => revision >= sent.revision);
    for (const revision of revisions) {
      const superseded = revision !== revisions.at(-1);
      if (revision.revision > this.ledger.sent.revision) {
        const { healthBytes, rejected } = this.ledger.sent;
        await this.ledger.advance({ ...NOTHING_SENT, revision: revision.revision, healthBytes, rejected });
      }
      await this.#sendRevision(
        session,
        { manifest: session.manifest, revision, superseded },
        annotationBytes,
      );
    }
    await this.#sendHealth(session);
  }

  /** Sends one batch of samples, once the session has ended, and tells whether there may be more. */
  async sendWaveforms(read: ReadWaveforms): Promise<boolean> {
    const { revision, waveformsDone } = this.ledger.sent;
    if (waveformsDone || (await sessionState(this.dir)) === "recording") return false;
    if (this.#waveforms?.revision !== revision) {
      await this.close();
      this.#waveforms = { revision, batches: this.#waveformBatches(read) };
    }
    const sending = this.#waveforms;
    this.#waveforms = undefined;
    if ((await sending.batches.next()).done) return false;
    this.#waveforms = sending;
    return true;
  }

  /** Releases the journal, if samples were being read from it. */
  async close(): Promise<void> {
    await this.#waveforms?.batches.return(undefined);
    this.#waveforms = undefined;
  }

  /** Until its first samples, a session may yet turn out to be simulated, and that is a tag, which cannot be changed. */
  async #isUnidentified(session: Session): Promise<boolean> {
    if (session.manifest.simulated || this.ledger.sent.described || this.#counted.results > 0) return false;
    if ((await session.state()) !== "recording") return false;
    for await (const { value } of this.#health(0)) if (value?.health.samples) return false;
    return true;
  }

  async #sendRevision(session: Session, own: Source, annotationBytes: number): Promise<void> {
    const { revision } = own.revision;
    const before = this.ledger.sent;
    const annotations = await session.annotations(revision);
    const remark = own.superseded || annotationBytes !== before.annotationBytes;
    const describe = remark || !before.described;
    const held = describe ? await readHeld(this.#server, this.sessionId, revision) : NOTHING_HELD;
    const source = { ...own, superseded: own.superseded || held.superseded };
    if (describe) {
      const { notes } = standingOf(undefined, annotations, held);
      await this.#write([sessionLine(source, basename(resolve(this.dir)), notes)]);
    }
    for await (const { value, end } of this.#results(revision, remark ? 0 : before.resultBytes)) {
      if (!value) continue;
      const isNew = end > before.resultBytes;
      if (!isNew && !own.superseded && !annotations.some(({ run }) => run === value.run)) continue;
      await this.#write(resultLines(source, value, standingOf(value.run, annotations, held)));
      if (!isNew) continue;
      if (!own.superseded) this.resultsSent++;
      await this.ledger.advance({ resultBytes: end, results: this.ledger.sent.results + 1 });
    }
    if (describe) await this.ledger.advance({ described: true, annotationBytes });
  }

  async #sendHealth({ manifest }: Session): Promise<void> {
    const lines: string[] = [];
    let { healthBytes } = this.ledger.sent;
    for await (const { value, end } of this.#health(healthBytes)) {
      if (value) lines.push(healthLine(manifest, value));
      healthBytes = end;
    }
    await this.#write(lines);
    if (healthBytes !== this.ledger.sent.healthBytes) await this.ledger.advance({ healthBytes });
  }

  async *#waveformBatches(read: ReadWaveforms): AsyncGenerator<void> {
    const session = await openSession(this.dir);
    const [revision] = (await session.revisions()).slice(-1);
    const source = { manifest: session.manifest, revision, superseded: false };
    const lines: string[] = [];
    let samples = 0;
    for await (const chunk of read(session)) {
      for (let start = 0; start < chunk.timeS.length; start += BATCH_LINES) {
        const part = sliceRecording(chunk, chunk.timeS[start], chunk.timeS.at(start + BATCH_LINES));
        samples += part.timeS.length;
        if (samples <= this.ledger.sent.waveformSamples) continue;
        for (const line of waveformLines(source, part)) lines.push(line);
        if (lines.length < BATCH_LINES) continue;
        await this.#write(lines.splice(0));
        await this.ledger.advance({ waveformSamples: samples });
        yield;
      }
    }
    await this.#write(lines);
    await this.ledger.advance({ waveformSamples: samples, waveformsDone: true });
  }

  async #write(lines: string[]): Promise<void> {
    for (let start = 0; start < lines.length; start += BATCH_LINES) {
      await this.ledger.setAside(await this.#server.write(lines.slice(start, start + BATCH_LINES)));
    }
  }

  #results = (revision: number, start: number) =>
    readCheckedLines(join(this.dir, resultsFile(revision)), isRunResult, start);
  #health = (start: number) => readCheckedLines(join(this.dir, FILES.health), isHealthEntry, start);
  #sizeOf = (name: string) => sizeOf(join(this.dir, name));
}
