import { messageOf } from "../../core/rig-error.ts";
import { findSessionDirs } from "../session-list.ts";
import { InfluxFault } from "./faults.ts";
import { MEASUREMENT, OF_THIS_SCHEMA } from "./schema.ts";
import { InfluxServer } from "./server.ts";
import { SessionFeed, type ReadWaveforms } from "./session-feed.ts";
import type { InfluxSettings } from "./settings.ts";

export interface FeedOptions {
  /** Reads a session's calibrated samples. They are sent only if the settings ask for them. */
  waveforms?: ReadWaveforms;
  /** How long a silent server is waited for. */
  timeoutMs?: number;
}

export interface FeedReport {
  serverVersion?: string;
  sessions: number;
  resultsSent: number;
  backlog: number;
  rejected: number;
  /** Where the rejected points are, each with its reason. */
  rejectedFiles: string[];
  /** Why each session that was passed over could not be read. */
  unreadable: string[];
}

/** Brings one database up to date with every session in a data folder. */
export class DataFeed {
  readonly #dataDir: string;
  readonly #settings: InfluxSettings;
  readonly #server: InfluxServer;
  readonly #readWaveforms?: ReadWaveforms;
  readonly #feeds = new Map<string, SessionFeed>();
  readonly #unreadable = new Map<string, string>();
  #surveying: Promise<void> = Promise.resolve();
  #checked = false;

  constructor(dataDir: string, settings: InfluxSettings, { waveforms, timeoutMs }: FeedOptions) {
    this.#dataDir = dataDir;
    this.#settings = settings;
    this.#server = new InfluxServer(settings, timeoutMs);
    this.#readWaveforms = settings.waveforms ? waveforms : undefined;
  }

  report(): FeedReport {
    const feeds = [...this.#feeds.values()];
    const total = (part: (feed: SessionFeed) => number) => feeds.reduce((sum, feed) => sum + part(feed), 0);
    return {
      serverVersion: this.#server.version,
      sessions: feeds.length,
      resultsSent: total((feed) => feed.resultsSent),
      backlog: total((feed) => feed.backlog),
      rejected: total(({ ledger }) => ledger.sent.rejected),
      rejectedFiles: feeds.flatMap(({ ledger }) => (ledger.sent.rejected > 0 ? ledger.rejectedFile : [])),
      unreadable: [...this.#unreadable.values()],
    };
  }

  /** Looks at the disk alone, so that the backlog stays true while the server keeps `send` waiting. */
  survey(): Promise<void> {
    return (this.#surveying = this.#surveying.then(() => this.#survey()));
  }

  /** Has everything sent again, the rejected points too. */
  async forget(): Promise<void> {
    for (const { ledger } of this.#feeds.values()) await ledger.forget();
  }

  /** Sends what the last survey found, then one batch of samples. Tells whether more samples wait. */
  async send(): Promise<boolean> {
    try {
      await this.#server.connect();
      if (!this.#checked) await this.#forgetWhatIsGone();
      this.#checked = true;
      for (const feed of this.#feeds.values()) await this.#reading(feed.dir, () => feed.send());
      return await this.#sendWaveforms();
    } catch (error) {
      this.#checked = false;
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
    for (const feed of this.#feeds.values()) await feed.close();
  }

  async #survey(): Promise<void> {
    const dirs = new Set(await findSessionDirs(this.#dataDir));
    for (const known of [this.#feeds, this.#unreadable]) {
      for (const dir of known.keys()) if (!dirs.has(dir)) known.delete(dir);
    }
    for (const dir of dirs) {
      await this.#reading(dir, async () => {
        const feed = this.#feeds.get(dir) ?? (await SessionFeed.open(dir, this.#settings, this.#server));
        this.#feeds.set(dir, feed);
        await feed.count();
        this.#unreadable.delete(dir);
      });
    }
  }

  async #sendWaveforms(): Promise<boolean> {
    const read = this.#readWaveforms;
    if (!read) return false;
    for (const feed of this.#feeds.values()) {
      if (await this.#reading(feed.dir, () => feed.sendWaveforms(read))) return true;
    }
    return false;
  }

  /** A server that comes back may have been emptied, or restored from an older backup. Not every one can be asked. */
  async #forgetWhatIsGone(): Promise<void> {
    const feeds = [...this.#feeds.values()].filter(({ ledger }) => ledger.sent.results > 0);
    if (feeds.length === 0) return;
    const query = `SELECT count(start_s) FROM ${MEASUREMENT.run} WHERE ${OF_THIS_SCHEMA} GROUP BY "session", "revision"`;
    const rows = await this.#server.query(query).catch(() => undefined);
    // VictoriaMetrics answers every query with a list of databases, which is not to say that it holds nothing.
    if (!rows?.every((row) => "count" in row)) return;
    const held = new Map(
      rows.map((row) => [JSON.stringify([row.session, Number(row.revision)]), Number(row.count)]),
    );
    for (const feed of feeds) {
      const { revision, results, rejected } = feed.ledger.sent;
      if ((held.get(JSON.stringify([feed.sessionId, revision])) ?? 0) + rejected >= results) continue;
      await feed.close();
      await feed.ledger.forget();
    }
  }

  /** A session that cannot be read holds up no other. */
  async #reading<Value>(dir: string, action: () => Promise<Value>): Promise<Value | undefined> {
    try {
      return await action();
    } catch (error) {
      if (error instanceof InfluxFault) throw error;
      this.#unreadable.set(dir, messageOf(error));
      return undefined;
    }
  }
}
