import { truncateSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import writeWorkbook from "write-excel-file/node";
import { readRecording } from "../../src/formats/read-recording.ts";
import { realRecording, scratchDir } from "../support/system.ts";
import { clock, expectSwings, lines, read, ROWS, STEP_S, SWINGS } from "./support.ts";

describe("LabVIEW", () => {
  const segment = (names) =>
    `Channels\t1\t\nSamples\t100\t\nY_Unit_Label\tVolts\t\nX_Dimension\tTime\t\nX0\t0.0E+0\t\nDelta_X\t0.010000\t\n***End_of_Header***\t\t\n${names}\n`;
  const lvm = (xColumns) =>
    `LabVIEW Measurement\t\nSeparator\tTab\nX_Columns\t${xColumns}\n***End_of_Header***\t\n\n` +
    lines(
      (t, x, row) =>
        `${row % 100 ? "" : segment("X_Value\tGauge\tComment")}${xColumns === "No" ? "" : t}\t${x}${row === 3 ? "\thit" : ""}`,
    );

  test.each([
    ["one time column", lvm("One")],
    ["no time column", lvm("No")],
    ["decimal commas", lvm("One").replaceAll(".", ",")],
    ["commas between cells", lvm("No").replaceAll("\t", ",").replace("Tab", "Comma")],
  ])("segments with %s are joined, and their headers are no data", async (_, content) => {
    const file = await read(content);
    expectSwings(file);
    expect(file.channels).toMatchObject([{ name: "Gauge", unit: "V" }]);
    expect(file.warnings).toEqual([]);
  });

  test("a step that was rounded when it was written is warned of", async () => {
    expect((await read(lvm("No").replaceAll("0.010000", "0.000195"))).codes).toEqual(["step-rounded"]);
  });

  test("a segment at another rate is not joined on", async () => {
    const file = await read(
      lvm("No") + segment("X_Value\tGauge").replace("0.010000", "0.001000") + "\t1.5\n",
    );
    expectSwings(file);
    expect(file.codes).toEqual(["second-table"]);
  });

  /** Segments of 100 rows, each with these lines in its header. */
  const segments = (headers, names = "Gauge", row = () => "\t1.5") =>
    "LabVIEW Measurement\t\nX_Columns\tNo\n***End_of_Header***\n\n" +
    headers
      .map((header) => `${header}\n***End_of_Header***\nX_Value\t${names}\n${lines(row, 100)}`)
      .join("\n");
  const header = (x0, time = "", step = "0.010000") =>
    `Date\t2024/03/01\nTime\t${time}\nX0\t${x0}\nDelta_X\t${step}`;

  test.each([
    ["their own X0", [header(5), header(6), header(7.5)], [1, 2.5]],
    [
      "their times of day",
      ["10:00:00.2", "10:00:01.2", "10:00:02.7"].map((time) => header(0, time)),
      [1, 2.5],
    ],
    ["stamps that only scatter", [header(0), header(0.98), header(2.01)], [1, 2]],
    [
      "a step that X0 gives better",
      [0, 1, 2].map((i) => header(i / 512, "", "0.000020")),
      [1 / 512, 2 / 512],
    ],
    [
      "a rounded step, and a pause",
      [0, 1 / 51.2, 1].map((x0) => header(x0, "", "0.000195")),
      [0.0195, 1 - 0.00003125],
    ],
  ])("segments start by %s", async (_, headers, startsS) => {
    const { timeS } = await read(segments(headers));
    expect([timeS[100], timeS[200]]).toEqual(startsS.map((startS) => expect.closeTo(startS, 6)));
  });

  test("a slower channel's empty cells at the end of each segment take no time", async () => {
    const both = (x0) => `X0\t${x0}\t${x0}\nDelta_X\t0.020000\t0.010000`;
    const { timeS } = await read(
      segments([both(0), both(1)], "Slow\tFast", (_, x, row) => `\t${row < 50 ? x : ""}\t${x}`),
    );
    expect([timeS.length, timeS[50]]).toEqual([100, 1]);
  });

  test("a spectrum is refused", async () => {
    await expect(read(lvm("One").replaceAll("\tTime", "\tFrequency"))).rejects.toThrow(/spectrum/);
  });
});

describe("WAV", () => {
  function wav(format, bytesPerSample, write) {
    const data = Buffer.alloc(2 * ROWS * bytesPerSample);
    SWINGS.forEach((value, row) =>
      [0, value / 10].forEach((sample, channel) => write(data, sample, (2 * row + channel) * bytesPerSample)),
    );
    const description = Buffer.alloc(16);
    [format, 2].forEach((value, i) => description.writeUInt16LE(value, 2 * i));
    description.writeUInt32LE(1 / STEP_S, 4);
    description.writeUInt16LE(2 * bytesPerSample, 12);
    const chunk = (name, body) =>
      Buffer.concat([
        Buffer.from(name),
        Buffer.from(Uint32Array.of(body.length).buffer),
        body,
        Buffer.alloc(body.length % 2),
      ]);
    return chunk(
      "RIFF",
      Buffer.concat([
        Buffer.from("WAVE"),
        chunk("LIST", Buffer.from("odd")),
        chunk("fmt ", description),
        chunk("data", data),
      ]),
    );
  }
  const pcm = (size) =>
    wav(1, size, (data, value, at) => data.writeIntLE(Math.round(value * 2 ** (8 * size - 1)), at, size));

  test.each([
    ["8-bit", wav(1, 1, (data, value, at) => data.writeUInt8(Math.round(128 + 128 * value), at)), 2 ** -8],
    ["16-bit", pcm(2), 2 ** -16],
    ["24-bit", pcm(3), 2 ** -24],
    ["32-bit", pcm(4), 2 ** -32],
    ["floating-point", wav(3, 4, (data, value, at) => data.writeFloatLE(value, at)), 2 ** -24],
  ])("%s samples are right to half a step", async (_, bytes, halfStep) => {
    const { timeS, channels } = await read(bytes);
    expect([timeS.length, timeS[1]]).toEqual([ROWS, STEP_S]);
    expect(
      Math.max(...channels[1].values.map((value, row) => Math.abs(value - SWINGS[row] / 10))),
    ).toBeLessThanOrEqual(halfStep);
  });

  test("a file that was cut short gives what it has, with a warning", async () => {
    const { timeS, codes } = await read(pcm(2).subarray(0, -41));
    expect([timeS.length, codes]).toEqual([ROWS - 11, ["cut-short"]]);
  });

  test("RIFX is big-endian", async () => {
    const bytes = pcm(2);
    const [format, data] = [bytes.indexOf("fmt "), bytes.indexOf("data")];
    bytes.write("RIFX");
    for (const at of [16, format + 4, format + 12, data + 4]) bytes.subarray(at, at + 4).swap32();
    for (const at of [format + 8, format + 10, format + 20]) bytes.subarray(at, at + 2).swap16();
    bytes.subarray(data + 8).swap16();
    expect(await read(bytes)).toEqual(await read(pcm(2)));
  });

  test("RF64 takes its length from ds64, so that a chunk after the samples is none of them", async () => {
    const chunks = pcm(2).subarray(12);
    chunks.writeInt32LE(-1, chunks.indexOf("data") + 4);
    const sizes = Buffer.from(BigUint64Array.of(0n, BigInt(4 * ROWS), BigInt(ROWS), 0n).buffer);
    const bytes = Buffer.concat([
      Buffer.from("RF64----WAVEds64 \0\0\0"),
      sizes,
      chunks,
      Buffer.from("LIST\x04\0\0\0note"),
    ]);
    expect(await read(bytes)).toEqual(await read(pcm(2)));
  });

  test("a compressed one is refused", async () => {
    await expect(read(wav(7, 1, () => 0))).rejects.toThrow(/compressed/);
  });
});

describe("UFF 58", () => {
  const header = (firstLine, functionType, count) =>
    [
      "    -1",
      firstLine,
      "Tip",
      "NONE",
      "",
      "NONE",
      "NONE",
      `    ${functionType}         0`,
      `         2${String(count).padStart(10)}         1  0.00000E+00  1.00000E-02  0.00000E+00`,
    ]
      .concat([
        "        17    0    0    0 Time                 s",
        "         8    0    0    0 Travel               mm",
        "         0",
        "         0",
        "",
      ])
      .join("\n");
  const text = (functionType, count = ROWS) =>
    `${header("    58", functionType, count)}${SWINGS.map((value, i) => value.toExponential(4) + (i % 6 === 5 ? "\n" : " ")).join("")}\n    -1\n`;

  test("time histories are found among other datasets and spectra", async () => {
    const file = await read(`    -1\n   151\nmodel\n    -1\n${text(2)}${text(1)}`);
    expectSwings(file);
    expect(file.channels).toMatchObject([{ name: "Tip", unit: "mm" }]);
  });

  test("big-endian binary datasets follow one another", async () => {
    const data = Buffer.from(Float32Array.from(SWINGS).buffer).swap32();
    const dataset = [
      Buffer.from(header(`    58b     2     2          11${String(data.length).padStart(12)}`, 1, ROWS)),
      data,
      Buffer.from("    -1\n"),
    ];
    const { channels } = await read(Buffer.concat([...dataset, ...dataset]));
    expect(channels.map(({ values }) => [...values])).toEqual([0, 1].map(() => SWINGS.map(Math.fround)));
  });

  test("too few samples are warned of, and a file of spectra is refused", async () => {
    expect((await read(text(1, ROWS + 1))).codes).toEqual(["cut-short"]);
    await expect(read(text(4))).rejects.toThrow(/no time history/);
  });
});

describe("a workbook", () => {
  const workbook = (timeCell) =>
    writeWorkbook([
      { sheet: "Notes", data: [["Rig", 4]] },
      {
        sheet: "Опыт 1",
        data: [
          [],
          [null, "Pluck"],
          [null, "Time", "Travel (mm)"],
          ...SWINGS.map((value, row) => [null, timeCell(row * STEP_S), value]),
        ],
      },
    ]).toBuffer();

  test.each([
    ["numbers", (timeS) => timeS],
    ["dates", (timeS) => ({ value: new Date(clock(timeS)), type: Date, format: "yyyy-mm-dd hh:mm:ss.000" })],
    ["text", (timeS) => timeS.toFixed(2).replace(".", ",")],
  ])("with times as %s is read from the sheet that has the data", async (_, timeCell) => {
    const file = await read(await workbook(timeCell));
    expectSwings(file);
    expect(file.channels).toMatchObject([{ name: "Travel", unit: "mm" }]);
    expect(file.assumptions[0]).toMatch(/Опыт 1/);
  });

  test("with a specimen to a sheet is read from the first, though another is a little longer", async () => {
    const data = SWINGS.map((value, row) => [row * STEP_S, value]);
    const sheets = [
      { sheet: "A", data: data.slice(0, -2) },
      { sheet: "B", data },
    ];
    expect((await read(await writeWorkbook(sheets).toBuffer())).assumptions[0]).toMatch(/"A", one of 2/);
  });

  test("whose decimal points were taken for thousands is refused", async () => {
    const rows = SWINGS.map((x, row) => [row, Math.abs(x) < 1 ? x.toFixed(3) : Math.round(1000 * x)]);
    await expect(read(await writeWorkbook(rows).toBuffer())).rejects.toThrow(/Column 2 .* thousands/);
  });

  test("names its sheets when asked for one that it lacks, and says when it is damaged", async () => {
    const bytes = await workbook(Number);
    await expect(read(bytes, { sheet: "Data" })).rejects.toThrow(/"Notes", "Опыт 1"/);
    await expect(read(bytes.subarray(0, 900))).rejects.toThrow(/cannot be opened/);
  });
});

test("a file past the size limit is refused by its size alone", async () => {
  const path = join(scratchDir(), "huge.csv");
  writeFileSync(path, "t,x\n");
  truncateSync(path, 1.001e9);
  await expect(readRecording(path)).rejects.toThrow(/huge\.csv: .*1000 MB/);
});

test.for([
  ["format-decimal-comma.lvm", 10, 25_600, [0.914018, 1.204792]],
  ["format-ascii.uff", 13, 20_000, [-3.81956]],
  ["format-binary.uff", 79_292, 65_536, [-0.01475526]],
])("%s gives the samples that its source lists", async ([name, count, rateHz, firstRow], context) => {
  const { timeS, channels } = (await readRecording(realRecording(context, name))).recording;
  expect(timeS).toHaveLength(count);
  // A UFF header gives the step to six digits.
  expect(timeS[1] * rateHz).toBeCloseTo(1, 5);
  expect(channels.map(({ values }) => values[0])).toEqual(firstRow.map((value) => expect.closeTo(value, 8)));
});

describe("a log whose writer lost power", () => {
  const text = `time,x\n${lines((t, x) => `${t},${x}`)}`;

  test.each([
    ["NUL bytes", Buffer.from(`${text}2.00,1${"\0".repeat(5000)}`)],
    ["a few NUL bytes", Buffer.from(`${text}2.00,1\0\0\0`)],
    ["erased flash", Buffer.from(`${text}2.00,1${"\xff".repeat(5000)}`, "latin1")],
    ["NUL bytes after UTF-16", Buffer.from(`${text}2.00,1${"\0".repeat(5000)}`, "utf16le")],
  ])("and that ends in %s is read up to its last whole line", async (_, bytes) => {
    const file = await read(bytes);
    expectSwings(file);
    expect(file.codes).toEqual(["cut-short"]);
  });

  test("and went on later loses only the lines beside the hole", async () => {
    const file = await read(text.replace("1.00,", `0.995,7${"\0".repeat(4096)}96,7\n1.00,`));
    expectSwings(file);
    expect(file.codes).toEqual(["blank-stretches"]);
  });
});

describe("a spreadsheet's times", () => {
  const days = (timeS) => 45_352.5 + timeS / 86_400;
  const sheet = (timeOf) =>
    writeWorkbook(
      SWINGS.map((value, row) => [{ value: timeOf(row), format: "hh:mm:ss.000" }, { value }]),
    ).toBuffer();

  test.each([
    ["half-way between milliseconds", 200, (row) => days(0.0005 + row / 200)],
    ["finer than a millisecond", 2000, (row) => days(row / 2000)],
    ["rounded to eight decimals of a day", 200, (row) => Number(days(row / 200).toFixed(8))],
    ["rounded to milliseconds", 256, (row) => days(Math.round(row / 0.256) / 1000)],
    ["a millisecond short here and there", 200, (row) => days(row / 200 - (row % 7 === 3 ? 0.001 : 0))],
  ])("that are %s give %i samples a second", async (_, rateHz, timeOf) => {
    const { timeS } = await read(await sheet(timeOf));
    // Each of two times may be off by the microsecond to which a date is kept.
    expect(Math.max(...timeS.map((time, row) => Math.abs(time - row / rateHz)))).toBeLessThan(2.5e-6);
  });

  test("keep a lost sample's place, and a rate that is not round", async () => {
    const lastOf = async (timeOf) => (await read(await sheet((row) => days(timeOf(row))))).timeS[ROWS - 1];
    expect(await lastOf((row) => (row < 90 ? row : row + 1) / 1000)).toBeCloseTo(0.2, 6);
    expect(await lastOf((row) => Math.round(row * 5.01) / 1000)).toBeCloseTo(0.997, 6);
  });
});
