import { cpSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { backlogText } from "../../../src/core/shortfall.ts";
import { annotate } from "../../../src/storage/annotations.ts";
import { DataFeed } from "../../../src/storage/influx/data-feed.ts";
import { InfluxSync, syncOnce } from "../../../src/storage/influx/influx-sync.ts";
import { influxSettings } from "../../../src/storage/influx/settings.ts";
import { addRevision } from "../../../src/storage/revisions.ts";
import { runCli } from "../../support/cli.ts";
import { startInflux } from "../../support/influx.ts";
import { scratchDir } from "../../support/system.ts";
import { chainRig, storedSession } from "../sessions.ts";
import { influx2, someRuns } from "./stand-in.ts";

const everything = (db) => db.query("SELECT * FROM /rigscope/");
const exclude = (session, run) => annotate(session.dir, { kind: "exclude", run, reason: "Bumped" });

/** One turn of what a running rigscope does every few seconds. */
function running(dataDir, settings) {
  const feed = new DataFeed(dataDir, settings, {});
  onTestFinished(() => feed.close());
  return async () => {
    await feed.survey();
    while (await feed.send());
    return feed.report();
  };
}

async function eightSessions() {
  const dataDir = scratchDir();
  const sessions = [];
  while (sessions.length < 8) sessions.push(await storedSession(dataDir, { results: someRuns(3) }));
  return { dataDir, sessions };
}

test("a database that is dropped while rigscope runs is filled again, whoever makes it anew and whether or not results come", async (context) => {
  const db = await startInflux(context);
  const { dataDir } = await eightSessions();
  const turn = running(dataDir, influxSettings(db.env));
  await turn();
  let runs = 24;
  for (const statement of ["DROP DATABASE rigscope", "DROP DATABASE rigscope; CREATE DATABASE rigscope"]) {
    for (const newRuns of [0, 1]) {
      await db.query(statement);
      if (newRuns > 0) await storedSession(dataDir, { results: someRuns(newRuns) });
      runs += newRuns;
      expect(await turn()).toMatchObject({ upToDate: true });
      expect(await db.query("SELECT start_s FROM rigscope_run")).toHaveLength(runs);
    }
  }
});

test("points that are deleted while rigscope runs come back within a round of the sessions", async (context) => {
  const db = await startInflux(context);
  const { dataDir, sessions } = await eightSessions();
  await exclude(sessions[2], 2);
  const turn = running(dataDir, influxSettings(db.env));
  await turn();
  const whole = await everything(db);
  for (const statement of [
    `DELETE FROM rigscope_absorption WHERE "session" = '${sessions[4].manifest.id}' AND run = '2'`,
    "DELETE FROM rigscope_annotation",
    "DELETE FROM rigscope_link",
    "DELETE FROM rigscope_session",
  ]) {
    await db.query(statement);
    for (let turns = 0; turns < 3; turns++) await turn();
    expect(await everything(db)).toEqual(whole);
  }
});

test("a restored backup gets back the exclusions, inclusions and notes that came after it", async (context) => {
  const db = await startInflux(context);
  const dataDir = scratchDir();
  const sync = () => syncOnce(dataDir, influxSettings(db.env));
  const session = await storedSession(dataDir, { results: someRuns(3) });
  await exclude(session, 3);
  await sync();
  const restore = await db.backUp();
  await exclude(session, 1);
  await annotate(session.dir, { kind: "include", run: 3 });
  await annotate(session.dir, { kind: "note", text: "Oiled" });
  await sync();
  const whole = await everything(db);
  await restore();
  const kept = async () =>
    (await db.query("SELECT * FROM rigscope_run WHERE kept = true")).map(({ run }) => run);
  expect(await kept()).toEqual(["1", "2"]);
  expect(await sync()).toMatchObject({ resultsSent: 0, upToDate: true, keptMayBeStale: false });
  expect(await kept()).toEqual(["2", "3"]);
  expect(await everything(db)).toEqual(whole);
});

test("a backup that takes the database's place with no outage is noticed at the next turn", async (context) => {
  const db = await startInflux(context);
  const server = await influx2(db);
  const { dataDir, sessions } = await eightSessions();
  const turn = running(dataDir, server.settings);
  await turn();
  await db.query(
    "CREATE DATABASE backup; SELECT * INTO backup.autogen.:MEASUREMENT FROM /rigscope/ GROUP BY *",
  );
  await exclude(sessions[0], 1);
  await addRevision(sessions[3], { reason: "New zero", rig: chainRig }, someRuns(2));
  await turn();
  await exclude(sessions[6], 2);
  await turn();
  server.database = "backup";
  expect(await turn()).toMatchObject({ upToDate: true });
  expect(await db.query("SELECT start_s FROM backup.autogen.rigscope_run WHERE kept = true")).toHaveLength(
    21,
  );
});

test("an exclusion that a copy with a write-only token has overwritten is put back", async (context) => {
  const db = await startInflux(context);
  const [reader, writer] = [await influx2(db), await influx2(db, { mayRead: false })];
  const session = await storedSession(scratchDir(), { results: someRuns(2) });
  const copy = join(scratchDir(), "copy");
  cpSync(session.dir, copy, { recursive: true });
  await exclude(session, 1);
  for (const [dir, { settings }] of [
    [session.dir, reader],
    [copy, writer],
    [session.dir, reader],
  ])
    await syncOnce(dir, settings);
  expect(await db.query("SELECT * FROM rigscope_run WHERE kept = true")).toMatchObject([{ run: "2" }]);
});

test("refused runs are neither sent nor up to date, and go by themselves once the cause is mended", async (context) => {
  const db = await startInflux(context);
  const dataDir = scratchDir();
  const { manifest } = await storedSession(dataDir, { results: someRuns(3) });
  await db.query("CREATE DATABASE rigscope");
  const startMs = Date.parse(manifest.startedAt);
  const body = [0, 60_000].map((ms) => `rigscope_run start_s="text" ${startMs + ms}`).join("\n");
  await fetch(`${db.url}/write?db=rigscope&precision=ms`, { method: "POST", body });
  const { stdout } = await runCli(["sync", "--data-dir", dataDir], { env: db.env });
  expect(stdout).toMatch(
    /^Sent 0 new results.*\n"rigscope" lacks part of what is on the disk.\nIt refused 3 points/,
  );
  const sync = () => syncOnce(dataDir, influxSettings(db.env));
  expect(await sync()).toMatchObject({ resultsSent: 0, rejected: 3, upToDate: false });

  await db.query("DROP DATABASE rigscope; CREATE DATABASE rigscope");
  expect(await sync()).toMatchObject({ resultsSent: 3, rejected: 0, rejectedFiles: [], upToDate: true });
  expect(await db.query("SELECT start_s FROM rigscope_run")).toHaveLength(3);
});

test("an exclusion is in the backlog from the moment that it is made until the database has it", async (context) => {
  const db = await startInflux(context);
  const dataDir = scratchDir();
  const session = await storedSession(dataDir, { results: someRuns(2) });
  const sync = new InfluxSync(dataDir, influxSettings(db.env));
  onTestFinished(() => sync.close());
  // Without its timer, only word of the exclusion can prompt a survey.
  const timer = vi.spyOn(globalThis, "setInterval").mockReturnValueOnce(setTimeout(() => undefined));
  sync.start();
  timer.mockRestore();
  await expect.poll(() => sync.status()).toMatchObject({ kind: "connected", backlog: 0 });
  await db.stop();
  await exclude(session, 1);
  await expect.poll(() => sync.status()).toMatchObject({ kind: "failing", backlog: 1 });
  expect(backlogText(sync.status())).toBe("1 note or exclusion");
  await db.start();
  await expect.poll(() => sync.status()).toMatchObject({ kind: "connected", backlog: 0 });
  expect(await db.query("SELECT * FROM rigscope_run WHERE kept = true")).toMatchObject([{ run: "2" }]);
});

test("a session that cannot be read keeps the database from being called up to date", async (context) => {
  const db = await startInflux(context);
  const dataDir = scratchDir();
  const { dir } = await storedSession(dataDir, { results: someRuns(1) });
  const turn = running(dataDir, influxSettings(db.env));
  await turn();
  writeFileSync(join(dir, "revision-2.json"), "{");
  for (let turns = 0; turns < 2; turns++) {
    expect(await turn()).toMatchObject({
      upToDate: false,
      unreadable: [expect.stringContaining("revision-2.json")],
    });
  }
});
