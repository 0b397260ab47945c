import fc from "fast-check";
import { expect, test } from "vitest";
import { frame } from "../../firmware-protocol/frame.ts";
import { Random } from "../../simulators/parts/random.ts";
import { readQuickRow } from "../../src/acquisition/decoding/quick-row.ts";
import { parseLine } from "../../src/lines/parse-line.ts";
import { at, BOOT, countsOf, decodeAll, INFO, range, sampleLine, UNPLUG } from "./decoding.ts";

function cutAtRandom(bytes, random) {
  const pieces = [];
  for (let start = 0; start < bytes.length; start += pieces.at(-1).length) {
    pieces.push(bytes.subarray(start, start + 1 + random.below(random.below(4) === 0 ? 6000 : 30)));
  }
  return pieces;
}

function mangled(line, random) {
  const bytes = [...Buffer.from(line)];
  const place = random.below(bytes.length);
  const noise = (length) => range(0, length).map(() => random.below(256));
  const damages = [
    () => bytes.with(place, bytes[place] ^ (1 << random.below(8))),
    () => bytes.toSpliced(place, 1 + random.below(20)),
    () => bytes.toSpliced(place, 0, ...noise(1 + random.below(8))),
    () => bytes.toSpliced(place, 0, 0x0a),
    () => [...bytes, ...bytes],
    () => [],
    () => [...Array(5000).fill(0x31), ...bytes],
  ];
  return Buffer.from(random.below(4) === 0 ? damages[random.below(damages.length)]() : bytes);
}

test("however sample lines are mangled, each sample is either right or reported missing", () => {
  for (const seed of range(1, 31)) {
    const random = new Random(seed);
    const zeroUs = 2 ** 32 - random.below(500_000);
    const lines = [];
    let sent = 0;
    while (sent < 1000) {
      const count = seed % 2 ? 1 : 1 + random.below(10);
      lines.push(mangled(sampleLine(sent, { count, zeroUs }), random));
      sent += count;
    }
    const stream = Buffer.concat([Buffer.from(BOOT + INFO + at(0)), ...lines, Buffer.from(`\n${at(sent)}`)]);
    const { rows, timeS, missing, gaps } = decodeAll(cutAtRandom(stream, random), { rateHz: 1 });
    expect(rows.length + missing, `seed ${seed}`).toBe(sent);
    expect(rows).toEqual(timeS.map((time) => countsOf(rows[0][0] + Math.round(time * 1000))));
    expect(gaps.every(({ cause }) => cause === "lost")).toBe(true);
  }
});

const numberText = fc.oneof(fc.integer({ min: -20, max: 2000 }), fc.integer(), fc.double()).map(String);
const field = fc.oneof(
  numberText,
  fc.nat(4).map(String),
  fc.constantFrom("", "AAAA", "real", "x:0:1", "4294967295"),
);
const word = fc.constantFrom("S", "B", "AT", "INFO", "BOOT", "OK", "ERR", "ALARM");
const plainLine = fc
  .tuple(fc.array(numberText, { maxLength: 3 }), fc.constantFrom(",", ";", " ", " a:"))
  .map(([fields, separator]) => `${fields.join(separator)}\n`);
const plainPiece = fc.oneof(
  fc.tuple(plainLine, fc.nat(60)).map(([line, times]) => line.repeat(times)),
  fc
    .array(fc.tuple(numberText, numberText), { maxLength: 30 })
    .map((rows) => rows.map((row) => `${row}\n`).join("")),
  fc.uint8Array({ maxLength: 200 }),
);
const framedPiece = fc.oneof(
  fc.tuple(word, fc.array(field, { maxLength: 8 })).map(([first, rest]) => frame(first, ...rest)),
  fc
    .tuple(fc.nat(), fc.nat(), fc.integer({ min: 1, max: 5 }))
    .map(([sequence, zeroUs, count]) => sampleLine(sequence, { count, zeroUs })),
  fc.constant(INFO),
);
const stream = fc
  .tuple(fc.array(plainPiece), fc.array(fc.oneof(framedPiece, plainPiece), { maxLength: 30, size: "max" }))
  .map((parts) => Buffer.concat(parts.flat().map((piece) => Buffer.from(piece))));
const timing = fc.constantFrom(
  {},
  { rateHz: 50 },
  { clock: { source: 1, unit: "us" } },
  { clock: { source: 2, unit: "s" } },
);

test("any bytes give finite samples at times that never fall, the same however they are chunked", () => {
  const property = fc.property(stream, stream, timing, fc.nat(), (before, after, timing, seed) => {
    const random = new Random(seed);
    const whole = decodeAll([before, UNPLUG, after], timing);
    const cut = decodeAll([...cutAtRandom(before, random), UNPLUG, ...cutAtRandom(after, random)], timing);
    expect(JSON.stringify([cut, cut.of("channels")])).toBe(JSON.stringify([whole, whole.of("channels")]));
    expect([...whole.rows.flat(), ...whole.timeS].every(Number.isFinite)).toBe(true);
    expect(whole.timeS.every((time, i) => time >= (whole.timeS[i - 1] ?? 0))).toBe(true);
  });
  fc.assert(property, { seed: 2, numRuns: 200 });
});

test("the quick reader of rows never disagrees with the general one", () => {
  const random = new Random(3);
  const parts = ["1", "0", "27", "4096", "123456789012", "-", ".", ",", ",", ";", ";", " ", "\t", "\r", "e"];
  let agreed = 0;
  for (let trial = 0; trial < 30_000; trial++) {
    const line = `${range(0, 1 + random.below(7))
      .map(() => parts[random.below(parts.length)])
      .join("")}\n`;
    for (const [separator, count] of [
      ["", 1],
      [",", 2],
      [";", 2],
      [" ", 2],
    ]) {
      const values = new Float64Array(count);
      if (readQuickRow(Buffer.from(line), 0, separator, values) < 0) continue;
      const readings = Array.from(values, (value) => ({ value }));
      expect(parseLine(line), JSON.stringify(line)).toMatchObject({ readings, separator });
      agreed++;
    }
  }
  expect(agreed).toBeGreaterThan(1000);
});
