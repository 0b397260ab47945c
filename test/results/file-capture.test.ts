import { expect, test } from "vitest";
import { Random } from "../../simulators/parts/random.ts";
import { parseTable } from "../../src/formats/read-table.ts";
import { tableCapture } from "../../src/results/sources/file-capture.ts";
import { readRigFile } from "../../src/rig/rig-file.ts";
import { ROOT } from "../support/system.ts";

const random = new Random(5);
const noise = (size) => size * random.normal();
const ringing = (t, frequencyHz = 7) => Math.exp(-t / 2) * Math.sin(2 * Math.PI * frequencyHz * t);

/** Five seconds at 200 Hz, from each heading's function of time. */
async function capture(columns, options = {}) {
  const rows = Array.from({ length: 1000 }, (_, row) =>
    Object.values(columns).map((valueAt) => valueAt(row / 200)),
  );
  const text = [Object.keys(columns), ...rows].map((cells) => cells.join()).join("\n");
  return tableCapture(await parseTable(Buffer.from(text)), options);
}
const t = (timeS) => timeS;

test.each([
  ["louder noise", { a: () => noise(50) }],
  ["a smooth drift", { warmth: (timeS) => 20 + Math.sqrt(timeS) }],
  ["a step", { switch: (timeS) => (timeS > 2 ? 5 : 0) + noise(0.001) }],
  ["a constant and a counter", { gain: () => 3, n: (timeS) => Math.round(200 * timeS) }],
  ["a weaker axis", { y: (timeS) => 0.2 * ringing(timeS) + noise(0.01) }],
  ["its own magnitude", { "Absolute acceleration": (timeS) => 9 * Math.abs(ringing(timeS)) }],
  ["mains hum", { hum: (timeS) => 3 * Math.sin(2 * Math.PI * 50 * timeS) }],
  ["a hammer blow", { blow: (timeS) => (timeS === 0.01 ? 500 : noise(0.01)) }],
])("the column that rings is chosen over %s", async (_, others) => {
  const { columns, assumptions } = await capture({
    t,
    ...others,
    z: (timeS) => 9.8 + ringing(timeS) + noise(0.01),
  });
  expect(columns.signal.name).toBe("z");
  expect(assumptions.at(-1)).toContain('"z"');
});

test.each(["3", "Accel Y", "accel_y", "Accel Y (g)", "y"])('"%s" names a column', async (signal) => {
  const { columns } = await capture({ t, "Accel X (g)": ringing, "Accel Y (g)": () => noise(1) }, { signal });
  expect(columns.signal).toEqual({ number: 3, name: "Accel Y", unit: "g" });
});

test.each([
  ["accel", /fits several columns.*2 "Accel X", 3 "Accel Y"/],
  ["7", /no column "7".*2 "Accel X"/],
  ["1", /is the time/],
])('"%s" is refused, with the columns to choose from', async (signal, message) => {
  await expect(capture({ time: t, "Accel X": ringing, "Accel Y": ringing }, { signal })).rejects.toThrow(
    message,
  );
});

test("a run that stands beside another keeps its own times", async () => {
  const runs = {
    "Run 1: Time (s)": t,
    "Run 1: x": ringing,
    "Run 2: Time (s)": (timeS) => 2 * timeS,
    "Run 2: x": ringing,
  };
  expect((await capture(runs, { signal: "2" })).capture.timeS[1]).toBe(0.005);
  expect((await capture(runs, { signal: "4" })).capture.timeS[1]).toBe(0.01);
});

test("a window counts from the first sample, and one that is empty says what there is", async () => {
  const columns = { t: (timeS) => 100 + timeS, x: ringing };
  expect((await capture(columns, { fromS: 0.999, toS: 1.999 })).capture.timeS).toHaveLength(200);
  await expect(capture(columns, { fromS: 101 })).rejects.toThrow(/0 to 4.995 s/);
});

test("a load test needs no time, and its steady ramp is not taken for one", async () => {
  const { columns } = await capture({ "Load (kN)": (timeS) => 3 * timeS, Stroke: t }, { test: "stiffness" });
  expect(columns).toMatchObject({
    time: undefined,
    signal: { name: "Stroke" },
    force: { name: "Load", unit: "kN" },
  });
});

test("a loading ramp is a load test unasked, and a pluck with a tension gauge is not", async () => {
  expect((await capture({ t, "x (mm)": t, "F (N)": t })).test).toBe("stiffness");
  const released = (timeS) => Math.exp(-timeS / 20) * Math.cos(44 * timeS);
  expect(
    (await capture({ t, "x (mm)": released, "F (N)": (timeS) => 500 + released(timeS) ** 2 })).test,
  ).toBe("decay");
});

test("displacement and force that nothing tells apart are asked for", async () => {
  await expect(capture({ t, a: ringing, b: ringing }, { test: "stiffness" })).rejects.toThrow(
    /signal and force/,
  );
});

test("a rig gives its roles, units and uncertainties to the columns named like its channels", async () => {
  const rig = readRigFile(`${ROOT}/examples/rigs/chain.yaml`);
  const { capture: captured } = await capture({ t, Tension: ringing, displacement: ringing }, { rig });
  expect(captured).toMatchObject({
    displacement: { unit: "mm", relativeU: 0.002 },
    force: { unit: "N", relativeU: 0.003 },
  });
});

test("the measured force goes before the commanded one, and the other columns of each kind are named", async () => {
  const { columns, assumptions } = await capture({
    "Force Command (kip)": t,
    "Force (kip)": t,
    "Crosshead (mm)": t,
    "Extensometer (mm)": t,
  });
  expect(columns.force.name).toBe("Force");
  expect(assumptions.join()).toMatch(/signal picks another: 4 "Extensometer"/);
});

test("a force and a displacement that were named the wrong way round are refused", async () => {
  await expect(capture({ Load: t, Travel: t }, { signal: "Load", force: "Travel" })).rejects.toThrow(
    /Swap them/,
  );
});

test("a unit may be spelt out", async () => {
  expect((await capture({ t, x: ringing }, { signalUnit: "millimetres" })).columns.signal.unit).toBe("mm");
});

test("a ramp that was taken for time is named when stiffness lacks a column", async () => {
  await expect(capture({ s: t, F: t }, { test: "stiffness" })).rejects.toThrow(/column 1 looks like time/);
});

test.each([360, 2 ** 16])("a swing about zero that wraps round at %d is made whole", async (period) => {
  const swing = (timeS) => 0.2 * period * ringing(timeS);
  const { values } = (await capture({ t, x: (timeS) => (swing(timeS) + period) % period })).capture.vibration;
  values.forEach((value, row) => expect(value).toBeCloseTo(swing(row / 200), 6));
});

test("a swing whose range happens to be 360 is left as it is", async () => {
  const { capture: captured } = await capture({ t, x: (timeS) => 180 + 179 * Math.sin(44 * timeS) });
  expect(Math.max(...captured.vibration.values)).toBeLessThan(360);
});

test.each([
  [["interleaved"], { x: (timeS) => (Math.round(200 * timeS) % 2 ? 9.8 : ringing(timeS)) }],
  [
    ["folded-rows"],
    Object.fromEntries([0, 1, 2, 3].map((i) => [`c${i}`, (timeS) => ringing(timeS + i / 800)])),
  ],
  [[], { x: ringing, y: (timeS) => 0.9 * ringing(timeS), z: (timeS) => 0.8 * ringing(timeS) }],
])("samples that are not one to a row are warned of: %j", async (codes, columns) => {
  const { warnings } = await capture(columns, { rateHz: 200 });
  expect(warnings.map(({ code }) => code)).toEqual(codes);
});
