// No 2.x or 3.x server is packaged. These stand-ins keep their points in a real 1.x, and differ from it where the makers'
// source says that those servers do: influxdb3_server/src/http.rs, dbrp/middleware_auth.go and tsdb/shard.go of
// influxdata/influxdb, and "Duplicate points" in the manual of InfluxDB 3.
import { once } from "node:events";
import { createServer } from "node:http";
import { buffer } from "node:stream/consumers";
import { gunzipSync } from "node:zlib";
import { onTestFinished } from "vitest";
import { influxSettings } from "../../../src/storage/influx/settings.ts";
import { pluckResult } from "../sessions.ts";

export const someRuns = (count) => Array.from({ length: count }, (_, index) => pluckResult(index + 1));

export async function serve(handle) {
  const server = createServer(handle).listen(0, "127.0.0.1");
  await once(server, "listening");
  onTestFinished(() => void server.close().closeAllConnections());
  return `http://127.0.0.1:${server.address().port}`;
}

const FILE_SPAN_MS = 600_000;
const statementError = (error) => [200, { results: [{ statement_id: 0, error }] }];
const timeOf = (line) => line.slice(line.lastIndexOf(" ") + 1);

/** `write` and `query` give a status and a body. `writes` holds the lines of each request. */
async function standIn(state, { write, query }) {
  const url = await serve(async (incoming, reply) => {
    const { pathname, searchParams } = new URL(incoming.url, "http://stand-in");
    const sent = await buffer(incoming);
    let [status, body] = pathname === "/ping" ? [204] : [404];
    if (pathname === "/query") [status, body] = await query(searchParams.get("q"));
    if (pathname === "/api/v2/write") {
      const lines = String(incoming.headers["content-encoding"] ? gunzipSync(sent) : sent).split("\n");
      state.writes.push(lines);
      [status, body] = await write(lines);
    }
    if (state.version) reply.setHeader("x-influxdb-version", state.version);
    reply.writeHead(status, { "content-type": "application/json" }).end(JSON.stringify(body));
  });
  const env = { INFLUX_URL: url, INFLUX_ORG: "lab", INFLUX_TOKEN: "t0ken" };
  return Object.assign(state, { writes: [], env, settings: influxSettings(env) });
}

async function store(db, database, lines) {
  const answer = await fetch(`${db.url}/write?db=${database}`, { method: "POST", body: lines.join("\n") });
  return answer.ok ? undefined : (await answer.json()).error;
}

async function ask(db, database, q) {
  const answer = await fetch(`${db.url}/query?${new URLSearchParams({ db: database, epoch: "ms", q })}`);
  return [answer.status, await answer.json()];
}

/** InfluxDB 2.7. Its bucket is the 1.x database named by `database`, which may be changed unseen. */
export async function influx2(db, { mayRead = true, version = "v2.7.12" } = {}) {
  const state = { version, mayRead, database: "rigscope" };
  await db.query("CREATE DATABASE rigscope");
  return standIn(state, {
    async write(lines) {
      const error = await store(db, state.database, lines);
      if (!error) return [204];
      if (error.includes("not found"))
        return [404, { code: "not found", message: 'bucket "rigscope" not found' }];
      const message = `failure writing points to database: ${error} for database: 1f2e for retention policy: autogen`;
      return [422, { code: "unprocessable entity", message }];
    },
    query: (text) =>
      state.mayRead ? ask(db, state.database, text) : statementError("database not found: rigscope"),
  });
}

/** InfluxDB 3 Core at its worst: a point's first version stays. `fault` is a message to answer writes with. */
export async function influx3(db, { fileLimit = 432 } = {}) {
  const seen = new Set();
  /** One for each table, ten minutes of points and write. */
  let files = [];
  const drop = async () => {
    seen.clear();
    files = [];
    await db.query("DROP DATABASE rigscope");
  };
  const state = { version: "3.4.0", fault: undefined, hides: () => false, refusedQueries: 0, drop };
  return standIn(state, {
    async write(lines) {
      if (state.fault) return [400, { code: "invalid", message: state.fault }];
      await db.query("CREATE DATABASE rigscope");
      const keyOf = (line) => `${/^.*?[^\\] /.exec(line)[0]}${timeOf(line)}`;
      const fresh = lines.filter((line) => !seen.has(keyOf(line)) && !state.hides(line));
      if (fresh.length > 0 && (await store(db, "rigscope", fresh))) {
        return [400, { code: "invalid", message: "write buffer error: parsing for line protocol failed" }];
      }
      for (const line of fresh) seen.add(keyOf(line));
      const fileOf = (line) => `${line.split(",")[0]} ${Math.floor(timeOf(line) / 1e6 / FILE_SPAN_MS)}`;
      files.push(...[...new Set(fresh.map(fileOf))].map((file) => file.split(" ")));
      return [204];
    },
    query(text) {
      if (files.length === 0) {
        return statementError("Cannot retrieve database: External error: database not found: rigscope");
      }
      const [fromMs, toMs] = [/time >= '(.*?)'/, /time < '(.*?)'/].map((bound) =>
        Date.parse(bound.exec(text)?.[1]),
      );
      const isOutside = (index) => (index + 1) * FILE_SPAN_MS <= fromMs || index * FILE_SPAN_MS >= toMs;
      const scanned = files.filter(([table, index]) => text.includes(table) && !isOutside(Number(index)));
      if (scanned.length <= fileLimit) return ask(db, "rigscope", text);
      state.refusedQueries++;
      return statementError(
        `External error: Query would scan ${fileLimit} Parquet files, exceeding the file limit.`,
      );
    },
  });
}
