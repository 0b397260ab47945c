// The fixture holds points as version 1 of the schema stores them. It must never be made again.
import { cpSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { readSamples } from "../../../src/pipeline/session-samples.ts";
import { keptResults } from "../../../src/storage/annotations.ts";
import { syncOnce } from "../../../src/storage/influx/influx-sync.ts";
import { listSharedSessions, readSharedResults } from "../../../src/storage/influx/read-back.ts";
import { influxSettings } from "../../../src/storage/influx/settings.ts";
import { openSession } from "../../../src/storage/session-reader.ts";
import { startInflux } from "../../support/influx.ts";
import { ROOT, scratchDir } from "../../support/system.ts";

const FIXTURES = join(ROOT, "test/fixtures");

/** Tags, time and the fields that are there. Packed bytes depend on zlib, so they are only read back. */
async function pointsOf(db, measurement) {
  const rows = await db.query(`SELECT * FROM ${measurement} GROUP BY * LIMIT 2`);
  const isStable = ([name, value]) => value !== null && name !== "packed";
  return rows.map((row) => Object.fromEntries(Object.entries(row).filter(isStable)));
}

test("points of schema 1 are still read back, and are still what their session is sent as", async (context) => {
  const db = await startInflux(context);
  const settings = influxSettings(db.env);
  const body = readFileSync(join(FIXTURES, "influx-v1.txt"), "utf8");
  await db.query("CREATE DATABASE rigscope");
  expect((await fetch(`${db.url}/write?db=rigscope`, { method: "POST", body })).status).toBe(204);

  const dir = join(scratchDir(), "session-v1");
  cpSync(join(FIXTURES, "session-v1"), dir, { recursive: true });
  const session = await openSession(dir);
  expect(await listSharedSessions(settings)).toMatchObject([
    { id: session.manifest.id, operator: "Оператор 1", simulated: true, revision: 2, runs: 2 },
  ]);
  const { results } = await readSharedResults(settings, session.manifest.id);
  expect(results).toEqual(await keptResults(session));

  const measurements = [...new Set(body.match(/^rigscope_\w+/gm))];
  const readAll = () => Promise.all(measurements.map((name) => pointsOf(db, name)));
  const stored = await readAll();
  await db.query("DROP DATABASE rigscope");
  await syncOnce(dir, { ...settings, waveforms: true }, { waveforms: readSamples });
  (await readAll()).forEach((sent, index) => {
    expect(stored[index].length).toBeGreaterThan(0);
    expect(sent).toEqual(
      expect.arrayContaining(stored[index].map((point) => expect.objectContaining(point))),
    );
  });
});

test("every query in the manual runs, and those on a chain's session find it", async (context) => {
  const db = await startInflux(context);
  const dir = join(scratchDir(), "session-v1");
  cpSync(join(FIXTURES, "session-v1"), dir, { recursive: true });
  expect(await syncOnce(dir, influxSettings(db.env))).toMatchObject({ upToDate: true });
  const manual = readFileSync(join(ROOT, "docs/influxdb.md"), "utf8");
  const found = [];
  for (const [, query] of manual.matchAll(/```sql\n(.*?)```/gs)) {
    if ((await db.query(query)).length > 0) {
      found.push(/FROM (\w+)/.exec(query)[1]);
    }
  }
  expect(found).toEqual(["rigscope_annotation"]);
});
