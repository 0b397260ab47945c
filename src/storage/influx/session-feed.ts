import { basename, join, resolve } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { readCheckedLines } from "../checked-lines.ts";
import { sizeOf } from "../files.ts";
import { FILES, resultsFile } from "../session-layout.ts";
import { openSession } from "../session-reader.ts";
import type { DatedAnnotation, Session } from "../session-types.ts";
import { isHealthEntry, isRunResult } from "../stored-shapes.ts";
import { audit, spanOf, type Audited, type Lack } from "./audit.ts";
import { Backlog } from "./backlog.ts";
import { Ledger, NOTHING_SENT, type Sent } from "./ledger.ts";
import { timeMsOf } from "./line-protocol.ts";
import { BATCH_LINES, type Parcel } from "./outbox.ts";
import {
  annotationLine,
  entryOf,
  healthLine,
  ofSession,
  resultLines,
  sessionLine,
  type Source,
} from "./schema.ts";
import type { InfluxServer } from "./server.ts";
import type { InfluxSettings } from "./settings.ts";
import { readDescriptions, readMarks, standingOf, standingsOf, type Mark } from "./standings.ts";
import { WaveformFeed } from "./waveform-feed.ts";

/** The hosted service acknowledges a write before queries show it. */
const VISIBLE_WITHIN_MS = 2000;

/** What the ledger notes of the latest revision alone. */
const OF_NEW_REVISION: Partial<Sent> = {
  described: false,
  results: 0,
  resultBytes: 0,
  annotationBytes: 0,
  entries: [],
  waveformSamples: 0,
  waveformJournalBytes: undefined,
};

/** Works out what one database lacks of one session on disk. */
export class SessionFeed {
  readonly dir: string;
  readonly ledger: Ledger;
  readonly backlog: Backlog;
  readonly waveforms: WaveformFeed;
  /** How many results the server has stored for this process, not counting those sent again to mark them. */
  resultsSent = 0;
  /** How many audits in a row have found something missing. */
  failedAudits = 0;
  readonly #server: InfluxServer;
  readonly #sessionId: string;
  readonly #startMs: number;

  static async open(dir: string, settings: InfluxSettings, server: InfluxServer): Promise<SessionFeed> {
    const feed = new SessionFeed(await openSession(dir), settings, server);
    await feed.ledger.load();
    return feed;
  }

  private constructor({ dir, manifest }: Session, settings: InfluxSettings, server: InfluxServer) {
    this.dir = dir;
    this.ledger = new Ledger(dir, settings);
    this.backlog = new Backlog(dir);
    this.waveforms = new WaveformFeed(dir, this.ledger);
    this.#server = server;
    this.#sessionId = manifest.id;
    this.#startMs = Date.parse(manifest.startedAt);
  }

  /** What is new: revisions, results, annotations and link health. The ledger moves on as each parcel is delivered. */
  async *parcels(): AsyncGenerator<Parcel> {
    const { sent } = this.ledger;
    const annotationBytes = await sizeOf(join(this.dir, FILES.annotations));
    const isNew =
      !sent.described ||
      this.backlog.counted.revision > sent.revision ||
      this.backlog.results(sent) > 0 ||
      annotationBytes !== sent.annotationBytes ||
      (await sizeOf(join(this.dir, FILES.health))) > sent.healthBytes;
    if (!isNew) return;

    const session = await openSession(this.dir);
    if (await this.#isUnidentified(session)) return;
    const revisions = (await session.revisions()).filter(({ revision }) => revision >= sent.revision);
    for (const revision of revisions) {
      const source = { manifest: session.manifest, revision, superseded: revision !== revisions.at(-1) };
      const isBegun = revision.revision === sent.revision;
      if (!isBegun) {
        yield this.#parcel([], () =>
          this.ledger.advance({ ...OF_NEW_REVISION, revision: revision.revision }),
        );
      }
      yield* this.#revisionParcels(session, source, isBegun ? sent : NOTHING_SENT, annotationBytes);
    }
    yield* this.#healthParcels(session, sent.healthBytes);
  }

  /**
   * Asks the database for what it acknowledged, and tells whether something is now to be sent again. If sending does
   * not help, as with a server that takes points beyond its retention and hides them, it is tried ever less often.
   */
  async audit(): Promise<boolean> {
    if (!this.ledger.sent.described) return false;
    const ageMs = Math.abs(Date.now() - this.ledger.sent.storedAtMs);
    let lack = await audit(this.#server, this.#audited());
    if (lack && this.#server.generation === undefined && ageMs < VISIBLE_WITHIN_MS) {
      await sleep(VISIBLE_WITHIN_MS - ageMs);
      lack = await audit(this.#server, this.#audited());
    }
    this.failedAudits = lack ? this.failedAudits + 1 : 0;
    const isDue = lack !== undefined && Number.isInteger(Math.log2(this.failedAudits));
    if (isDue) await this.forget(lack);
    return isDue;
  }

  /** Offers one refused point again. If the server takes it now, the session is to be sent again. */
  async retryRejected(): Promise<boolean> {
    if (this.ledger.sent.rejected === 0) return false;
    const line = await this.ledger.firstRejectedLine();
    if (line === undefined || (await this.#server.write([line])).length > 0) return false;
    await this.forget();
    return true;
  }

  async forget(lack: Lack = "points"): Promise<void> {
    if (lack === "marks") {
      this.ledger.advance({ annotationBytes: 0, entries: [] });
      return this.ledger.save();
    }
    await this.waveforms.close();
    await this.ledger.forget();
  }

  #audited(): Audited {
    return { sessionId: this.#sessionId, startMs: this.#startMs, sent: this.ledger.sent };
  }

  /** Until its first samples, a session may yet turn out to be simulated, and that is a tag, which cannot be changed. */
  async #isUnidentified(session: Session): Promise<boolean> {
    if (session.manifest.simulated || this.ledger.sent.described || this.backlog.counted.results > 0)
      return false;
    if ((await session.state()) !== "recording") return false;
    for await (const { value } of this.#health(0)) if (value?.health.samples) return false;
    return true;
  }

  /** A token that only writes, or a server without InfluxQL, must not hold the results up. */
  async #heldMarks(revision: number): Promise<Mark[]> {
    const condition = ofSession(this.#sessionId, revision);
    const span = spanOf(this.#audited(), this.#startMs + 1000 * this.backlog.counted.lastS);
    try {
      const descriptions = await readDescriptions(this.#server, condition, span);
      return [...descriptions, ...(await readMarks(this.#server, condition, span))];
    } catch {
      return [];
    }
  }

  async *#revisionParcels(
    session: Session,
    own: Source,
    before: Sent,
    annotationBytes: number,
  ): AsyncGenerator<Parcel> {
    const { revision } = own.revision;
    const annotations = await session.annotations(revision);
    const annotationsOf = (run?: number) => annotations.filter((entry) => entry.run === run);
    const remark = own.superseded || annotationBytes !== before.annotationBytes;
    const describe = remark || !before.described;
    const isCorrected = annotations.some(({ kind }) => kind === "identify");
    const marks = describe || isCorrected ? await this.#heldMarks(revision) : [];
    const held = standingsOf(marks);
    const versions = [session.manifest, ...annotations.filter((entry) => entry.kind === "identify")];
    const source = {
      ...own,
      superseded: own.superseded || marks.some(({ superseded }) => superseded),
      standing: standingOf(annotationsOf(), held.get(undefined)),
      factorNames: versions.flatMap(({ factors = {} }) => Object.keys(factors)),
    };
    const acknowledged = new Set(before.entries);
    const isUnsent = (annotation: DatedAnnotation) => !acknowledged.has(entryOf(annotation));

    if (describe) {
      const line = sessionLine(source, basename(resolve(this.dir)));
      yield this.#annotatedParcel(source, [line], annotationsOf().filter(isUnsent), (stored) => {
        if (stored.length === 0) return;
        this.ledger.advance({ revisions: [...new Set([...this.ledger.sent.revisions, revision])] });
      });
    }
    const path = join(this.dir, resultsFile(revision));
    for await (const { value, end } of readCheckedLines(path, isRunResult, remark ? 0 : before.resultBytes)) {
      if (!value) continue;
      const isNew = end > before.resultBytes;
      const said = annotationsOf(value.run);
      if (!isNew && !own.superseded && !isCorrected && !said.some(isUnsent)) continue;
      const lines = resultLines(source, value, standingOf(said, held.get(value.run)));
      yield this.#annotatedParcel(source, lines, said.filter(isUnsent), (stored) => {
        if (!isNew) return;
        if (!own.superseded && stored.at(-1) === lines.at(-1)) this.resultsSent++;
        this.ledger.countPoints(revision, stored);
        this.ledger.advance({ resultBytes: end, results: this.ledger.sent.results + 1 });
      });
    }
    if (describe) yield this.#parcel([], () => this.ledger.advance({ described: true, annotationBytes }));
  }

  /** Annotations go with the lines that they change. `note` is told which of those lines were stored. */
  #annotatedParcel(
    source: Source,
    lines: string[],
    annotations: DatedAnnotation[],
    note: Parcel["delivered"],
  ): Parcel {
    const entries = new Map(annotations.map((each) => [annotationLine(source, each), entryOf(each)]));
    return this.#parcel([...lines, ...entries.keys()], (stored) => {
      const storedEntries = stored.flatMap((line) => entries.get(line) ?? []);
      this.ledger.advance({ entries: [...this.ledger.sent.entries, ...storedEntries] });
      note(stored.filter((line) => !entries.has(line)));
    });
  }

  async *#healthParcels({ manifest }: Session, fromBytes: number): AsyncGenerator<Parcel> {
    const lines: string[] = [];
    const parcelUpTo = (healthBytes: number) =>
      this.#parcel(lines.splice(0), (stored) => {
        const last = stored.at(-1);
        this.ledger.advance({ healthBytes, ...(last && { lastLinkMs: timeMsOf(last) }) });
      });
    let bytes = fromBytes;
    for await (const { value, end } of this.#health(fromBytes)) {
      if (lines.length === BATCH_LINES) yield parcelUpTo(bytes);
      if (value) lines.push(healthLine(manifest, value));
      bytes = end;
    }
    if (bytes > fromBytes) yield parcelUpTo(bytes);
  }

  #parcel(lines: string[], delivered: Parcel["delivered"]): Parcel {
    return { lines, ledger: this.ledger, delivered };
  }

  #health = (start: number) => readCheckedLines(join(this.dir, FILES.health), isHealthEntry, start);
}
