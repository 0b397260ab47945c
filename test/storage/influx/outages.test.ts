import { request } from "node:http";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { appendChecked } from "../../../src/storage/checked-lines.ts";
import { InfluxFault } from "../../../src/storage/influx/faults.ts";
import { InfluxSync, retryDelayMs, syncOnce } from "../../../src/storage/influx/influx-sync.ts";
import { listSharedSessions, readSharedResults } from "../../../src/storage/influx/read-back.ts";
import { influxSettings } from "../../../src/storage/influx/settings.ts";
import { openSession } from "../../../src/storage/session-reader.ts";
import { runCli, runCliJson, startCli } from "../../support/cli.ts";
import { startInflux } from "../../support/influx.ts";
import { scratchDir } from "../../support/system.ts";
import { HEALTH, pluckResult, startSession, storedSession } from "../sessions.ts";
import { serve, someRuns } from "./stand-in.ts";

/** Stands before a real server. `fault` is a status to answer writes with, or "silent" to store them and never answer. */
async function faultyProxy(db) {
  const proxy = { fault: undefined, writes: 0, onWrite: () => undefined, hidesVersion: false };
  const url = await serve((incoming, reply) => {
    const isWrite = incoming.url.includes("/write");
    if (isWrite) proxy.onWrite(++proxy.writes);
    const fault = isWrite && proxy.fault;
    if (typeof fault === "number")
      return void reply.writeHead(fault).end(`No: ${incoming.headers.authorization}`);
    const onward = request(
      db.url + incoming.url,
      { method: incoming.method, headers: incoming.headers },
      (answer) => {
        if (proxy.hidesVersion) delete answer.headers["x-influxdb-version"];
        if (fault === "silent") answer.resume();
        else answer.pipe(reply.writeHead(answer.statusCode, answer.headers));
      },
    );
    incoming.pipe(onward).on("error", () => reply.destroy());
  });
  return Object.assign(proxy, { env: { INFLUX_URL: url, INFLUX_TOKEN: "secret-token" } });
}

function startSync(dataDir, env, options?) {
  const sync = new InfluxSync(dataDir, influxSettings(env), options);
  onTestFinished(() => sync.close());
  sync.start();
  return sync;
}

async function expectEachOnce(db, runs) {
  expect(await db.query("SELECT start_s FROM rigscope_run")).toHaveLength(runs);
  expect(await db.query("SELECT absorption FROM rigscope_absorption")).toHaveLength(5 * runs);
}

test("through 401, 429, 503, silence and a restart, the backlog shows and then every result is there once", async (context) => {
  const db = await startInflux(context);
  const proxy = await faultyProxy(db);
  const dataDir = scratchDir();
  const writer = await startSession(join(dataDir, "live"));
  onTestFinished(() => writer.close());
  const sync = startSync(dataDir, proxy.env, { timeoutMs: 2000 });
  const outages = [
    { begin: () => (proxy.fault = 401), reason: /401 \(No: Token \*\*\*\).*INFLUX_TOKEN/ },
    { begin: () => (proxy.fault = 429), reason: /429.*stay on disk/ },
    { begin: () => (proxy.fault = 503), reason: /503.*stay on disk/ },
    { begin: () => (proxy.fault = "silent"), reason: /does not answer in time/ },
    { begin: db.stop, end: db.start, reason: /Cannot reach/ },
  ];
  let runs = 0;
  for (const { begin, end, reason } of outages) {
    await begin();
    writer.addResult(pluckResult(++runs));
    writer.addResult(pluckResult(++runs));
    await writer.flush();
    sync.nudge();
    await expect
      .poll(() => sync.status())
      .toMatchObject({ kind: "failing", backlog: 2, reason: expect.stringMatching(reason) });
    proxy.fault = undefined;
    await end?.();
    await expect.poll(() => sync.status()).toMatchObject({ kind: "connected", backlog: 0, rejected: 0 });
    await expectEachOnce(db, runs);
  }
});

test("closing sends the last results, and a session that turns out simulated is never stored as real", async (context) => {
  const db = await startInflux(context);
  const dataDir = scratchDir();
  const writer = await startSession(join(dataDir, "live"));
  writer.addHealth(0, { ...HEALTH, samples: 0 });
  await writer.flush();
  const sync = startSync(dataDir, db.env);
  await expect
    .poll(() => sync.status())
    .toMatchObject({ kind: "connected", serverVersion: expect.stringMatching(/^1\./) });
  writer.markSimulated();
  writer.addResult(pluckResult(1));
  await writer.close();
  await sync.close();
  await expectEachOnce(db, 1);
  expect(await db.query("SELECT * FROM /rigscope/ WHERE simulated = 'false'")).toEqual([]);
});

test("closing does not wait for a server that never answers", async () => {
  const dataDir = scratchDir();
  await storedSession(dataDir, { results: someRuns(1) });
  const sync = startSync(dataDir, { INFLUX_URL: await serve(() => undefined) }, { timeoutMs: 3_600_000 });
  await expect.poll(() => sync.status()).toMatchObject({ kind: "connecting", backlog: 1 });
  await sync.close();
  expect(sync.status()).toMatchObject({ backlog: 1 });
});

test("a sync that is killed with a write unanswered, and one on another PC, leave every result there once", async (context) => {
  const db = await startInflux(context);
  const proxy = await faultyProxy(db);
  const [here, there] = [scratchDir(), scratchDir()];
  const { dir } = await storedSession(here, { results: someRuns(8) });
  // So much link health that it takes several writes.
  const health = Array.from({ length: 5001 }, (_, index) => ({ hostMs: 2000 + index, health: HEALTH }));
  await appendChecked(join(dir, "health.jsonl"), health);
  const elsewhere = await storedSession(there, { results: someRuns(8) });

  const doomed = startCli(["sync", "--data-dir", here], { env: proxy.env });
  proxy.onWrite = (count) => count === 3 && doomed.child.kill("SIGKILL");
  await doomed.finished;
  const [resumed, other] = await Promise.all([
    runCliJson(["sync", "--data-dir", here], { env: proxy.env }),
    runCli(["sync", "--data-dir", elsewhere.dir], { env: db.env }),
  ]);
  // The first write found no database, and the second, of the results, was answered.
  expect(resumed).toMatchObject({ resultsSent: 0, upToDate: true });
  expect(await db.query("SELECT count(samples) FROM rigscope_link")).toMatchObject([{ count: 5003 }]);
  expect(other.stdout).toMatch(/^Sent 8 new results to InfluxDB 1\./);
  await expectEachOnce(db, 16);
  const shared = await listSharedSessions(influxSettings(db.env));
  expect(shared).toMatchObject([{ runs: 8 }, { runs: 8, calibration: shared[0].calibration }]);
});

test("two live benches of one name, each in a process of its own, share a database and read each other back", async (context) => {
  const db = await startInflux(context);
  const record = (tension) => {
    const flags = ["--tension", tension, "--runs", 2, "--speed", 10, "--data-dir", scratchDir()];
    return runCliJson(["simulate", "chain", ...flags], { env: db.env });
  };
  const benches = await Promise.all([record(500), record(1000)]);
  expect(await db.query("SELECT start_s FROM rigscope_run")).toHaveLength(4);
  const settings = influxSettings(db.env);
  for (const { session, results } of benches) {
    const { id } = (await openSession(session)).manifest;
    expect(results).toHaveLength(2);
    expect((await readSharedResults(settings, id)).results).toEqual(results);
  }
});

test("1.x is recognised even behind a proxy that hides its version, and so is the loss of its database", async (context) => {
  const db = await startInflux(context);
  const proxy = Object.assign(await faultyProxy(db), { hidesVersion: true });
  const dataDir = scratchDir();
  await storedSession(dataDir, { results: someRuns(1) });
  await syncOnce(dataDir, influxSettings(proxy.env));
  await expectEachOnce(db, 1);
  await db.query("DROP DATABASE rigscope");
  expect(await syncOnce(dataDir, influxSettings(proxy.env))).toMatchObject({
    resultsSent: 1,
    upToDate: true,
  });
});

test("a 2.x server gets the token, and its complaint about the organisation sets no point aside", async () => {
  const writes = [];
  const url = await serve((incoming, reply) => {
    reply.setHeader("x-influxdb-version", "v2.7.11").setHeader("content-type", "application/json");
    if (incoming.url === "/ping") return void reply.writeHead(204).end();
    if (incoming.method === "POST") writes.push([incoming.url, incoming.headers.authorization]);
    reply.writeHead(400).end('{"code":"invalid","message":"Please provide either orgID or org"}');
  });
  const dataDir = scratchDir();
  await storedSession(dataDir, { results: someRuns(1) });
  const settings = influxSettings({
    INFLUX_URL: `${url}/api/v2/`,
    INFLUX_BUCKET: "lab",
    INFLUX_TOKEN: "t0ken\n",
  });
  await expect(syncOnce(dataDir, settings)).rejects.toThrow(/orgID or org.*INFLUX_ORG/);
  expect(writes).toEqual([["/api/v2/write?org=&bucket=lab&precision=ns", "Token t0ken"]]);
});

test("retries slow down to one in five seconds, or to what the server asks", () => {
  expect([1, 2, 3, 2000].map((failures) => retryDelayMs(failures, new Error()))).toEqual([
    250, 500, 1000, 5000,
  ]);
  expect(retryDelayMs(1, new InfluxFault("influx-busy", "", 30_000))).toBe(30_000);
});

test("no database is named without INFLUX_URL, and a mistyped one is refused without being quoted", () => {
  expect(influxSettings({ INFLUX_URL: " ", INFLUX_TOKEN: "left-over" })).toBeUndefined();
  expect(() => influxSettings({ INFLUX_URL: "lab:secret@db" })).toThrow(
    /^INFLUX_URL is not a web address[^@]*$/,
  );
});
