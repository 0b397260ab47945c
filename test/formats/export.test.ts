import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { writeParts } from "../../src/formats/export/output-file.ts";
import { samplesCsv, samplesJson } from "../../src/formats/export/samples.ts";
import { samplesUff } from "../../src/formats/export/uff-writer.ts";
import { resultsCsv } from "../../src/results/export/result-tables.ts";
import { scratchDir } from "../support/system.ts";
import { read } from "./support.ts";

const batch = (rows, { names = ["Прогиб", "load"], startS = 0, simulated = false } = {}) => ({
  timeS: Float64Array.from(rows, (row) => startS + row / 2000),
  channels: [
    { name: names[0], unit: "mm", values: Float64Array.from(rows, (row) => Math.sin(row) / 3) },
    { name: names[1], unit: "N", values: Float64Array.from(rows, (row) => (row === 3 ? NaN : 1e3 + row)) },
  ],
  simulated,
});
const range = (from, to) => Array.from({ length: to - from }, (_, i) => from + i);
/** Ten samples are lost between its batches. */
const withGap = (options?) => [batch(range(0, 40), options), batch(range(50, 91), options)];

async function textOf(parts) {
  let text = "";
  for await (const part of parts) text += part;
  return text;
}

test("CSV has one header row, then every number to its last digit, and a gap as a step in time", async () => {
  const [header, ...rows] = (await textOf(samplesCsv(withGap()))).trimEnd().split("\n");
  expect(header).toBe("time (s),Прогиб (mm),load (N)");
  expect(rows).toHaveLength(81);
  expect(rows[3]).toMatch(/,$/);
  expect(rows[40].split(",").map(Number)).toEqual([50 / 2000, Math.sin(50) / 3, 1050]);
});

test("European CSV has a byte-order mark, semicolons and decimal commas", async () => {
  expect(await textOf(samplesCsv([batch([1])], "semicolon"))).toMatch(
    /^\uFEFFtime \(s\);.*\n0,0005;0,28\d+;1001\n$/,
  );
});

test("no name or note can run as a formula", async () => {
  expect(await textOf(samplesCsv([batch([0], { names: ["=1+1", "@cmd"] })]))).toContain(
    ",'=1+1 (mm),'@cmd (N)",
  );
  const run = { run: 1, test: "decay", startS: -1, endS: 1, warnings: [], excludedBecause: "+HYPERLINK()" };
  expect(resultsCsv([{ source: "-a.csv", results: [run] }]).split("\n")[1]).toBe(
    "'-a.csv,1,decay,no,-1,1,'+HYPERLINK(),excluded",
  );
});

test("JSON is one document, with null for a missing value", async () => {
  const { columns, samples, simulated } = JSON.parse(await textOf(samplesJson(withGap({ simulated: true }))));
  expect([columns[1], samples.length, simulated]).toEqual([{ name: "Прогиб", unit: "mm" }, 81, true]);
  expect(samples[3]).toEqual([0.0015, Math.sin(3) / 3, null]);
});

test.each([
  ["CSV", (batches) => samplesCsv(batches)],
  ["European CSV", (batches) => samplesCsv(batches, "semicolon")],
  ["UFF", (batches) => samplesUff(() => batches, "test")],
])("%s reads back with its names, units, gap and mark of simulation, eight hours in", async (_, write) => {
  const { timeS, channels, simulated, warnings } = await read(
    await textOf(write(withGap({ startS: 28_800, simulated: true }))),
  );
  expect(channels).toMatchObject([
    { name: "Прогиб", unit: "mm" },
    { name: "load", unit: "N" },
  ]);
  expect([timeS.length, simulated, warnings]).toEqual([81, true, []]);
  expect(timeS[40] - timeS[39]).toBeCloseTo(11 / 2000, 9);
  // UFF holds 13 digits.
  expect(channels[0].values[80]).toBeCloseTo(Math.sin(90) / 3, 12);
  expect(channels[1].values[3]).toBeNaN();
});

test("UFF keeps to the columns that the standard gives each field", async () => {
  const records = (await textOf(samplesUff(() => [batch(range(0, 9))], "test"))).split("\n");
  const fields = (record, widths) =>
    widths.map((width, i) =>
      record
        .substr(
          widths.slice(0, i).reduce((a, b) => a + b, 0),
          width,
        )
        .trim(),
    );
  expect(records.slice(0, 2)).toEqual(["    -1", "    58"]);
  expect(fields(records[7], [5, 10, 5, 10, 11, 10, 4])).toEqual(["1", "1", "0", "0", "NONE", "1", "0"]);
  expect(fields(records[8], [10, 10, 10, 13, 13, 13]).map(Number)).toEqual([4, 9, 1, 0, 0.0005, 0]);
  expect(fields(records[9], [10, 5, 5, 5, 21, 21])).toEqual(["17", "0", "0", "0", "Time", "s"]);
  expect(records.slice(13, 17).map(({ length }) => length)).toEqual([80, 80, 20, 6]);
});

test("samples are written while later ones are still to be read", async () => {
  let batchesRead = 0;
  function* endless() {
    for (;;) yield batch(range(1000 * batchesRead, 1000 * ++batchesRead));
  }
  await samplesCsv(endless())[Symbol.asyncIterator]().next();
  expect(batchesRead).toBeLessThanOrEqual(2);
});

test("channels that change within a session are refused, with the time to split it at", async () => {
  const batches = [batch([0, 1]), batch([2000], { names: ["a", "b"] })];
  await expect(textOf(samplesCsv(batches))).rejects.toThrow(/toS: 1 and fromS: 1/);
});

test("an export that is refused leaves an earlier file as it was", async () => {
  const path = join(scratchDir(), "out.csv");
  writeFileSync(path, "earlier");
  await expect(writeParts(samplesCsv([]), path)).rejects.toThrow(/no samples/);
  expect(readFileSync(path, "utf8")).toBe("earlier");
  await expect(writeParts(["x"], join(path, "below.csv"))).rejects.toThrow(/Cannot write/);
});
