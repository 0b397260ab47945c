import { setTimeout as sleep } from "node:timers/promises";
import { messageOf } from "../../core/rig-error.ts";
import type { DatabaseStatus } from "../database-status.ts";
import { onChange } from "../session-changes.ts";
import { DataFeed, type FeedOptions, type FeedReport } from "./data-feed.ts";
import { InfluxFault } from "./faults.ts";
import type { InfluxSettings } from "./settings.ts";

/** How often the disk is looked at unasked, for link health and for what other processes add. An audit follows. */
const SURVEY_EVERY_MS = 5000;
/** Lets the write that prompted a nudge reach the file, and gathers a burst of nudges into one survey. */
const NUDGE_AFTER_MS = 50;
/** How long closing waits for the last results to be taken. What is left goes the next time. */
const CLOSE_WITHIN_MS = 3000;
const RETRY_MS = { first: 250, longest: 5000, longestAsked: 300_000 };

/** Doubles with each failure in a row, unless the server asks for longer. */
export function retryDelayMs(failures: number, error: unknown): number {
  const askedMs = error instanceof InfluxFault ? Math.min(error.retryAfterMs, RETRY_MS.longestAsked) : 0;
  return Math.max(askedMs, Math.min(RETRY_MS.longest, RETRY_MS.first * 2 ** (failures - 1)));
}

/** Keeps InfluxDB fed from a data folder in the background. Nothing waits for it, and it never throws. */
export class InfluxSync {
  readonly #url: string;
  readonly #feed: DataFeed;
  #state: { kind: "connecting" | "connected" | "failing"; reason?: string } = { kind: "connecting" };
  #failures = 0;
  #surveyTimer?: NodeJS.Timeout;
  #nudgeTimer?: NodeJS.Timeout;
  #retryTimer?: NodeJS.Timeout;
  #stopListening?: () => void;
  #sending?: Promise<void>;
  #wanted = false;
  #closing?: Promise<void>;

  constructor(dataDir: string, settings: InfluxSettings, options: FeedOptions = {}) {
    this.#url = settings.url;
    this.#feed = new DataFeed(dataDir, settings, options);
  }

  start(): void {
    this.#surveyTimer ??= setInterval(() => this.nudge(), SURVEY_EVERY_MS).unref();
    this.#stopListening ??= onChange(() => this.nudge());
    this.nudge();
  }

  /** Says that something new is on the disk. */
  nudge(): void {
    if (this.#closing) return;
    this.#nudgeTimer ??= setTimeout(() => {
      this.#nudgeTimer = undefined;
      void this.#feed.survey().then(() => this.#wake());
    }, NUDGE_AFTER_MS).unref();
  }

  status(): DatabaseStatus {
    const { serverVersion, backlog, unsentAnnotations, rejected, unreadable, unchecked } =
      this.#feed.report();
    const shortfall = { backlog, unsentAnnotations, rejected, unreadable, unchecked };
    return { ...this.#state, url: this.#url, serverVersion, ...shortfall };
  }

  /** Makes a last, brief attempt to send what is left. Close the sessions first. */
  close(): Promise<void> {
    return (this.#closing ??= this.#close());
  }

  async #close(): Promise<void> {
    for (const timer of [this.#surveyTimer, this.#nudgeTimer, this.#retryTimer]) clearTimeout(timer);
    this.#stopListening?.();
    await this.#feed.survey();
    const deadline = setTimeout(() => this.#feed.abort(), CLOSE_WITHIN_MS);
    await this.#sending;
    while (await this.#attempt());
    clearTimeout(deadline);
    await this.#feed.close();
  }

  #wake(): void {
    this.#wanted = true;
    if (this.#sending || this.#retryTimer || this.#closing) return;
    this.#wanted = false;
    this.#sending = this.#attempt().then((more) => {
      this.#sending = undefined;
      if (more || this.#wanted) this.#wake();
    });
  }

  /** Tells whether there is more to send at once. */
  async #attempt(): Promise<boolean> {
    try {
      const more = await this.#feed.send();
      this.#state = { kind: "connected" };
      this.#failures = 0;
      return more;
    } catch (error) {
      this.#state = { kind: "failing", reason: messageOf(error) };
      const retry = () => {
        this.#retryTimer = undefined;
        this.#wake();
      };
      this.#retryTimer = setTimeout(retry, retryDelayMs(++this.#failures, error)).unref();
      return false;
    }
  }
}

/** A busy server is given this long, in all, by a command that someone is waiting for. */
const PATIENCE_MS = 15_000;

/** Sends all that the database lacks, or with `all` everything, and rejects with a RigError if it cannot. */
export async function syncOnce(
  dataDir: string,
  settings: InfluxSettings,
  options: FeedOptions & { all?: boolean } = {},
): Promise<FeedReport> {
  const feed = new DataFeed(dataDir, settings, options);
  try {
    await feed.survey();
    if (options.all) await feed.forget();
    for (let failures = 1, waitedMs = 0; ; failures++) {
      try {
        while (await feed.send());
        return feed.report();
      } catch (error) {
        const delayMs = retryDelayMs(failures, error);
        waitedMs += delayMs;
        if (!(error instanceof InfluxFault && error.code === "influx-busy") || waitedMs > PATIENCE_MS)
          throw error;
        await sleep(delayMs);
      }
    }
  } finally {
    await feed.close();
  }
}
