import fc from "fast-check";
import iconv from "iconv-lite";
import { expect, test } from "vitest";
import { RigError } from "../../src/core/rig-error.ts";
import { samplesUff } from "../../src/formats/export/uff-writer.ts";
import { lines, read } from "./support.ts";

const SEED = 20_240_301;

const dialect = fc.record({
  separator: fc.constantFrom(",", ";", "\t", " ", "|", ", ", "   "),
  decimalComma: fc.boolean(),
  quoted: fc.boolean(),
  lineEnd: fc.constantFrom("\n", "\r\n", "\r", "\r\r\n"),
  encoding: fc.constantFrom("utf8", "utf-16le", "utf-16be", "windows-1251"),
  addBOM: fc.boolean(),
  preamble: fc.subarray(["Rig 4, bay 2", "# exported 2024-03-01", "Gain;500", ""]),
  header: fc.constantFrom("none", "names", "units"),
  blankEvery: fc.constantFrom(7, 1000),
  finalLineEnd: fc.boolean(),
  notation: fc.constantFrom("fixed", "exponent"),
});

const table = fc.integer({ min: 1, max: 4 }).chain((width) =>
  fc.array(fc.array(fc.integer({ min: -8e7, max: 8e7 }), { minLength: width, maxLength: width }), {
    minLength: 12,
    maxLength: 60,
  }),
);

function written(rows, { separator, decimalComma, quoted, lineEnd, preamble, header, ...more }) {
  const cell = (value) => {
    const text = more.notation === "fixed" ? value.toFixed(4) : value.toExponential(9);
    const local = decimalComma ? text.replace(".", ",") : text;
    return quoted || (decimalComma && separator.includes(",")) ? `"${local}"` : local;
  };
  const names = ["Время", ...rows[0].map((_, i) => `ch${i + 1}`)];
  const headings = { none: [], names: [names], units: [names, names.map((_, i) => (i ? "(mm)" : "(s)"))] }[
    header
  ];
  const body = rows.flatMap((row, i) => [
    [i / 80, ...row].map(cell),
    ...((i + 1) % more.blankEvery ? [] : [[]]),
  ]);
  const text = [...preamble, ...[...headings, ...body].map((cells) => cells.join(separator))].join(lineEnd);
  return iconv.encode(text + (more.finalLineEnd ? lineEnd : ""), more.encoding, { addBOM: more.addBOM });
}

test("any table is read back exactly, however it is written", async () => {
  const property = fc.asyncProperty(table, dialect, async (counts, style) => {
    const rows = counts.map((row) => row.map((count) => count / 1e4));
    const { timeS, channels, warnings } = await read(written(rows, style));
    expect([...timeS]).toEqual(rows.map((_, i) => i / 80));
    expect(rows.map((_, i) => channels.map(({ values }) => values[i]))).toEqual(rows);
    expect(channels[0].unit).toBe(style.header === "units" ? "mm" : undefined);
    expect(warnings).toEqual([]);
  });
  await fc.assert(property, { seed: SEED, numRuns: 200 });
});

test("a number of any size and length is read to its last digits", async () => {
  const numbers = fc.array(fc.double({ min: -1e29, max: 1e29, noNaN: true }), {
    minLength: 20,
    maxLength: 40,
  });
  const property = fc.asyncProperty(numbers, async (values) => {
    const { channels } = await read(`t;x\n${values.map((value, i) => `${i / 8};${value}`).join("\n")}`);
    // Past 15 digits each further one is a rounding of its own.
    values.forEach((value, i) =>
      expect(Math.abs(channels[0].values[i] - value)).toBeLessThanOrEqual(1e-15 * Math.abs(value)),
    );
  });
  await fc.assert(property, { seed: SEED, numRuns: 100 });
});

test("a damaged file gives ordered times or a one-line refusal, and never a crash", async () => {
  const recording = {
    timeS: Float64Array.of(0, 1, 2),
    channels: [{ name: "x", values: Float64Array.of(3, 1, 2) }],
    simulated: false,
  };
  let uff = "";
  for await (const part of samplesUff(() => [recording], "test")) uff += part;
  const originals = [
    `t,x\n${lines((t, x) => `${t},${x}`, 30)}`,
    lines((t, x) => `12:00:0${t} -> x: ${x} mm`, 30),
    `LabVIEW Measurement\nX_Columns\tNo\nDelta_X\t0.01\nX_Value\tx\n${lines((_, x) => `\t${x}`, 30)}`,
    `RIFF\0\0\0\0WAVEfmt \x10\0\0\0\x01\0\x01\0\x64\0\0\0\0\0\0\0\x02\0\x10\0data\x14\0\0\0${"ab".repeat(10)}`,
    uff,
  ];
  const damage = fc.array(fc.tuple(fc.nat(1000), fc.nat(12), fc.uint8Array({ maxLength: 4 })), {
    maxLength: 6,
  });
  const property = fc.asyncProperty(fc.constantFrom(...originals), damage, async (original, edits) => {
    let bytes = Buffer.from(original, "latin1");
    for (const [place, cut, inserted] of edits) {
      const at = place % (bytes.length + 1);
      bytes = Buffer.concat([bytes.subarray(0, at), inserted, bytes.subarray(at + cut)]);
    }
    const outcome = await read(bytes).catch((error) => error);
    if (outcome instanceof Error) {
      if (!(outcome instanceof RigError)) throw outcome;
      expect(outcome.message).not.toMatch(/\n/);
      return;
    }
    expect(
      outcome.timeS.every((time, i) => Number.isFinite(time) && time >= (outcome.timeS[i - 1] ?? 0)),
    ).toBe(true);
    for (const { values } of outcome.channels) expect(values).toHaveLength(outcome.timeS.length);
  });
  await fc.assert(property, { seed: SEED, numRuns: 400 });
});
