import { HttpError, InfluxDB } from "@influxdata/influxdb-client";
import { Agent as HttpAgent } from "node:http";
import { Agent as HttpsAgent } from "node:https";
import { messageOf } from "../../core/rig-error.ts";
import { readAnswer, type Row } from "./answer.ts";
import { blamesPoints, explain, hasStatus, InfluxFault, MissingDatabase, serverWords } from "./faults.ts";
import { measurementOf, quoted } from "./line-protocol.ts";
import { basicCredential, type InfluxSettings } from "./settings.ts";

const TIMEOUT_MS = 20_000;

export interface Rejection {
  line: string;
  reason: string;
}

/** In milliseconds since 1970, without the end. */
export interface Span {
  fromMs: number;
  toMs: number;
}

/** Up to the year 2248, within what every generation can store. */
export const ALL_TIME: Span = { fromMs: 0, toMs: 2 ** 43 };

export interface Selection {
  columns: string;
  from: string[];
  where: string;
  groupBy?: string[];
  span: Span;
}

/** InfluxDB 3 Core refuses a query over more than 432 files, in words that have changed between its versions. */
const OVER_FILE_LIMIT = /file limit|parquet files/i;
/** A file covers at least a minute, so a shorter span has no fewer. */
const MIN_SPAN_MS = 60_000;

function statementOf({ columns, from, where, groupBy = [], span }: Selection): string {
  const [start, end] = [span.fromMs, span.toMs].map((ms) => quoted(new Date(ms).toISOString()));
  const groups = groupBy.length > 0 ? ` GROUP BY ${groupBy.map((tag) => quoted(tag, '"')).join(", ")}` : "";
  return `SELECT ${columns} FROM ${from.join(", ")} WHERE ${where} AND time >= ${start} AND time < ${end}${groups}`;
}

/** By measurement first, since a field of the wrong type has every line of its measurement refused. */
function divided(lines: string[]): string[][] {
  const measurements = [...new Set(lines.map(measurementOf))];
  if (measurements.length === 1) return [lines.slice(0, lines.length >> 1), lines.slice(lines.length >> 1)];
  return measurements.map((measurement) => lines.filter((line) => measurementOf(line) === measurement));
}

/**
 * One InfluxDB server of any generation. A write is a single attempt that is either acknowledged or throws: the client's
 * own buffer and retries are turned off, because they drop points in silence. Methods reject with a RigError.
 */
export class InfluxServer {
  /** As the server gave it at `connect`. The hosted service gives none. */
  version?: string;
  readonly #settings: InfluxSettings;
  readonly #agent: HttpAgent;
  readonly #client: InfluxDB;
  #api: "1.x" | "2.x" = "2.x";
  #closed = false;

  constructor(settings: InfluxSettings, timeoutMs = TIMEOUT_MS) {
    this.#settings = settings;
    this.#agent = settings.url.startsWith("https:") ? new HttpsAgent() : new HttpAgent();
    this.#client = new InfluxDB({
      url: settings.url,
      timeout: timeoutMs,
      transportOptions: { agent: this.#agent },
    });
  }

  /** 1, 2 or 3. Undefined for the hosted service, and behind a proxy that hides the version. */
  get generation(): number | undefined {
    return Number(/^v?(\d)\./.exec(this.version ?? "")?.[1]) || undefined;
  }

  /** Whether a point that is written again is sure to replace itself. */
  get overwrites(): boolean {
    return this.generation === 1 || this.generation === 2;
  }

  /** Finds out which generation answers. From 1.8 on, a token is understood on the 2.x path. */
  connect(): Promise<void> {
    return this.#explained(async () => {
      let version: unknown;
      try {
        await this.#request("GET", "/ping", (headers) => (version = headers["x-influxdb-version"]));
      } catch (error) {
        if (!(error instanceof HttpError) || error.statusCode >= 429) throw error;
      }
      this.version = typeof version === "string" ? version : undefined;
      const minor = /^v?1\.(\d+)/.exec(this.version ?? "")?.[1];
      this.#api = minor === undefined || (this.#settings.token && Number(minor) >= 8) ? "2.x" : "1.x";
    });
  }

  /** Stores every line but those that the server refuses, which it gives back. */
  write(lines: string[]): Promise<Rejection[]> {
    return this.#explained(() => this.#sift(lines));
  }

  /**
   * Runs InfluxQL, which all generations answer. Times are in milliseconds. A span that is too long for the server is
   * asked for in parts, so an aggregate may come as several rows.
   */
  async select(selection: Selection): Promise<Row[]> {
    try {
      return await this.#explained(() => this.#query("GET", statementOf(selection)));
    } catch (error) {
      const { fromMs, toMs } = selection.span;
      if (!OVER_FILE_LIMIT.test(messageOf(error)) || toMs - fromMs <= MIN_SPAN_MS) throw error;
      const middleMs = Math.round((fromMs + toMs) / 2);
      const earlier = await this.select({ ...selection, span: { fromMs, toMs: middleMs } });
      return earlier.concat(await this.select({ ...selection, span: { fromMs: middleMs, toMs } }));
    }
  }

  /** Only 1.x is asked to. A 2.x bucket is its administrator's to make, and 3.x makes a database at the first write. */
  async createDatabase(missing: MissingDatabase): Promise<void> {
    if (!missing.message.includes("database not found")) throw missing;
    const statement = `CREATE DATABASE ${quoted(this.#settings.bucket, '"')}`;
    await this.#query("POST", statement).catch(() => {
      const cause = `InfluxDB at ${this.#settings.url} has no such database, and rigscope may not create it`;
      throw new InfluxFault("influx-no-database", `${cause}. Have its administrator run ${statement}.`);
    });
  }

  /** Rejects if the database is gone. Where the generation is hidden only a write can tell, so one of no points is made. */
  async confirmDatabase(): Promise<void> {
    if (this.version) return;
    await this.write(["# no points"]).catch((error: unknown) => {
      if (error instanceof MissingDatabase) throw error;
    });
  }

  /** Ends any request in flight. */
  close(): void {
    this.#closed = true;
    this.#agent.destroy();
  }

  async #explained<Value>(action: () => Promise<Value>): Promise<Value> {
    try {
      return await action();
    } catch (error) {
      // The client leaves the socket of a request that timed out open.
      this.#agent.destroy();
      throw explain(error, this.#settings);
    }
  }

  /** Divides a refused batch until the bad lines stand alone. Writing a good line twice does no harm. */
  async #sift(lines: string[]): Promise<Rejection[]> {
    try {
      await this.#sendToDatabase(lines);
      return [];
    } catch (error) {
      if (!blamesPoints(error)) throw error;
      const reason = serverWords(error, this.#settings);
      const dropped = [...(error.body ?? "").matchAll(/ dropped=(\d+)/g)].at(-1)?.[1];
      if (lines.length === 1 || Number(dropped) === lines.length)
        return lines.map((line) => ({ line, reason }));
      let rejections: Rejection[] = [];
      for (const part of divided(lines)) rejections = rejections.concat(await this.#sift(part));
      return rejections;
    }
  }

  async #sendToDatabase(lines: string[]): Promise<void> {
    try {
      await this.#send(lines);
    } catch (error) {
      // Behind a proxy that hides the version, 1.x shows itself by having no 2.x path.
      if (!hasStatus(error, 404) || this.#api === "1.x" || this.version || error.code) throw error;
      this.#api = "1.x";
      await this.#send(lines);
    }
  }

  async #send(lines: string[]): Promise<void> {
    this.#checkOpen();
    const { org = "", bucket } = this.#settings;
    const writeApi = this.#client.getWriteApi(org, bucket, "ns", {
      batchSize: lines.length + 1,
      maxBatchBytes: Infinity,
      flushInterval: 0,
      headers: this.#authorisation(),
      writeFailed: (error) => Promise.reject(error),
    });
    if (this.#api === "1.x") writeApi.path = `/write?db=${encodeURIComponent(bucket)}&precision=ns`;
    writeApi.writeRecords(lines);
    await writeApi.flush().finally(() => writeApi.dispose());
  }

  async #query(method: "GET" | "POST", text: string): Promise<Row[]> {
    const parameters = new URLSearchParams({ db: this.#settings.bucket, epoch: "ms", q: text });
    const answer = await this.#request(method, `/query?${parameters.toString()}`);
    return readAnswer(answer, this.#settings, this.generation);
  }

  #request(method: string, path: string, onHeaders?: (headers: Row) => void): Promise<unknown> {
    this.#checkOpen();
    return this.#client.transport.request(path, "", { method, headers: this.#authorisation() }, onHeaders);
  }

  /** 1.x takes a user and password, which 2.x clients write as the token `user:password`. */
  #authorisation(): Record<string, string> {
    const { token, login } = this.#settings;
    const pair = login ? `${login.user}:${login.password}` : token?.includes(":") ? token : undefined;
    if (pair && (this.#api === "1.x" || !token)) return { authorization: `Basic ${basicCredential(pair)}` };
    return token ? { authorization: `Token ${token}` } : {};
  }

  #checkOpen(): void {
    if (this.#closed) throw new InfluxFault("influx-closed", "rigscope stopped before InfluxDB answered.");
  }
}
