import { readdirSync, readFileSync } from "node:fs";
import { deflateSync } from "node:zlib";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { parseTable } from "../../src/formats/read-table.ts";
import { tableCapture } from "../../src/results/sources/file-capture.ts";
import { expectSwings, read, ROWS, STEP_S, SWINGS } from "./support.ts";
import { tdmsWriter } from "./tdms-writer.ts";

const FOLDER = new URL("../fixtures/arrays/", import.meta.url);
const fixture = (name) => readFileSync(new URL(name, FOLDER));
const labels = ({ channels }) => channels.map(({ name, unit }) => (unit ? `${name} in ${unit}` : name));
const captured = async (bytes, options) => tableCapture(await parseTable(bytes), options);
const replaced = (bytes, from, to) => Buffer.from(bytes.toString("latin1").replace(from, to), "latin1");

test.each([
  ["vectors.mat", ["x in mm"]],
  ["matrix.mat", ["data(:,2)", "data(:,3)"]],
  ["rows.mat", ["data(1,:)", "data(2,:)"]],
  ["struct.mat", ["rig.travel.data in mm"]],
  ["records.mat", ["x"]],
  ["runs.mat", ["a.x"]],
  ["analyser.mat", ["response"]],
  ["big-endian.mat", ["x"]],
  ["c-order.npy", ["column 2"]],
  ["fortran-order.npy", ["column 2"]],
  ["records.npy", ["Weg in µm", "accel(:,1)", "accel(:,2)"]],
  ["rate.npz", ["x"]],
])("%s gives the samples and times that SciPy or NumPy saved", async (name, channels) => {
  const file = await read(fixture(name));
  expectSwings(file);
  expect([labels(file), file.warnings]).toEqual([channels, []]);
});

describe("MATLAB", () => {
  test.each([
    ["runs.mat", "b.x", [ROWS, 0.02]],
    ["runs.mat", "c.x", [50, 0.0025]],
    ["two-rates.mat", "acc", [ROWS, 0.01]],
    ["two-rates.mat", "force", [100, 0.02]],
  ])("in %s, %s has the times or the rate that are named like it", async (name, signal, expected) => {
    const { timeS } = (await captured(fixture(name), { signal })).capture;
    expect([timeS.length, timeS[1]]).toEqual(expected);
  });

  test.each([
    ["two-rates.mat", { signal: "other" }, "no-time"],
    ["runs.mat", { signal: "c.x", time: "a.t" }, "different-times"],
    ["runs.mat", { signal: "a.x", force: "b.x" }, "different-times"],
  ])("in %s, %j is refused and not guessed at", async (name, options, code) => {
    await expect(captured(fixture(name), options)).rejects.toMatchObject({ code });
  });

  test("times of another length are named in the refusal", async () => {
    await expect(captured(fixture("vectors.mat"), { signal: "gains" })).rejects.toThrow(
      /"t" has 200 times, and "gains" 3 values/,
    );
  });

  test("what is left out is named, and so is the variable that gave the rate", async () => {
    const said = async (name) => (await read(fixture(name))).assumptions.join(" ");
    expect(await said("analyser.mat")).toMatch(
      /"H" \(complex\), "cube" \(2 × 3 × 4\).*spectra: "Freq", "PSD"/,
    );
    expect(await said("rows.mat")).toMatch(/"Fs" gives 100 samples a second/);
  });

  test("versions 4 and 7.3 are refused with the way to save them", async () => {
    const hdf5 = Buffer.from("MATLAB 7.3 MAT-file, Platform: GLNXA64".padEnd(124) + "\0\x02IM");
    await expect(read(hdf5)).rejects.toThrow(/MATLAB 7\.3.*"-v7"/);
    await expect(read(fixture("version-4.mat"))).rejects.toThrow(/MATLAB 4.*"-v7"/);
  });

  test("a file that was cut short gives its whole variables, with a warning", async () => {
    const file = await read(fixture("vectors.mat").subarray(0, -9));
    expectSwings(file);
    expect(file.codes).toEqual(["cut-short"]);
  });

  test("a variable that would unpack beyond the limit, or beyond its own size, is not unpacked", async () => {
    const words = (...values) => Buffer.from(Uint32Array.from(values).buffer);
    const declaring = (size) => {
      const packed = deflateSync(Buffer.concat([words(14, size), Buffer.alloc(1e5)]));
      return Buffer.concat([fixture("rows.mat").subarray(0, 128), words(15, packed.length), packed]);
    };
    await expect(read(declaring(2e9))).rejects.toMatchObject({ code: "too-large" });
    await expect(read(declaring(100))).rejects.toMatchObject({ code: "damaged-file" });
  });
});

describe("NumPy", () => {
  test("every numeric type is read", async () => {
    const { columns } = await parseTable(fixture("types.npz"));
    const lasts = [-2, 2, -2, 2, -2, 2, -2, 2, -2.5, -2.5, -2.5, -2.5];
    expect(columns.map(({ values }) => [...values])).toEqual([
      [1, 0, 1, 1],
      ...lasts.map((last) => [1, 0, 100, last]),
    ]);
  });

  test("a record's own arrays and records are columns", async () => {
    const { channels } = await read(fixture("records.npy"));
    expect([...channels[2].values]).toEqual(SWINGS.map((value) => 0 - Math.round(1000 * value)));
  });

  test("pickled arrays are left out or refused, and t is not T", async () => {
    const file = await read(fixture("named.npz"));
    expectSwings({ ...file, channels: file.channels.slice(1) });
    expect([labels(file), file.assumptions[1]]).toEqual([
      ["T", "x"],
      expect.stringMatching(/"notes" \(pickled/),
    ]);
    await expect(read(fixture("pickled.npy"))).rejects.toThrow(/pickled.*numpy\.savez/);
  });

  test("a header that claims more rows than there are sets no memory aside for them", async () => {
    const file = await read(replaced(fixture("c-order.npy"), "(200, 2), }         ", "(200000000000, 2), }"));
    expectSwings(file);
    expect(file.codes).toEqual(["cut-short"]);
  });

  test("an archive with a changed byte is refused", async () => {
    const bytes = fixture("rate.npz");
    bytes[500] ^= 1;
    await expect(read(bytes)).rejects.toThrow(/checksum/);
  });
});

describe.each([true, false])("TDMS, little-endian: %s", (isLittleEndian) => {
  const { segment, numbers, timestamp, index, textIndex, daqmxIndex, sameIndex } = tdmsWriter(isLittleEndian);
  const [TRAVEL, LOAD] = ["/'Run'/'Travel'", "/'Run'/'Bob''s load'"];
  const waveform = { wf_increment: STEP_S, wf_start_time: 0.25, unit_string: "mm" };
  const counts = SWINGS.map((value) => Math.round(1000 * value) + 0);
  const chunk = (from, to) => [
    numbers("Float64", SWINGS.slice(from, to)),
    numbers("Int16", counts.slice(from, to)),
  ];
  const pair = (count) => [
    ["/"],
    [TRAVEL, index("Float64", count), waveform],
    [LOAD, index("Int16", count), { ...waveform, unit_string: "Newtons" }],
  ];
  const scaled = {
    wf_increment: STEP_S,
    NI_Scaling_Status: "unscaled",
    NI_Number_Of_Scales: 3,
    "NI_Scale[1]_Scale_Type": "Polynomial",
    "NI_Scale[1]_Polynomial_Coefficients_Size": 3,
    "NI_Scale[1]_Polynomial_Coefficients[0]": 1,
    "NI_Scale[1]_Polynomial_Coefficients[1]": 2,
    "NI_Scale[1]_Polynomial_Coefficients[2]": 3,
    "NI_Scale[1]_Polynomial_Input_Source": 0,
    "NI_Scale[2]_Scale_Type": "Linear",
    "NI_Scale[2]_Linear_Slope": 10,
    "NI_Scale[2]_Linear_Y_Intercept": 0.5,
    "NI_Scale[2]_Linear_Input_Source": 1,
  };

  test.each([
    ["one segment", [segment(pair(ROWS), chunk(0, ROWS))]],
    ["a last chunk that is shorter", [segment(pair(150), [...chunk(0, 150), ...chunk(150, ROWS)])]],
    [
      "segments that state only what changes",
      [
        segment(pair(40), [...chunk(0, 40), ...chunk(40, 80)]),
        segment([], chunk(80, 120)),
        segment([[TRAVEL]], [chunk(120, 160)[1]], { isNewList: false }),
        segment([[LOAD], [TRAVEL, index("Float64", 80)]], [chunk(120, ROWS)[0]], { isNewList: false }),
        segment(
          [
            ["/'Run'/'Notes'", textIndex(1, 7)],
            [LOAD, sameIndex],
          ],
          [Buffer.alloc(7), chunk(160, ROWS)[1]],
        ),
      ],
    ],
    [
      "interleaved rows",
      [
        segment(
          pair(ROWS),
          SWINGS.flatMap((_, row) => chunk(row, row + 1)),
          { isInterleaved: true },
        ),
      ],
    ],
  ])("waveforms in %s are read whole", async (_, segments) => {
    const file = await read(Buffer.concat(segments));
    expectSwings(file);
    expect([labels(file), [...file.channels[1].values], file.warnings]).toEqual([
      ["Travel in mm", "Bob's load in N"],
      counts,
      [],
    ]);
  });

  test("a last segment that a crash tore gives every value that was written", async () => {
    const torn = segment([], chunk(100, ROWS), { length: 2n ** 64n - 1n }).subarray(0, -21);
    const file = await read(Buffer.concat([segment(pair(100), chunk(0, 100)), torn]));
    expectSwings(file);
    expect([[...file.channels[1].values], file.codes]).toEqual([
      counts.map((count, row) => (row < ROWS - 11 ? count : NaN)),
      ["cut-short"],
    ]);
  });

  test("a segment with a later start has a pause before it", async () => {
    const part = (startS) =>
      segment([[TRAVEL, index("Float64", 100), { ...waveform, wf_start_time: startS }]], [chunk(0, 100)[0]]);
    const { timeS } = await read(Buffer.concat([0.25, 1.25, 2.75].map(part)));
    expect([timeS[100], timeS[200]]).toEqual([1, 2.5]);
  });

  test("each group keeps its own timestamps or rate", async () => {
    const stamps = SWINGS.map((_, row) => timestamp(row * STEP_S));
    const objects = [
      ["/'A'/'x'", index("Float64", ROWS)],
      ["/'A'/'Stamp'", index(0x44, ROWS)],
      ["/'B'", undefined, { "Sample Rate (kHz)": 2 }],
      ["/'B'/'x'", index("Float64", ROWS)],
    ];
    const bytes = segment(objects, [chunk(0, ROWS)[0], ...stamps, chunk(0, ROWS)[0]]);
    expectSwings(await read(bytes));
    expect((await captured(bytes, { signal: "B.x" })).capture.timeS[1]).toBe(0.0005);
  });

  test("DAQmx readings from two cards pass through their scales, and one that cannot is left out", async () => {
    const bridge = Object.entries({
      ...{
        Configuration: 10271,
        Gage_Factor: 2,
        Gage_Resistance: 350,
        Lead_Wire_Resistance: 0,
        Poisson_Ratio: 0.3,
      },
      ...{ Initial_Bridge_Voltage: 0, Voltage_Excitation: 1002, Bridge_Shunt_Calibration_Gain_Adjustment: 1 },
    }).map(([name, value]) => [`NI_Scale[1]_Strain_${name}`, value]);
    const ofType = (type) => ({ wf_increment: STEP_S, "NI_Scale[1]_Scale_Type": type });
    const objects = [
      ["/'T'/'heat'", daqmxIndex(2, 0, 0, [4, 2]), ofType("Thermocouple")],
      ["/'T'/'a'", daqmxIndex(2, 0, 2, [4, 2]), scaled],
      ["/'T'/'gauge'", daqmxIndex(2, 1, 0, [4, 2]), { ...ofType("Strain"), ...Object.fromEntries(bridge) }],
    ];
    const { channels, assumptions } = await read(segment(objects, [numbers("Int16", [7, 1, 7, -2, -1, -1])]));
    expect([...channels[0].values]).toEqual([60.5, 90.5]);
    // One arm that is 0.4 % higher unbalances a bridge by 1/2 − 1.004/2.004, which is −1/1002.
    expect(channels[1].values[0]).toBeCloseTo(0.002, 12);
    expect(assumptions[1]).toMatch(/"T.heat" \(raw, with a scale of type Thermocouple/);
  });
});

test("a damaged file gives samples or a one-line refusal, and never a crash", async () => {
  const { segment, numbers, index, daqmxIndex } = tdmsWriter();
  const files = [
    ...readdirSync(FOLDER)
      .filter((name) => !name.endsWith(".py"))
      .map(fixture),
    ...[index("Int16", 4), daqmxIndex(4, 0, 0, [2])].map((layout) =>
      segment([["/'a'/'b'", layout, { wf_increment: 0.1 }]], [numbers("Int16", [1, 2, 3, 4])]),
    ),
  ];
  const changes = fc.array(fc.tuple(fc.nat(260), fc.nat(255)), { maxLength: 3 });
  await fc.assert(
    fc.asyncProperty(
      fc.nat(files.length - 1),
      changes,
      fc.option(fc.nat(300)),
      async (file, changed, cut) => {
        const bytes = Buffer.from(files[file].subarray(0, cut ?? undefined));
        for (const [at, byte] of changed) bytes[at] = byte;
        await read(bytes).then(
          ({ timeS, channels }) => expect(channels[0].values.length).toBe(timeS.length),
          (error) =>
            expect([error.name, error.message.includes("\n")], error.stack).toEqual(["RigError", false]),
        );
      },
    ),
    { seed: 14, numRuns: 300 },
  );
});
