import { expect, test } from "vitest";
import { MAX_LINE_BYTES } from "../../firmware-protocol/codec.ts";
import { StreamDecoder } from "../../src/acquisition/decoding/stream-decoder.ts";
import {
  at,
  BOOT,
  countsOf,
  decodeAll,
  INFO,
  range,
  sampleLine,
  sampleLines,
  summarise,
  UNPLUG,
} from "./decoding.ts";

const milliseconds = (timeS) => timeS.map((time) => Math.round(time * 1e6) / 1000);

test("sample lines and blocks are timed by the device, from the first sample", () => {
  const { rows, timeS, of, gaps } = decodeAll([
    BOOT,
    INFO,
    at(0),
    sampleLine(0),
    sampleLine(1, { count: 9 }),
  ]);
  expect(of("channels")).toEqual([{ kind: "channels", names: ["x", "y"] }]);
  expect(rows).toEqual(range(0, 10).map(countsOf));
  expect(milliseconds(timeS)).toEqual(range(0, 10));
  expect(gaps).toEqual([]);
});

test("boot noise and half a line are counted, and cost no sound line", () => {
  const noise = [
    "ets Jan  8 2013,rst cause:2\r\n",
    "12,34\n",
    sampleLine(77).slice(9),
    Buffer.from([0xff, 0, 0xfe]),
  ];
  const { rows, of, skipped } = decodeAll([...noise, BOOT, INFO, ...sampleLines(0, 3)], { rateHz: 10 });
  expect(of("boot")).toHaveLength(1);
  expect(rows).toEqual(range(0, 3).map(countsOf));
  expect(skipped.toSorted()).toEqual(["bad-crc", "not-data", "not-data"]);
});

test("once a device speaks the protocol, rows of numbers are never samples", () => {
  const { rows, skipped } = decodeAll([INFO, sampleLine(0), "1,2\n".repeat(100), sampleLine(1)], {
    rateHz: 10,
  });
  expect(rows).toEqual([countsOf(0), countsOf(1)]);
  expect(skipped).toHaveLength(100);
});

test("losses are counted exactly, at the very start and end too", () => {
  const { gaps } = decodeAll([INFO, at(0), ...sampleLines(2, 5), sampleLine(9, { count: 5 }), at(20)]);
  expect(gaps.map(({ missingSamples }) => missingSamples)).toEqual([2, 4, 6]);
});

test("a repeated line, or a repeated run of lines, is dropped", () => {
  const lines = [...sampleLines(0, 6), sampleLine(5), ...sampleLines(3, 8)];
  const { rows, gaps, skipped } = decodeAll([INFO, ...lines]);
  expect(rows).toEqual(range(0, 8).map(countsOf));
  expect(gaps).toEqual([]);
  expect(skipped).toEqual(Array(4).fill("repeated"));
});

test("time runs on through a wrap of the clock, inside a block or inside a gap", () => {
  const zeroUs = 2 ** 32 - 4500;
  const inBlock = decodeAll([INFO, sampleLine(0, { count: 10, zeroUs }), sampleLine(10, { zeroUs })]);
  expect(milliseconds(inBlock.timeS)).toEqual(range(0, 11));
  const inGap = decodeAll([INFO, ...sampleLines(0, 3, { zeroUs }), sampleLine(8, { zeroUs })]);
  expect(milliseconds(inGap.timeS)).toEqual([0, 1, 2, 8]);
  expect(inGap.gaps).toEqual([{ kind: "gap", cause: "lost", missingSamples: 5 }]);
});

test("a wrap of the sequence number is no gap", () => {
  const { timeS, gaps } = decodeAll([INFO, ...sampleLines(2 ** 32 - 3, 2 ** 32 + 3)]);
  expect(milliseconds(timeS)).toEqual(range(0, 6));
  expect(gaps).toEqual([]);
});

test("three hours unplugged, with two turns of the clock, leave the time right", () => {
  const later = 3 * 3600 * 1000;
  const { timeS, gaps } = decodeAll([INFO, ...sampleLines(0, 3), UNPLUG, at(later), sampleLine(later)]);
  expect(timeS.at(-1)).toBe(3 * 3600);
  expect(gaps).toEqual([{ kind: "gap", cause: "disconnected", missingSamples: later - 3 }]);
});

test.each([
  ["its boot line", [BOOT, at(0)]],
  ["its position line alone", [at(0)]],
  ["its samples alone", []],
])("a reboot is told from a wrap or a repeat by %s", (_, announcement) => {
  const { rows, timeS, gaps } = decodeAll([
    INFO,
    ...sampleLines(0, 50),
    ...announcement,
    ...sampleLines(0, 5),
  ]);
  expect(rows).toEqual([...range(0, 50), ...range(0, 5)].map(countsOf));
  expect(gaps).toEqual([{ kind: "gap", cause: "reboot" }]);
  expect(milliseconds(timeS.slice(49, 52))).toEqual([49, 1049, 1050]);
});

test("an unseen reboot shows in the clock even if the sequence number has caught up", () => {
  const { gaps } = decodeAll([INFO, ...sampleLines(0, 5, { zeroUs: 60e6 }), UNPLUG, sampleLine(20)]);
  expect(gaps[0]).toEqual({ kind: "gap", cause: "reboot" });
});

test("half lines on both sides of a disconnection are not glued together", () => {
  const line = sampleLine(1);
  const { rows, missing } = decodeAll([
    INFO,
    sampleLine(0),
    line.slice(0, 9),
    UNPLUG,
    line.slice(9),
    sampleLine(2),
  ]);
  expect(rows).toEqual([countsOf(0), countsOf(2)]);
  expect(missing).toBe(1);
});

test("samples that come before the identity are kept under its names", () => {
  const { rows, of } = decodeAll([...sampleLines(40, 45), INFO, sampleLine(45)]);
  expect(of("channels").map(({ names }) => names)).toEqual([["x", "y"]]);
  expect(rows).toEqual(range(40, 46).map(countsOf));
});

test("a device that never identifies itself is recorded by position", () => {
  const { rows, of } = summarise(new StreamDecoder().push(Buffer.from(sampleLines(0, 4000).join(""))));
  expect(of("channels")[0].names).toEqual(["ch1", "ch2"]);
  expect(rows).toHaveLength(4000);
});

test("endless bytes are reported as they come rather than kept, and their tail is no line", () => {
  const decoder = new StreamDecoder({ rateHz: 1 });
  const endless = decoder.push(Buffer.alloc(16 * 2 ** 20, "7"));
  expect(endless.every(({ cause, bytes }) => cause === "too-long" && bytes === MAX_LINE_BYTES)).toBe(true);
  expect(endless.length * MAX_LINE_BYTES).toBe(16 * 2 ** 20);
  const after = summarise(decoder.push(Buffer.from(`7\n${"8\n".repeat(10)}`)));
  expect(after.rows.flat()).toEqual(Array(10).fill(8));
});
