import { HttpError, InfluxDB } from "@influxdata/influxdb-client";
import { Agent as HttpAgent } from "node:http";
import { Agent as HttpsAgent } from "node:https";
import { z } from "zod";
import { blamesPoints, explain, hasStatus, InfluxFault, serverWords } from "./faults.ts";
import { basicCredential, withoutSecrets, type InfluxSettings } from "./settings.ts";

const TIMEOUT_MS = 20_000;

export interface Rejection {
  line: string;
  reason: string;
}

/** A row of an InfluxQL answer, with the tags of its series. */
export type Row = Record<string, unknown>;

const seriesSchema = z.object({
  tags: z.record(z.string(), z.string()).optional(),
  columns: z.array(z.string()),
  values: z.array(z.array(z.unknown())).default([]),
});
const answerSchema = z.object({
  results: z.array(
    z.object({
      error: z.string().optional(),
      series: z.array(seriesSchema).default([]),
    }),
  ),
});

/** InfluxQL's quoting: `'` around a value, `"` around a name. */
export function quoted(text: string, mark: "'" | '"' = "'"): string {
  return mark + text.replaceAll("\\", "\\\\").replaceAll(mark, `\\${mark}`).replaceAll("\n", "\\n") + mark;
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

  /** Runs InfluxQL, which all generations answer. Times are in milliseconds. */
  query(text: string): Promise<Row[]> {
    return this.#explained(() => this.#query("GET", text));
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

  /** Halves a refused batch until the bad lines stand alone. Writing a good line twice does no harm. */
  async #sift(lines: string[]): Promise<Rejection[]> {
    try {
      await this.#sendToDatabase(lines);
      return [];
    } catch (error) {
      if (!blamesPoints(error)) throw error;
      const reason = serverWords(error, this.#settings);
      const allRefused = lines.length === 1 || reason.endsWith(`dropped=${lines.length}`);
      if (allRefused) return lines.map((line) => ({ line, reason }));
      const half = lines.length >> 1;
      return [...(await this.#sift(lines.slice(0, half))), ...(await this.#sift(lines.slice(half)))];
    }
  }

  async #sendToDatabase(lines: string[]): Promise<void> {
    try {
      await this.#send(lines);
    } catch (error) {
      if (!hasStatus(error, 404)) throw error;
      if (error.body?.includes("database not found")) {
        await this.#createDatabase();
        return this.#send(lines);
      }
      // Behind a proxy that hides the version, 1.x shows itself by having no 2.x path.
      if (this.#api === "1.x" || this.version || error.code) throw error;
      this.#api = "1.x";
      return this.#sendToDatabase(lines);
    }
  }

  async #createDatabase(): Promise<void> {
    const statement = `CREATE DATABASE ${quoted(this.#settings.bucket, '"')}`;
    await this.#query("POST", statement).catch(() => {
      const cause = `InfluxDB at ${this.#settings.url} has no such database, and rigscope may not create it`;
      throw new InfluxFault("influx-no-database", `${cause}. Have its administrator run ${statement}.`);
    });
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
    const answer = answerSchema.safeParse(
      await this.#request(method, `/query?${parameters.toString()}`),
    ).data;
    const fault = answer ? answer.results.find(({ error }) => error)?.error : "it does not answer InfluxQL";
    if (fault?.startsWith("database not found")) return [];
    if (!answer || fault) {
      const cause = withoutSecrets(`Cannot read from ${this.#settings.url}: ${fault}`, this.#settings);
      throw new InfluxFault(
        "influx-query",
        `${cause}. Check that it is an InfluxDB that this user may read.`,
      );
    }
    return answer.results
      .flatMap(({ series }) => series)
      .flatMap(({ tags, columns, values }) =>
        values.map((cells) => ({
          ...tags,
          ...Object.fromEntries(columns.map((name, i) => [name, cells[i]])),
        })),
      );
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
