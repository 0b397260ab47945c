import { describe, expect, test } from "vitest";
import { clock, expectSwings, lines, read, ROWS } from "./support.ts";

const BEFORE_MIDNIGHT = "2024-01-02T23:59:59Z";
const EPOCH_S = 1_700_000_000;
const withTimes = (heading, timeOf) =>
  `${heading};x\n${lines((t, x, row) => `${timeOf(Number(t), row)};${x}`)}`;

describe("time is read in seconds from the first sample, with no warning", () => {
  test.each([
    ["t [ms]", (_, row) => 5000 + 10 * row],
    ["elapsedMicros", (_, row) => 10_000 * row],
    ["Zeit (min)", (t) => t / 60],
    ["time", (t) => (EPOCH_S + t).toFixed(2)],
    ["timestamp", (_, row) => 1000 * EPOCH_S + 10 * row],
    ["time", (_, row) => BigInt(EPOCH_S) * 10n ** 9n + BigInt(row) * 10n ** 7n],
    ["Date", (t) => 45_000 + t / 86_400],
    ["when", (t) => clock(t, BEFORE_MIDNIGHT)],
    ["when", (t) => clock(t).replace("T", " ").replace("Z", "+05:30")],
    ["when", (t) => clock(t, BEFORE_MIDNIGHT).slice(11, 23)],
    ["when", (t) => clock(t).slice(11, 23).replace(".", ":")],
    ["when", (t) => clock(t, BEFORE_MIDNIGHT).slice(14, 22)],
    ["when", (t) => clock(t, BEFORE_MIDNIGHT).replace(/(\d+)-(\d+)-(\d+)T(.*)Z/, "$3/$2/$1 $4")],
    ["when", (t) => `1 Mar 2024 ${clock(t, "2024-03-01T11:59:59Z").slice(11, 23)} ${t < 1 ? "AM" : "PM"}`],
    ["micros", (_, row) => (2 ** 32 - 500_000 + 10_000 * row) % 2 ** 32],
    ["tms", (_, row) => 10 * row],
    ["Time (milli-seconds)", (_, row) => 10 * row],
    ["Time unit: ms\nTime", (_, row) => 10 * row],
    ["nanosec", (_, row) => (10_000_000 * row) % 1e9],
    ["time", (t) => `0 days 00:00:0${t.toFixed(2)}`],
    ["ms", (_, row) => (65_000 + 10 * row) % 2 ** 16],
  ])("%s (%#)", async (heading, timeOf) => {
    const file = await read(withTimes(heading, timeOf));
    expectSwings(file);
    expect(file.warnings).toEqual([]);
  });
});

test.each([
  [10, "milliseconds"],
  [10_000, "microseconds"],
])(
  "whole times in steps of %d are taken as %s, with a warning that names the setting",
  async (step, unit) => {
    const file = await read(withTimes("time", (_, row) => 777 + step * row));
    expectSwings(file);
    expect(file.warnings).toEqual([
      { code: "time-unit-guessed", message: expect.stringMatching(`${unit}.*timeUnit`) },
    ]);
  },
);

test.each([
  ["a spreadsheet's time of day", 0.6, ["time-unit-guessed"]],
  ["MATLAB's count of days", 739_316.5, []],
])("%s is taken as days", async (_, start, codes) => {
  const file = await read(withTimes("time", (t) => start + t / 86_400));
  // A double resolves 10 µs of so many days.
  expectSwings(file, 2e-5);
  expect(file.codes).toEqual(codes);
});

test.each(["t_10ms", "Time (0.01 s)", "Time [1/100 s]", "Time (samples)"])(
  '"%s" is not taken for its bare unit',
  async (heading) => {
    const content = withTimes(heading, (_, row) => 500 + row);
    await expect(read(content)).rejects.toThrow(/rateHz/);
    expectSwings(await read(content, { rateHz: 100 }));
  },
);

describe("a rate in the header", () => {
  const samples = lines((_, x) => x.replace(".", ","));

  test.each([
    ["DT= .0020 SEC", 500],
    ["dt = 1/500 s", 500],
    ["dt=0.002 gain=5", 500],
    ["Sample rate: 5 000 Hz", 5000],
    ["Sample rate: 5k", 5000],
    ["SAMPLE RATE: 5 KHZ", 5000],
    ["Sample rate [kHz]: 2,5", 2500],
    ["Sampling Rate: 2 MSa/s", 2e6],
    ["Sample Interval\tCH1:2.0E-03", 500],
    ["Accelerometer FS: 16 g\nODR: 400 Hz", 400],
    ["Data rate: 115200 baud\nSample rate: 500", 500],
  ])("%j is %d Hz", async (header, rateHz) => {
    expect(1 / (await read(`${header}\n${samples}`)).timeS[1]).toBeCloseTo(rateHz, 5);
  });

  test.each(["Abtastrate: 5.000 Hz", "Sample rate: 5,000 Hz", "Data rate: 9600\nSample rate: 500 Hz"])(
    "%j is in doubt, so the rate is asked for",
    (header) => expect(read(`${header}\n${samples}`)).rejects.toThrow(/rateHz/),
  );
});

test("a given unit of time replaces the guess and its warning", async () => {
  const { timeS, warnings } = await read(
    withTimes("time", (_, row) => 10 * row),
    { timeUnit: "us" },
  );
  expect([timeS[1], warnings]).toEqual([1e-5, []]);
});

test("the device's even clock is used, in the unit that the host's bursty one shows", async () => {
  const hostClock = (row) => clock(0.08 * Math.ceil(row / 8)).slice(11, 23);
  const file = await read(lines((_, x, row) => `${hostClock(row)},${10 * row},${x}`));
  expectSwings(file);
  expect(file.warnings).toEqual([]);
});

test("a temperature called T is not time", async () => {
  const content = `T (°C),x\n${lines((t, x) => `${(20 + Number(t)).toFixed(2)},${x}`)}`;
  await expect(read(content)).rejects.toThrow(/no column of times/);
});

test("rows between sparse time stamps are spread evenly", async () => {
  const file = await read(withTimes("t", (t, row) => (row % 10 === 0 || row === ROWS - 1 ? t : "")));
  expectSwings(file);
  expect(file.assumptions.join()).toMatch(/100 samples a second/);
});

test.each([
  ["too early", 50, 3],
  ["too late", 50, 9_000_000],
  ["torn at the start", 0, 12],
  ["torn at the end", ROWS - 1, 12],
])("a time that is %s costs its own row and no other", async (_, badRow, badTime) => {
  const { timeS, codes } = await read(
    withTimes("ms", (_, row) => (row === badRow ? badTime : 800_000 + 10 * row)),
  );
  expect(timeS).toHaveLength(ROWS - 1);
  expect(timeS.at(-1)).toBeCloseTo(badRow === 50 ? 1.99 : 1.98, 9);
  expect(codes).toEqual(["rows-out-of-order"]);
});

test("a clock that starts again is joined on, with a warning", async () => {
  const file = await read(withTimes("ms", (_, row) => 10 * (row % 120)));
  expectSwings(file);
  expect(file.codes).toEqual(["time-restarts"]);
});

test("a given rate that contradicts the file is used, with a warning", async () => {
  const { timeS, codes } = await read(
    withTimes("t (s)", (t) => t),
    { rateHz: 200 },
  );
  expect([timeS[1], codes]).toEqual([0.005, ["rate-disagrees"]]);
});

test("a counter with a rate shows lost samples as a step in time", async () => {
  const { timeS } = await read(
    withTimes("n", (_, row) => (row < 100 ? row : row + 5)),
    { time: "n", rateHz: 100 },
  );
  expect(timeS.at(-1)).toBeCloseTo(2.04, 9);
});

test("a column that swings is refused as time", async () => {
  await expect(
    read(
      withTimes("t", (t) => t),
      { time: "x" },
    ),
  ).rejects.toThrow(/does not rise/);
});
