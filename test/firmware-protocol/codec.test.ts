import fc from "fast-check";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import {
  decodeCommand,
  decodeDeviceLine,
  encodeCommand,
  encodeDeviceLine,
  MAX_LINE_BYTES,
  maxBlockSamples,
} from "../../firmware-protocol/codec.ts";
import { frame } from "../../firmware-protocol/frame.ts";
import { ROOT } from "../support/system.ts";

const read = (name) => readFileSync(join(ROOT, "firmware-protocol", name), "utf8");
const vectors = JSON.parse(read("vectors.json"));
const decode = (line) => decodeDeviceLine(Buffer.from(line));
const withTypedCounts = (message) =>
  message.counts ? { ...message, counts: Int32Array.from(message.counts) } : message;

/** Bit by bit, as the specification words it; the codec uses zlib's. */
function crcFromTheSpecification(text) {
  let crc = 0xffffffff;
  for (const byte of Buffer.from(text)) {
    crc ^= byte;
    for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (crc & 1 ? 0xedb88320 : 0);
  }
  return (~crc >>> 0).toString(16).toUpperCase().padStart(8, "0");
}

test("every line in the vectors and the specification carries the published CRC-32", () => {
  expect(crcFromTheSpecification("123456789")).toBe("CBF43926");
  const shown = read("README.md").match(/\$[A-Z].*\*[0-9A-F]{8}$/gm);
  expect(shown.length).toBeGreaterThan(10);
  for (const line of [...vectors.commands, ...vectors.deviceLines].map(({ line }) => line).concat(shown)) {
    expect(line.slice(-8), line).toBe(crcFromTheSpecification(line.slice(1, -9)));
  }
});

test("commands are written and read as the vectors say", () => {
  for (const { line, ...request } of vectors.commands) {
    expect(encodeCommand(request)).toBe(`${line}\n`);
    expect(decodeCommand(`${line}\r\n`)).toEqual(request);
  }
});

test("device lines are written and read as the vectors say", () => {
  for (const { line, message } of vectors.deviceLines) {
    expect(encodeDeviceLine(withTypedCounts(message))).toBe(`${line}\n`);
    expect(decode(`${line}\r\n`)).toEqual(withTypedCounts(message));
  }
});

test("the vectors' faulty lines are rejected", () => {
  for (const { line, fault, why } of vectors.rejectedDeviceLines) expect(decode(line), why).toBe(fault);
});

test("a sound line that is no command is refused, and a damaged one is not answered", () => {
  for (const fields of [
    ["JUMP", 7],
    ["SET", 7],
    ["SET", 7, "1e3"],
    ["START", 7, 1],
  ]) {
    expect(decodeCommand(frame(...fields))).toEqual({ commandId: 7, refusal: "unknown command" });
  }
  expect(decodeCommand(frame("SET", 7, 100).replace("100", "900"))).toBeUndefined();
});

test("no flip of one or two bits turns a sample into another", () => {
  const { line, message } = vectors.deviceLines.find(({ line }) => line.startsWith("$S"));
  const bits = line.length * 8;
  const accepted = [];
  for (let first = 0; first < bits; first++) {
    for (let second = first; second < bits; second++) {
      const bytes = Buffer.from(line);
      for (const bit of new Set([first, second])) bytes[bit >> 3] ^= 1 << (bit & 7);
      accepted.push(decodeDeviceLine(bytes));
    }
  }
  // A flip may change the case of a CRC digit, which changes nothing.
  for (const found of accepted.filter((found) => typeof found !== "string"))
    expect(found).toEqual(withTypedCounts(message));
});

test("a block gives back any 32-bit counts, and the largest fits in a line", () => {
  const blocks = fc.record({
    channelCount: fc.integer({ min: 1, max: 64 }),
    bits: fc.integer({ min: 1, max: 32 }),
  });
  const property = fc.property(blocks, ({ channelCount, bits }) => {
    const extremes = [2 ** (bits - 1) - 1, -(2 ** (bits - 1)), 0];
    const counts = Int32Array.from(
      { length: maxBlockSamples(channelCount) * channelCount },
      (_, i) => extremes[i % 3],
    );
    const counter = 2 ** 32 - 1;
    const block = {
      kind: "samples",
      sequence: counter,
      clockUs: counter,
      lastClockUs: counter,
      channelCount,
      counts,
    };
    const line = encodeDeviceLine(block);
    expect(line.length).toBeLessThanOrEqual(MAX_LINE_BYTES);
    expect(decode(line)).toEqual(block);
  });
  fc.assert(property, { seed: 1, numRuns: 60 });
});

test("text cannot break out of its field", () => {
  expect(decode(encodeDeviceLine({ kind: "safe", reason: "a,b*c\n$d" }))).toEqual({
    kind: "safe",
    reason: "a b c  d",
  });
});
