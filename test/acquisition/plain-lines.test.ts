import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { sourceIndex } from "../../src/acquisition/decoding/decoded.ts";
import { realRecording } from "../support/system.ts";
import { decodeAll, range, UNPLUG } from "./decoding.ts";

const RATE = { rateHz: 100 };
const ROWS = range(0, 20).map((i) => [123.25 + i / 4, -4.5 * i || 0]);
const comma = (value) => String(value).replace(".", ",");
const printed = (rows = ROWS) => rows.map((row) => `${row.map((value) => value.toFixed(2)).join()}\r\n`);

test.each([
  ["commas", ([x, y]) => `${x},${y}\n`],
  ["commas and spaces, with CRLF", ([x, y]) => `${x}, ${y}\r\n`],
  ["commas and tabs", ([x, y]) => `${x},\t${y}\n`],
  ["a comma after the last column", ([x, y]) => `${x},${y},\n`],
  ["semicolons and decimal commas", ([x, y]) => `${comma(x)};${comma(y)}\r\n`],
  ["tabs", ([x, y]) => `${x}\t${y}\t\n`],
  ["tabs and decimal commas", ([x, y]) => `${comma(x)}\t${comma(y)}\n`],
  ["padding spaces", ([x, y]) => `  ${x}    ${y}\n`],
  ["exponents and signs", ([x, y]) => `+${x.toExponential()},${y.toExponential()}\n`],
  ["blank lines between", ([x, y]) => `${x} ${y}\n\r\n`],
  ["name:value pairs", ([x, y]) => `x1:${x},y:${y}\n`],
  ["spaced Cyrillic pairs with a unit", ([x, y]) => `путь = ${comma(x)}\tсила: ${comma(y)} Н\n`],
])("every row is kept from lines with %s", (_, print) => {
  const { rows, timeS, of, skipped } = decodeAll(ROWS.map(print), RATE);
  expect(rows).toEqual(ROWS);
  expect(timeS).toEqual(range(0, 20).map((i) => i / 100));
  expect(of("channels").map(({ names }) => names)).toEqual([["ch1", "ch2"]]);
  expect(skipped).toEqual([]);
});

test("a header row or the pairs' names label the columns, for a rig file to refer to", () => {
  const headed = decodeAll(["\uFEFFAngle (deg), Load\r\n-----\r\n", ...printed()], RATE);
  expect(headed.rows).toEqual(ROWS);
  expect(sourceIndex(headed.of("channels")[0], "Load")).toBe(1);
  const paired = decodeAll(
    ROWS.map(([x, y]) => `x:${x} y:${y}\n`),
    RATE,
  );
  expect(paired.of("channels")[0].labels).toEqual(["x", "y"]);
});

describe("what comes before the data invents nothing:", () => {
  test.each([
    [
      "boot text with numbers",
      "rst:0x1 (POWERON_RESET),boot:0x13\nload 0x4010f000, len 1384\nbaud: 9600\n3\n2\n1\n",
    ],
    ["binary noise", Buffer.from([0xff, 0x31, 0x2c, 0x00, 0x32, 0x0a, 0x2c, 0x0a, 0x80, 0x37, 0x0a])],
    ["half a line that lacks a column", "4.50\r\n"],
    ["half a line that begins at a separator", ",4.50\r\n"],
    ["half a line that lacks its first digits", "3.00,4.50\r\n"],
    ["half a line that begins at the point", ".00,4.50\r\n"],
    ["half a line that begins in the decimals", "Ready\n00,4.50\r\n"],
    ["a settings row with other columns", "start, rate, seconds\n45, 1000, 5 \n"],
    ["a settings row with as many columns", "rate,seconds\n1000,5\n"],
    ["a table of numbers before a message", "3.00,0.50\n2.00,0.50\n1.00,0.50\ngo\n"],
    ["a row of numbers amid the boot text", "offsets\n8123.50,77.25\nready\n"],
  ])("%s", (_, preamble) => {
    const { rows, timeS, of, gaps } = decodeAll([preamble, ...printed()], RATE);
    expect(rows).toEqual(ROWS);
    expect(timeS[0]).toBe(0);
    expect(of("channels")).toHaveLength(1);
    expect(gaps).toEqual([]);
  });
});

test.each([
  ["a sine that starts at a round zero", range(0, 20).map((i) => Number(Math.sin(i / 8).toFixed(3)))],
  ["a cosine that starts at a round one", range(0, 20).map((i) => Number(Math.cos(i / 8).toFixed(4)))],
  ["a count that gains a digit", range(9, 29)],
  ["a strike that dies at once", [1000, ...Array(19).fill(0)]],
  ["a stream of two rows", [5, 6]],
])("the first row of %s is kept", (_, values) => {
  expect(
    decodeAll(
      values.map((value) => `${value}\n`),
      RATE,
    ).rows.flat(),
  ).toEqual(values);
});

test("a first row is kept although a message follows it", () => {
  expect(decodeAll(printed().toSpliced(1, 0, "tare done\n"), RATE).rows).toEqual(ROWS);
});

test.each([3, 15])("a damaged line after row %i is skipped, counted and marked as a gap", (place) => {
  for (const damaged of ["1.5\n", "1.5,2.5,3.5\n", "125.00,-4.5x\n", "125.00,nan\n", "125.00,,1\n"]) {
    const { rows, skipped, gaps } = decodeAll(printed().toSpliced(place, 0, damaged), RATE);
    expect(rows, damaged).toEqual(ROWS);
    expect(skipped).toEqual(["not-data"]);
    expect(gaps, damaged).toEqual([{ kind: "gap", cause: "lost" }]);
  }
});

test("a message amid the rows is counted, but is no gap", () => {
  const { rows, skipped, gaps } = decodeAll(printed().toSpliced(12, 0, "temperature: 21.5\n", "ok\n"), RATE);
  expect([rows, skipped.length, gaps]).toEqual([ROWS, 2, []]);
});

test("half of a row with decimal commas is not read as two columns", () => {
  const lines = ROWS.map((row) => `${row.map(comma).join(";")}\n`).toSpliced(12, 0, "4,5\n");
  expect(decodeAll(lines, RATE).rows).toEqual(ROWS);
});

test("a reconnection is a gap, and glues no half lines", () => {
  const lines = printed();
  const { rows, gaps, of } = decodeAll(
    [...lines.slice(0, 10), "12", UNPLUG, "5.50,-40.50\r\n", ...lines.slice(10)],
    RATE,
  );
  expect(rows).toEqual(ROWS);
  expect(gaps).toEqual([{ kind: "gap", cause: "disconnected" }]);
  expect(of("channels")).toHaveLength(1);
});

test("a last line without its end may be cut short, and is skipped", () => {
  expect(decodeAll([...printed(), "128.25,-9"], RATE).rows).toEqual(ROWS);
});

test("a lasting change of columns is followed, and loses no row", () => {
  const wider = range(0, 60).map((i) => [i, i, i]);
  const { rows, of } = decodeAll([...printed(), ...printed(wider)], RATE);
  expect(rows).toEqual([...ROWS, ...wider]);
  expect(of("channels").map(({ names }) => names.length)).toEqual([2, 3]);
});

test("rows with neither a rate nor a clock give no sample, and one sentence on what to do", () => {
  const { rows, of } = decodeAll(printed());
  expect(rows).toEqual([]);
  expect(of("unusable")).toEqual([
    { kind: "unusable", code: "no-rate", message: expect.arrayContaining([{ or: { setting: "rateHz" } }]) },
  ]);
});

describe("with a clock column", () => {
  const timed = (ticks, clock = { source: 1, unit: "us" }) =>
    decodeAll(
      ticks.map((tick) => `${tick},42\n`),
      { clock },
    );
  const ticksFrom = (first, count) => range(0, count).map((i) => first + i * 1000);
  const evenS = (count) => range(0, count).map((i) => i / 1000);

  test("time comes from it, and it is no channel", () => {
    const { timeS, rows, of } = timed(ticksFrom(500_000, 20));
    expect(timeS).toEqual(evenS(20));
    expect(rows[0]).toEqual([42]);
    expect(sourceIndex(of("channels")[0], 2)).toBe(0);
  });

  test.each([
    ["unsigned", (tick) => tick >>> 0, 2 ** 32],
    ["signed", (tick) => tick | 0, 2 ** 31],
  ])("a wrap of %s microseconds is no break", (_, wrap, top) => {
    const { timeS, gaps } = timed(ticksFrom(top - 12_500, 20).map(wrap));
    expect([timeS, gaps]).toEqual([evenS(20), []]);
  });

  test("a clock that starts again is a reboot", () => {
    const { timeS, gaps } = timed([...ticksFrom(9e6, 10), ...ticksFrom(1000, 10)]);
    expect(gaps).toEqual([{ kind: "gap", cause: "reboot" }]);
    expect(timeS[10] - timeS[9]).toBeCloseTo(1, 9);
    expect(timeS).toHaveLength(20);
  });

  test("one damaged time costs one row, and a true jump is a gap", () => {
    for (const damaged of [912_000, 12]) {
      expect(timed(ticksFrom(100_000, 20).with(12, damaged)).timeS).toEqual(evenS(20).toSpliced(12, 1));
    }
    const { timeS, gaps } = timed([...ticksFrom(100_000, 10), ...ticksFrom(600_000, 10)]);
    expect([timeS[10], gaps]).toEqual([0.5, [{ kind: "gap", cause: "lost" }]]);
  });

  test("a clock column that is not there is reported with the columns that are", () => {
    const [{ message }] = timed(ticksFrom(0, 20), { source: "millis", unit: "ms" }).of("unusable");
    expect(message).toMatch(/millis.*ch1, ch2/);
  });
});

test("a real pendulum's serial log gives every angle and not its settings row", (context) => {
  const text = readFileSync(realRecording(context, "pendulum-dry-friction.txt"), "utf8");
  expect(decodeAll([text], RATE).rows.flat()).toEqual(text.trim().split("\n").slice(2).map(Number));
});

test("a real Arduino's log is timed by its own named clock", (context) => {
  const text = readFileSync(realRecording(context, "cantilever-arduino.csv"), "utf8");
  const stamps = text
    .trim()
    .split("\n")
    .slice(1)
    .map((line) => parseInt(line));
  const { timeS, gaps } = decodeAll([text], { clock: { source: "Time Stamp", unit: "us" } });
  expect(timeS).toEqual(stamps.map((stamp) => (stamp - stamps[0]) / 1e6));
  expect(gaps).toEqual([]);
});
