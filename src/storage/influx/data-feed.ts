import { codeOf, messageOf } from "../../core/rig-error.ts";
import { isUpToDate, type Shortfall } from "../../core/shortfall.ts";
import { findSessionDirs } from "../session-list.ts";
import { InfluxFault, MissingDatabase } from "./faults.ts";
import { Outbox } from "./outbox.ts";
import { InfluxServer } from "./server.ts";
import { SessionFeed } from "./session-feed.ts";
import type { InfluxSettings } from "./settings.ts";
import type { ReadWaveforms } from "./waveform-feed.ts";

/** Besides the one last written to. It bounds what a large data folder costs the server. */
const AUDITS_IN_TURN = 3;

/** Faults of reading that say nothing against writing. */
const READING_FAULTS = ["influx-query", "influx-denied", "influx-refused", "influx-busy"];

export interface FeedOptions {
  /** Reads a session's calibrated samples. They are sent only if the settings ask for them. */
  waveforms?: ReadWaveforms;
  /** How long a silent server is waited for. */
  timeoutMs?: number;
}

export interface FeedReport extends Shortfall {
  serverVersion?: string;
  sessions: number;
  resultsSent: number;
  unsentAnnotations: number;
  /** Where the rejected points are, each with its reason. */
  rejectedFiles: string[];
  unreadable: string[];
  /** Nothing waits, nothing was refused or passed over, and the database has shown that it holds the rest. */
  upToDate: boolean;
  /** Runs have been excluded or superseded on a server where the field `kept` may go on showing its first value. */
  keptMayBeStale: boolean;
}

type Stage = "count" | "send" | "waveforms" | "audit";

/** Brings one database up to date with every session in a data folder. */
export class DataFeed {
  readonly #dataDir: string;
  readonly #settings: InfluxSettings;
  readonly #server: InfluxServer;
  readonly #readWaveforms?: ReadWaveforms;
  readonly #feeds = new Map<string, SessionFeed>();
  readonly #unreadable = new Map<string, Partial<Record<Stage, string>>>();
  #surveying: Promise<void> = Promise.resolve();
  /** Every session is in doubt at the start, after a fault, and after any has been sent again. */
  #doubtsAll = true;
  #isAuditDue = true;
  #turn = 0;
  #readingFault?: string;

  constructor(dataDir: string, settings: InfluxSettings, { waveforms, timeoutMs }: FeedOptions) {
    this.#dataDir = dataDir;
    this.#settings = settings;
    this.#server = new InfluxServer(settings, timeoutMs);
    this.#readWaveforms = settings.waveforms ? waveforms : undefined;
  }

  report(): FeedReport {
    const feeds = [...this.#feeds.values()];
    const total = (part: (feed: SessionFeed) => number) => feeds.reduce((sum, feed) => sum + part(feed), 0);
    const unsentAnnotations = total(({ backlog, ledger }) => backlog.annotations(ledger.sent));
    const shortfall = {
      backlog: total(({ backlog, ledger }) => backlog.results(ledger.sent)) + unsentAnnotations,
      unsentAnnotations,
      rejected: total(({ ledger }) => ledger.sent.rejected),
      unreadable: [...this.#unreadable.values()].flatMap((faults) => Object.values(faults).slice(0, 1)),
      unchecked: this.#readingFault ?? this.#hidden(feeds),
    };
    const isRemarked = ({ ledger: { sent } }: SessionFeed) =>
      sent.entries.length > 0 || sent.revisions.length > 1;
    return {
      serverVersion: this.#server.version,
      sessions: feeds.length,
      resultsSent: total((feed) => feed.resultsSent),
      ...shortfall,
      rejectedFiles: feeds.flatMap(({ ledger }) => (ledger.sent.rejected > 0 ? ledger.rejectedFile : [])),
      upToDate: isUpToDate(shortfall),
      keptMayBeStale: !this.#server.overwrites && feeds.some(isRemarked),
    };
  }

  /** Looks at the disk alone, so that the backlog stays true while the server keeps `send` waiting. */
  survey(): Promise<void> {
    return (this.#surveying = this.#surveying.then(() => this.#survey()));
  }

  /** Has everything sent again, the rejected points too. */
  async forget(): Promise<void> {
    for (const feed of this.#feeds.values()) await feed.forget();
  }

  /** Sends what the last survey found and one batch of samples, and audits. Tells whether more is to be sent. */
  async send(): Promise<boolean> {
    try {
      await this.#server.connect();
      return await this.#round().catch(async (error: unknown) => {
        if (!(error instanceof MissingDatabase)) throw error;
        await this.forget();
        await this.#server.createDatabase(error);
        return this.#round();
      });
    } catch (error) {
      this.#doubtsAll = true;
      throw error;
    }
  }

  /** Ends any request in flight, so that `send` rejects. */
  abort(): void {
    this.#server.close();
  }

  async close(): Promise<void> {
    this.abort();
    await this.#surveying;
    for (const feed of this.#feeds.values()) await feed.waveforms.close();
  }

  async #survey(): Promise<void> {
    const dirs = new Set(await findSessionDirs(this.#dataDir));
    for (const known of [this.#feeds, this.#unreadable]) {
      for (const dir of known.keys()) if (!dirs.has(dir)) known.delete(dir);
    }
    for (const dir of dirs) {
      await this.#reading(dir, "count", async () => {
        const feed = this.#feeds.get(dir) ?? (await SessionFeed.open(dir, this.#settings, this.#server));
        this.#feeds.set(dir, feed);
        await feed.backlog.count(feed.ledger.sent);
      });
    }
    this.#isAuditDue = true;
  }

  async #round(): Promise<boolean> {
    const lastWritten = this.#lastWritten();
    const outbox = new Outbox(this.#server);
    for (const feed of this.#feeds.values()) {
      await this.#reading(feed.dir, "send", async () => {
        for await (const parcel of feed.parcels()) await outbox.add(parcel);
      });
    }
    await outbox.flush();
    const isWanting = (this.#isAuditDue || this.#doubtsAll) && (await this.#audit(lastWritten));
    return isWanting || (await this.#sendWaveforms(outbox));
  }

  async #sendWaveforms(outbox: Outbox): Promise<boolean> {
    const read = this.#readWaveforms;
    if (!read) return false;
    for (const { dir, waveforms } of this.#feeds.values()) {
      if (await this.#reading(dir, "waveforms", () => waveforms.send(read, outbox))) return true;
    }
    return false;
  }

  /** Tells whether anything is to be sent again. */
  async #audit(lastWritten: SessionFeed[]): Promise<boolean> {
    const feeds = [...this.#feeds.values()];
    const suspects = new Set(this.#doubtsAll ? feeds : [...lastWritten, ...this.#nextInTurn(feeds)]);
    this.#isAuditDue = this.#doubtsAll = false;
    let isWanting = false;
    for (const feed of suspects) {
      if (await this.#reading(feed.dir, "audit", () => feed.retryRejected())) isWanting = true;
    }
    try {
      for (const feed of suspects) {
        if (await feed.audit()) isWanting = true;
        // One loss puts every session in doubt, as does a spell in which none could be audited.
        if (suspects.size < feeds.length && (isWanting || this.#readingFault)) {
          for (const other of feeds) suspects.add(other);
        }
      }
      this.#readingFault = undefined;
    } catch (error) {
      if (!READING_FAULTS.includes(codeOf(error) ?? "")) throw error;
      await this.#server.confirmDatabase();
      this.#readingFault = messageOf(error);
    }
    this.#doubtsAll = isWanting;
    return isWanting;
  }

  /** Dropping or restoring a database takes away the last write before it, so the session of that write shows it. */
  #lastWritten(): SessionFeed[] {
    const storedAtMs = ({ ledger }: SessionFeed) => ledger.sent.storedAtMs;
    return [...this.#feeds.values()].sort((a, b) => storedAtMs(a) - storedAtMs(b)).slice(-1);
  }

  /** Any other loss, such as one session that is deleted, is found when that session's turn comes. */
  #nextInTurn(feeds: SessionFeed[]): SessionFeed[] {
    const inTurn = feeds.slice(0, AUDITS_IN_TURN).map(() => feeds[this.#turn++ % feeds.length]);
    return [...inTurn, ...feeds.filter(({ failedAudits }) => failedAudits > 0)];
  }

  #hidden(feeds: SessionFeed[]): string | undefined {
    const feed = feeds.find(({ failedAudits }) => failedAudits > 0);
    if (!feed) return undefined;
    const cause = `InfluxDB at ${this.#settings.url} does not show all that it acknowledged of ${feed.dir}`;
    return `${cause}. If this lasts, check the database's retention.`;
  }

  /** A session that cannot be read holds up no other. */
  async #reading<Value>(dir: string, stage: Stage, action: () => Promise<Value>): Promise<Value | undefined> {
    const faults = this.#unreadable.get(dir) ?? {};
    this.#unreadable.set(dir, faults);
    try {
      const value = await action();
      delete faults[stage];
      return value;
    } catch (error) {
      if (error instanceof InfluxFault) throw error;
      faults[stage] = messageOf(error);
      return undefined;
    }
  }
}
