import { expect, test } from "vitest";
import { annotate, keptResults } from "../../../src/storage/annotations.ts";
import { DataFeed } from "../../../src/storage/influx/data-feed.ts";
import { syncOnce } from "../../../src/storage/influx/influx-sync.ts";
import { listSharedSessions, readSharedResults } from "../../../src/storage/influx/read-back.ts";
import { addRevision } from "../../../src/storage/revisions.ts";
import { startInflux } from "../../support/influx.ts";
import { scratchDir } from "../../support/system.ts";
import { chainRig, pluckResult, storedSession } from "../sessions.ts";
import { influx2, influx3, someRuns } from "./stand-in.ts";

async function benchWith(context, standIn, options?, results = someRuns(3)) {
  const db = await startInflux(context);
  const server = await standIn(db, options);
  const dataDir = scratchDir();
  const session = await storedSession(dataDir, { results });
  const expectReadBack = async () => {
    const kept = await keptResults(session);
    expect((await readSharedResults(server.settings, session.manifest.id)).results).toEqual(kept);
    expect(await listSharedSessions(server.settings)).toMatchObject([{ runs: kept.length }]);
  };
  return { db, server, dataDir, session, expectReadBack, sync: () => syncOnce(dataDir, server.settings) };
}

test("on 3.x exclusions, inclusions and revisions reach other benches, though no point is ever replaced", async (context) => {
  const { db, server, session, sync, expectReadBack } = await benchWith(context, influx3);
  await annotate(session.dir, { kind: "exclude", run: 3, reason: "Before the first write" });
  await sync();
  const changes = [
    () => annotate(session.dir, { kind: "exclude", run: 1, reason: "Bumped" }),
    () => annotate(session.dir, { kind: "include", run: 3 }),
    () => annotate(session.dir, { kind: "exclude", run: 9, reason: "There is no such run" }),
    () => addRevision(session, { reason: "New zero", rig: chainRig }, someRuns(4)),
    () => annotate(session.dir, { kind: "include", run: 1 }),
  ];
  for (const change of changes) {
    await change();
    expect(await sync()).toMatchObject({ upToDate: true, keptMayBeStale: true });
    await expectReadBack();
  }
  expect(await db.query("SELECT kept FROM rigscope_run WHERE revision = '1' AND run = '1'")).toMatchObject([
    { kept: true },
  ]);
  server.writes = [];
  await sync();
  expect(server.writes).toEqual([]);
});

test("on 3.x a 400 that is the server's own fault sets no point aside", async (context) => {
  const { server, dataDir, sync, expectReadBack } = await benchWith(context, influx3);
  const feed = new DataFeed(dataDir, server.settings, {});
  await feed.survey();
  for (const [fault, next] of [
    ["write buffer error: error from wal: wal is shutdown and not accepting writes", /stay on disk/],
    ["write buffer error: error from wal: wal buffer full with 100000 ops", /stay on disk/],
    ["write buffer error: error from wal: error writing wal file: no space", /stay on disk/],
    ["Adding a new database would exceed limit of 5 databases", /5 databases.*INFLUX_BUCKET/],
    ["invalid character in database name: must be ASCII", /database name.*INFLUX_BUCKET/],
    ["a fault that has yet to be invented", /invented/],
  ]) {
    Object.assign(server, { fault, writes: [] });
    await expect(feed.send()).rejects.toThrow(next);
    expect(server.writes).toHaveLength(1);
    expect(feed.report()).toMatchObject({ backlog: 3, rejected: 0 });
  }
  await feed.close();
  server.fault = undefined;
  expect(await sync()).toMatchObject({ resultsSent: 3, upToDate: true });
  await expectReadBack();
});

test("on 3.x a session of more files than one query may scan is audited and read back in parts", async (context) => {
  const hourly = someRuns(12).map(({ run }) =>
    pluckResult(run, { startS: 3600 * run, endS: 3600 * run + 4 }),
  );
  const { server, session, sync, expectReadBack } = await benchWith(
    context,
    influx3,
    { fileLimit: 8 },
    hourly,
  );
  await annotate(session.dir, { kind: "exclude", run: 11, reason: "Bumped" });
  expect(await sync()).toMatchObject({ resultsSent: 12, upToDate: true });
  await expectReadBack();
  expect(server.refusedQueries).toBeGreaterThan(0);
});

test("on 3.x a missing database lists no session, and is filled again", async (context) => {
  const { server, sync, expectReadBack } = await benchWith(context, influx3);
  await sync();
  await server.drop();
  expect(await listSharedSessions(server.settings)).toEqual([]);
  expect(await sync()).toMatchObject({ resultsSent: 3, upToDate: true });
  await expectReadBack();
});

test("a backlog of many sessions goes in one write", async (context) => {
  const { server, dataDir, sync } = await benchWith(context, influx3);
  for (let more = 0; more < 9; more++) await storedSession(dataDir, { results: someRuns(20) });
  expect(await sync()).toMatchObject({ resultsSent: 183, upToDate: true });
  expect(server.writes).toHaveLength(1);
});

test("a server that acknowledges points and does not show them is neither up to date nor sent them without end", async (context) => {
  const { server, sync } = await benchWith(context, influx3);
  server.hides = (line) => line.includes("run=2");
  expect(await sync()).toMatchObject({
    upToDate: false,
    unchecked: expect.stringMatching(/does not show all/),
  });
  expect(server.writes).toHaveLength(3);
});

test.for(["v2.7.12", ""])(
  "a token that only writes has nothing sent twice, and says what is unknown (version '%s')",
  async (version, context) => {
    const { db, server, dataDir, sync } = await benchWith(context, influx2, { mayRead: false, version });
    await sync();
    server.writes = [];
    const unchecked = expect.stringMatching(/INFLUX_TOKEN may read it.*DBRP/);
    expect(await sync()).toMatchObject({ resultsSent: 0, backlog: 0, upToDate: false, unchecked });
    expect(server.writes.flat().filter((line) => !line.startsWith("#"))).toEqual([]);
    await expect(listSharedSessions(server.settings)).rejects.toThrow(/DBRP/);

    // A write that finds no bucket is the one sign of a loss that such a token gets.
    await db.query("DROP DATABASE rigscope");
    await storedSession(dataDir, { results: someRuns(1) });
    await expect(sync()).rejects.toThrow(/bucket "rigscope" exists/);
    await db.query("CREATE DATABASE rigscope");
    expect(await sync()).toMatchObject({ resultsSent: 4 });
  },
);

test("on 2.7 a measurement that is refused whole is not offered line by line", async (context) => {
  const { db, server, session, sync } = await benchWith(context, influx2, {}, someRuns(40));
  const startMs = Date.parse(session.manifest.startedAt);
  // A field's type is kept for each week, and the runs may reach into the next.
  const body = [0, 500_000].map((ms) => `rigscope_absorption absorption="text" ${startMs + ms}`).join("\n");
  await fetch(`${db.url}/write?db=rigscope&precision=ms`, { method: "POST", body });
  expect(await sync()).toMatchObject({ resultsSent: 40, rejected: 200, upToDate: false });
  expect(server.writes.length).toBeLessThan(30);
});
