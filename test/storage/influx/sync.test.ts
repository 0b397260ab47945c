import fc from "fast-check";
import { appendFileSync, cpSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { Random } from "../../../simulators/parts/random.ts";
import { label } from "../../../src/core/yaml-text.ts";
import { annotate, keptResults } from "../../../src/storage/annotations.ts";
import { syncOnce } from "../../../src/storage/influx/influx-sync.ts";
import { listSharedSessions, readSharedResults } from "../../../src/storage/influx/read-back.ts";
import { influxSettings } from "../../../src/storage/influx/settings.ts";
import { addRevision } from "../../../src/storage/revisions.ts";
import { startInflux, startVictoriaMetrics } from "../../support/influx.ts";
import { scratchDir } from "../../support/system.ts";
import { chainRig, pluckResult, storedSession } from "../sessions.ts";

const twoRuns = [pluckResult(1), pluckResult(2)];

async function benchWithDatabase(context, options?) {
  const db = await startInflux(context, options);
  const dataDir = scratchDir();
  const settings = influxSettings(db.env);
  return { db, dataDir, settings, sync: (more?) => syncOnce(dataDir, settings, more) };
}

test("runs, ψ points with their models, stiffness and link health arrive in a database that is made for them", async (context) => {
  const { db, dataDir, sync } = await benchWithDatabase(context);
  const measured = (value) => ({ value, u: value / 100 });
  const curve = [{ load: 1000, deflection: 10, secant: measured(100), tangent: measured(150) }];
  const stiffness = { greatestLoad: measured(1000), slope: measured(110), ...curve[0], curve, warnings: [] };
  const cycle = pluckResult(2, { test: "stiffness", chain: undefined, stiffness, setPointN: NaN });
  const { manifest } = await storedSession(dataDir, { results: [pluckResult(1), cycle] });
  await storedSession(dataDir, { results: [pluckResult(1)], simulated: true, replayOf: manifest.id });

  expect(await sync()).toMatchObject({ sessions: 2, resultsSent: 3, backlog: 0, rejected: 0 });
  const own = `WHERE "session" = '${manifest.id}'`;
  const [pluck, load] = await db.query(`SELECT * FROM rigscope_run ${own}`);
  expect(pluck).toMatchObject({
    schema: "1",
    rig: "Chain rig",
    specimen: "PR-12.7-1820-1",
    run: "1",
    kept: true,
  });
  expect(pluck).toMatchObject({
    simulated: "false",
    replay: "false",
    static_tension_n: 501,
    static_tension_n_u: 1.5,
  });
  expect(Date.parse(pluck.time) - Date.parse(manifest.startedAt)).toBe(10_000);
  expect(load).toMatchObject({ slope: 110, secant: 100, tangent_u: 1.5, set_point_n: null });
  expect(await db.query(`SELECT * FROM rigscope_absorption ${own} AND kind = 'half_cycle'`)).toMatchObject(
    [0.03, 0.02, 0.01].map((y) => ({
      relative_amplitude: y,
      absorption: 1 + y,
      published: 0.5,
      energy_balance: 0.25,
    })),
  );
  expect(await db.query("SELECT * FROM rigscope_stiffness")).toMatchObject([{ load: 1000, tangent: 150 }]);
  expect(await db.query(`SELECT * FROM rigscope_link ${own}`)).toMatchObject([
    { samples: 2000, missing_samples: 3 },
  ]);
  expect(
    await db.query("SELECT * FROM rigscope_run WHERE simulated = 'true' AND replay = 'true'"),
  ).toHaveLength(1);
});

test("sending again stores nothing twice, and fills a database that has been emptied", async (context) => {
  const { db, dataDir, sync } = await benchWithDatabase(context);
  const session = await storedSession(dataDir, { results: twoRuns });
  const everything = () => db.query("SELECT * FROM /rigscope/");
  await sync();
  const first = await everything();
  expect(await sync()).toMatchObject({ resultsSent: 0 });
  rmSync(join(session.dir, "cache"), { recursive: true });
  expect(await sync()).toMatchObject({ resultsSent: 2 });
  expect(await everything()).toEqual(first);
  await db.query("DROP DATABASE rigscope");
  expect(await sync()).toMatchObject({ resultsSent: 2 });
  expect(await everything()).toEqual(first);
});

test("exclusions and revisions change what is kept, and other benches read back just that", async (context) => {
  const { db, dataDir, settings, sync } = await benchWithDatabase(context);
  const session = await storedSession(dataDir, { results: twoRuns, operator: "Оператор" });
  const expectKept = async (kept) => {
    await sync();
    for (const measurement of ["rigscope_run", "rigscope_absorption"]) {
      const rows = await db.query(`SELECT * FROM ${measurement} WHERE kept = true`);
      expect([...new Set(rows.map((row) => `${row.revision}.${row.run}`))]).toEqual(kept);
    }
    const { specimen, results } = await readSharedResults(settings, session.manifest.id);
    expect({ specimen, results }).toEqual({
      specimen: chainRig.specimen,
      results: await keptResults(session),
    });
  };
  await expectKept(["1.1", "1.2"]);
  await annotate(session.dir, { kind: "exclude", run: 1, reason: "Bumped" });
  await expectKept(["1.2"]);

  // Incompressible, and so too long for one field.
  const random = new Random(1);
  const trace = { x: [], y: Array.from({ length: 12_000 }, () => random.uniform()) };
  await addRevision(session, { reason: "New zero", rig: chainRig }, [...twoRuns, pluckResult(3, { trace })]);
  await expectKept(["2.2", "2.3"]);
  await annotate(session.dir, { kind: "include", run: 1 });
  await expectKept(["2.1", "2.2", "2.3"]);
  expect(await listSharedSessions(settings)).toMatchObject([{ operator: "Оператор", revision: 2, runs: 3 }]);
  await expect(readSharedResults(settings, "' OR 1=1 \\")).rejects.toMatchObject({ code: "no-session" });
});

test("a colleague's older copy of a session takes back no exclusion, note or revision", async (context) => {
  const { db, dataDir, settings, sync } = await benchWithDatabase(context);
  const session = await storedSession(dataDir, { results: twoRuns });
  const copy = join(scratchDir(), "copy");
  cpSync(session.dir, copy, { recursive: true });
  const kept = async () =>
    (await db.query("SELECT * FROM rigscope_run WHERE kept = true")).map(
      (row) => `${row.revision}.${row.run}`,
    );

  await annotate(session.dir, { kind: "exclude", run: 1, reason: "Bumped" });
  await annotate(session.dir, { kind: "note", text: "Oiled" });
  await annotate(session.dir, { kind: "note", run: 1, text: "The owner's" });
  await sync();
  await annotate(copy, { kind: "note", run: 1, text: "The colleague's" });
  await syncOnce(copy, settings);
  expect(await kept()).toEqual(["1.2"]);
  expect(await db.query("SELECT * FROM rigscope_session")).toMatchObject([{ notes_json: '["Oiled"]' }]);
  expect(await db.query("SELECT * FROM rigscope_run WHERE run = '1'")).toMatchObject([
    { excluded_because: "Bumped", notes_json: `["The owner's","The colleague's"]` },
  ]);

  // The later decision stands, whoever sends last.
  await annotate(copy, { kind: "include", run: 1 });
  await syncOnce(copy, settings);
  await sync({ all: true });
  expect(await kept()).toEqual(["1.1", "1.2"]);

  await addRevision(session, { reason: "New zero", rig: chainRig }, twoRuns);
  await sync();
  await syncOnce(copy, settings, { all: true });
  expect(await kept()).toEqual(["2.2"]);
});

test("any name or note that rigscope accepts comes back as typed", async (context) => {
  const { db, dataDir, sync } = await benchWithDatabase(context, { database: 'стенд "1"' });
  const awkward = fc.string({ unit: fc.constantFrom(..."a, =\"'\\\n#Ж😀"), minLength: 1, maxLength: 8 });
  const names = awkward.filter((text) => label.safeParse(text).data === text);
  const texts = awkward.filter((text) => text === text.trim());
  const typed = fc.sample(
    fc.tuple(
      names,
      texts,
      texts.filter((text) => !text.includes("\n")),
    ),
    { seed: 3, numRuns: 40 },
  );
  const ids = [];
  for (const [name, note, reason] of typed) {
    const rig = { ...chainRig, name, specimen: { ...chainRig.specimen, name } };
    const { dir, manifest } = await storedSession(dataDir, {
      rig,
      operator: name,
      results: [pluckResult(1)],
    });
    await annotate(dir, { kind: "note", run: 1, text: note });
    await annotate(dir, { kind: "exclude", run: 1, reason });
    ids.push(manifest.id);
  }
  expect(await sync()).toMatchObject({ rejected: 0 });
  const rows = await db.query("SELECT * FROM rigscope_run");
  typed.forEach(([name, note, reason], index) => {
    const row = rows.find(({ session }) => session === ids[index]);
    expect(row).toMatchObject({ rig: name, specimen: name, operator: name, excluded_because: reason });
    expect(JSON.parse(row.notes_json)).toEqual([note]);
  });
});

test("a point that the database refuses is set aside with the reason, and blocks nothing", async (context) => {
  const { db, dataDir, sync } = await benchWithDatabase(context);
  const odd = pluckResult(1, { startS: 0 });
  odd.chain.points[1].dynamicLoadN = 12.5;
  const { manifest } = await storedSession(dataDir, { results: [odd, pluckResult(2)] });
  await db.query("CREATE DATABASE rigscope");
  const body = `rigscope_absorption dynamic_load_n="text" ${Date.parse(manifest.startedAt) + 1}`;
  await fetch(`${db.url}/write?db=rigscope&precision=ms`, { method: "POST", body });

  const report = await sync();
  expect(report).toMatchObject({ resultsSent: 2, backlog: 0, rejected: 1 });
  expect(JSON.parse(readFileSync(report.rejectedFiles[0], "utf8")).data).toEqual({
    line: expect.stringContaining("dynamic_load_n=12.5"),
    reason: expect.stringContaining("field type conflict"),
  });
  expect(await db.query("SELECT absorption FROM rigscope_absorption")).toHaveLength(9);

  await db.query("DROP DATABASE rigscope");
  expect(await sync({ all: true })).toMatchObject({ rejected: 0 });
  expect(await db.query("SELECT absorption FROM rigscope_absorption")).toHaveLength(10);
});

test("a password opens a 1.x server however it is given, and is never shown or stored", async (context) => {
  const login = { user: "lab", password: "p@ss:word/9" };
  const { db, dataDir, sync } = await benchWithDatabase(context, { login });
  const session = await storedSession(dataDir, { results: twoRuns });
  const syncWith = (env) => syncOnce(dataDir, influxSettings({ INFLUX_URL: db.url, ...env }), { all: true });

  await db.query(`CREATE USER guest WITH PASSWORD 'guest-word'`);
  await expect(syncWith({ INFLUX_TOKEN: "guest:guest-word" })).rejects.toThrow(
    /run CREATE DATABASE "rigscope"/,
  );
  expect(await sync()).toMatchObject({ resultsSent: 2 });
  const inUrl = (password) => ({
    INFLUX_URL: db.url.replace("//", `//lab:${encodeURIComponent(password)}@`),
  });
  expect(await syncWith(inUrl(login.password))).toMatchObject({ resultsSent: 2 });
  expect(await syncWith({ INFLUX_TOKEN: `lab:${login.password}` })).toMatchObject({ resultsSent: 2 });

  const refusal = await syncWith(inUrl("wrong-word")).catch((error) => error.message);
  expect(refusal).toMatch(/401.*INFLUX_PASSWORD/);
  expect(refusal).not.toContain("wrong-word");
  const files = readdirSync(session.dir, { recursive: true, withFileTypes: true }).filter((entry) =>
    entry.isFile(),
  );
  for (const file of files)
    expect(readFileSync(join(file.parentPath, file.name), "latin1")).not.toMatch(/word/);
});

test("waveforms are sent only when asked for, every sample once and at its own time", async (context) => {
  const { db, dataDir, settings, sync } = await benchWithDatabase(context);
  const { dir, manifest } = await storedSession(dataDir);
  const timeS = Float64Array.from({ length: 7000 }, (_, i) => i / 20_000);
  const values = timeS.map((_, i) => (i === 5 ? NaN : i));
  async function* waveforms() {
    yield { timeS, channels: [{ name: "зазор\\", unit: "µm", values }], simulated: false };
  }
  await sync({ waveforms });
  expect(await db.query("SELECT * FROM rigscope_waveform")).toEqual([]);
  await syncOnce(dataDir, { ...settings, waveforms: true }, { waveforms });
  expect(await db.query("SELECT count(value) FROM rigscope_waveform GROUP BY *")).toMatchObject([
    { channel: "зазор_", unit: "µm", count: 6999 },
  ]);
  const atNs = BigInt(Date.parse(manifest.startedAt)) * 1_000_000n + 6001n * 50_000n;
  expect(await db.query(`SELECT value FROM rigscope_waveform WHERE time = ${atNs}`)).toMatchObject([
    { value: 6001 },
  ]);

  // A copy's journal grows when the session is handed over again.
  appendFileSync(join(dir, "journal.bin"), "more");
  async function* longer() {
    yield* waveforms();
    yield {
      timeS: Float64Array.of(1),
      channels: [{ name: "зазор\\", unit: "µm", values: Float64Array.of(7) }],
    };
  }
  await syncOnce(dataDir, { ...settings, waveforms: true }, { waveforms: longer });
  expect(await db.query("SELECT count(value) FROM rigscope_waveform")).toMatchObject([{ count: 7000 }]);
});

test("the 2.x write path reaches VictoriaMetrics with every point", async (context) => {
  const db = await startVictoriaMetrics(context);
  const dataDir = scratchDir();
  await storedSession(dataDir, { results: twoRuns.map((result) => ({ ...result, startS: result.run })) });
  expect(await syncOnce(dataDir, influxSettings(db.env))).toMatchObject({ resultsSent: 2, rejected: 0 });
  expect(await syncOnce(dataDir, influxSettings(db.env))).toMatchObject({ resultsSent: 0 });
  const values = async () =>
    (await db.series('rigscope_absorption_absorption{run="2",kind="half_cycle"}'))[0]?.values;
  await expect.poll(values).toEqual([2.03, 2.02, 2.01]);
  const metrics = await (await fetch(`${db.url}/metrics`)).text();
  expect(metrics).toMatch(/vm_http_requests_total\{path="\/influx\/write".*\} [1-9]/);
});

test("a serial number and factors reach the database and other benches, and so does their correction", async (context) => {
  const { db, dataDir, settings, sync } = await benchWithDatabase(context);
  const factors = { lubricant: "oil", "hours, run": "10" };
  const { dir, manifest } = await storedSession(dataDir, { results: twoRuns, serial: "A1", factors });
  const runs = () => db.query("SELECT * FROM rigscope_run");
  await sync();
  expect(await runs()).toMatchObject(
    Array(2).fill({ serial: "A1", factor_lubricant: "oil", "factor_hours, run": "10" }),
  );

  const corrected = { serial: "A2", factors: { lubricant: "grease" } };
  await annotate(dir, { kind: "identify", ...corrected, reason: "Mislabelled" });
  await sync();
  expect(await runs()).toMatchObject(Array(2).fill({ serial: "A2", factor_lubricant: "grease", kept: true }));
  expect(await db.query(`SELECT start_s FROM rigscope_run WHERE "factor_hours, run" = '10'`)).toEqual([]);
  expect((await listSharedSessions(settings)).map(({ serial, factors }) => ({ serial, factors }))).toEqual([
    corrected,
  ]);
  expect(await readSharedResults(settings, manifest.id)).toMatchObject({
    ...corrected,
    date: manifest.startedAt,
  });
  expect(await sync()).toMatchObject({ resultsSent: 0, upToDate: true });
});
