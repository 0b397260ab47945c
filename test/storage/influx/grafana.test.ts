import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { buildDashboard } from "../../../grafana/dashboard.ts";
import { annotate } from "../../../src/storage/annotations.ts";
import { syncOnce } from "../../../src/storage/influx/influx-sync.ts";
import { influxSettings } from "../../../src/storage/influx/settings.ts";
import { bearingSet, chainSet } from "../../support/campaign.ts";
import { startInflux } from "../../support/influx.ts";
import { storeSet } from "../../support/sessions-with-results.ts";
import { ROOT, scratchDir } from "../../support/system.ts";

const shipped = JSON.parse(readFileSync(join(ROOT, "grafana/rigscope.json"), "utf8"));

test("the dashboard that is shipped is what `npm run grafana` writes", () => {
  expect(shipped).toEqual(JSON.parse(JSON.stringify(buildDashboard())));
});

/** Fills in the variables as Grafana's manual says: each at its default, unless `choices` has a value or a list for it. */
function interpolated(query, choices) {
  const escaped = (text) => text.replace(/[\\^$*+?.()|[\]{}/]/g, "\\$&");
  return query.replace(/\$\{(\w+):regex\}|\$(\w+)/g, (_, ofPattern, plain) => {
    if (plain === "timeFilter") return choices.timeFilter ?? "time >= now() - 30d and time <= now() + 1h";
    const { name, allValue, current } = shipped.templating.list.find(
      ({ name }) => name === (ofPattern ?? plain),
    );
    if (plain) return choices[name] ?? current.value;
    return choices[name] ? `(${choices[name].map(escaped).join("|")})` : allValue;
  });
}

const ODD_SERIAL = "B/7 (o'ring)";
const HEALTH = {
  samples: 900,
  missingSamples: 7,
  gaps: 1,
  skippedLines: 0,
  skippedBytes: 0,
  badCrcLines: 2,
  reconnects: 0,
};

/** Sessions of a chain and a bearing that pass for real, and one each that is simulated and replayed. */
async function filledDatabase(context) {
  const [db, dataDir] = [await startInflux(context), scratchDir()];
  const [chain, bearing] = [chainSet({ tensionsN: [1000] }), bearingSet({ cycles: 1 })];
  const [[pluck], [cycle]] = [chain.results, bearing.results];
  const tap = { ...pluck, test: "tap", chain: undefined, dynamicStiffnessNPerUm: { value: 321, u: 4 } };
  const store = (name, { specimen }, runs, details) => {
    const simulated = details.simulated ?? false;
    const results = runs.map((run, index) => ({ ...run, run: index + 1, startS: 10 * index, simulated }));
    return storeSet(join(dataDir, name), { specimen, results }, { ...details, simulated }, HEALTH);
  };
  const spoilt = { ...pluck, repeatBecause: "It clipped." };
  const { id } = await store("a", chain, [pluck, pluck, spoilt], { serial: "mistyped" });
  await store("unnumbered", chain, [pluck], {});
  await store("b", bearing, [cycle, tap], { serial: ODD_SERIAL, factors: { hours: "200" } });
  await store("simulated", chain, [pluck], { serial: "S", simulated: true });
  await store("replay", chain, [pluck], { serial: "R", replayOf: id });
  const sync = async () =>
    expect(await syncOnce(dataDir, influxSettings(db.env))).toMatchObject({ upToDate: true });
  await sync();
  await annotate(join(dataDir, "a"), { kind: "exclude", run: 2, reason: "It slipped." });
  await annotate(join(dataDir, "a"), { kind: "identify", serial: "A", factors: { oil: "VG 68" } });
  await sync();
  return { db, chain, bearing, pluck, cycle };
}

test("every query of the dashboard gives the runs that count, and no others", async (context) => {
  const { db, chain, bearing, pluck, cycle } = await filledDatabase(context);
  const queries = [
    ...shipped.templating.list.filter(({ type }) => type === "query").map(({ name, query }) => [name, query]),
    ...shipped.panels.flatMap(({ title, targets }) =>
      targets.map(({ query }) => [title.split(" (")[0], query]),
    ),
  ];
  const shown = async (choices = {}) =>
    Object.fromEntries(
      await Promise.all(
        queries.map(async ([name, query]) => [name, await db.query(interpolated(query, choices))]),
      ),
    );
  const counts = async (choices) => Object.values(await shown(choices)).map((rows) => rows.length);
  const rows = (...wanted) => wanted.map((row) => expect.objectContaining(row));
  const ofPlucks = (row) => rows({ ...row, serial: "A" }, { ...row, serial: null });
  const curve = pluck.chain.curve.map((point) => ({
    relative_amplitude: point.relativeAmplitude,
    measured: point.absorption.value,
    published: point.published ?? null,
    energy_balance: point.energyBalance ?? null,
    link_by_link: point.linkByLink ?? null,
  }));
  const frequency = { frequency_hz: pluck.decay.frequencyHz.value };
  const expected = {
    rig: rows({ value: "Bearing rig" }, { value: "Chain rig" }),
    specimen: rows({ value: bearing.specimen.name }, { value: chain.specimen.name }),
    serial: rows({ distinct: "A" }, { distinct: ODD_SERIAL }),
    "A chain's ψ against amplitude": rows(...curve, ...curve),
    "A chain's ψ at the reference amplitude": ofPlucks({ reference_amplitude: 0.01 }),
    "ψ of the whole run": [...ofPlucks({ test: "decay" }), ...rows({ test: "stiffness" }, { test: "tap" })],
    Frequency: [...ofPlucks(frequency), ...rows({ test: "tap", serial: ODD_SERIAL })],
    "Secant stiffness at the greatest load": rows({
      secant: cycle.stiffness.secant.value,
      serial: ODD_SERIAL,
    }),
    "Dynamic stiffness": rows({ dynamic_stiffness_n_per_um: 321, serial: ODD_SERIAL }),
    "Latest runs": rows(
      { run: "1", serial: "A", factor_oil: "VG 68", ...frequency },
      { run: "1", serial: null, factor_oil: null },
      { test: "stiffness", factor_hours: "200", secant_u: cycle.stiffness.secant.u },
      { test: "tap", factor_hours: "200" },
    ),
    "Link health": rows(
      ...["Chain rig", "Chain rig", "Bearing rig"].map((rig) => ({ rig, missing_samples: 7 })),
    ),
  };
  const atFirst = await shown();
  expect(Object.keys(atFirst)).toEqual(Object.keys(expected));
  for (const [name, wanted] of Object.entries(expected)) {
    expect(atFirst[name], name).toHaveLength(wanted.length);
    expect(atFirst[name], name).toEqual(expect.arrayContaining(wanted));
  }
  expect(atFirst["Latest runs"][0].test).toBe("tap");

  // In the order of `expected`.
  const points = curve.length;
  expect(points).toBeGreaterThan(1);
  const onePluck = [points, 1, 1, 1, 0, 0, 1];
  const theBearing = [0, 0, 2, 1, 1, 1, 2];
  expect(await counts({ serial: ["A"] })).toEqual([2, 2, 2, ...onePluck, 3]);
  expect(await counts({ serial: [ODD_SERIAL, "mistyped"] })).toEqual([2, 2, 2, ...theBearing, 3]);
  expect(await counts({ rig: ["Bearing rig"] })).toEqual([2, 1, 1, ...theBearing, 1]);
  expect(await counts({ specimen: [bearing.specimen.name] })).toEqual([2, 2, 1, ...theBearing, 1]);
  expect(await counts({ simulated: "true", serial: ["S"] })).toEqual([1, 1, 1, ...onePluck, 1]);
  expect(await counts({ replay: "true", serial: ["R"] })).toEqual([1, 1, 1, ...onePluck, 1]);
  expect(await counts({ timeFilter: "time < now() - 1d" })).toEqual([2, 2, ...Array(9).fill(0)]);
});
