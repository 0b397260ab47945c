import iconv from "iconv-lite";
import { describe, expect, test } from "vitest";
import { clock, expectSwings, lines, read, ROWS, SWINGS } from "./support.ts";

const comma = (text) => text.replaceAll(".", ",");
const plain = lines((t, x) => `${t},${x}`);
const timeOfDay = (t) => clock(t).slice(11, 23);

describe("a file is read in full, with its names and units and no warning", () => {
  test.each([
    ["with no header", plain, "column 2"],
    ["with units in brackets", `Time (s),Travel [mm]\n${plain}`, "Travel", "mm"],
    ["with units after an underscore", `time_s,disp_mm\n${plain}`, "disp", "mm"],
    ["with units after a slash", `t / s;a / m/s²\n${lines((t, x) => comma(`${t};${x}`))}`, "a", "m/s²"],
    [
      "with units after a comma",
      `Время, с;Прогиб, мм\n${lines((t, x) => comma(`${t};${x}`))}`,
      "Прогиб",
      "мм",
    ],
    ["with a comment for a header", `# rig 4\n# time x\n${plain}`, "x"],
    ["with a rule under the header", `t, x\n------\n${plain}`, "x"],
    ["with a heading of two lines", `"Time\n(s)","Travel\n(mm)"\n${plain}`, "Travel", "mm"],
    ["with a row of groups over the names", `Clock,Sensors\nt,x\n${plain}`, "x"],
    ["with a message between header and rows", `t,x\nReady\n${plain}`, "x"],
    [
      "aligned with blanks",
      `  Time (s)   Travel (mm)\n${lines((t, x) => t.padStart(9) + x.padStart(12))}`,
      "Travel",
      "mm",
    ],
    ["with blanks and decimal commas", lines((t, x) => comma(`${t} ${x}`)), "column 2"],
    ["with decimal commas in quotes", lines((t, x) => `"${comma(t)}","${comma(x)}"`), "column 2"],
    ["with a point in one column and a comma in another", lines((t, x) => `${t};${comma(x)}`), "column 2"],
    ["with Fortran exponents", lines((t, x) => `${t}D+00  ${x}D+00`), "column 2"],
    ["with typographic minus signs", plain.replaceAll("-", "−"), "column 2"],
    ["with a unit in each cell", `t;x\n${lines((t, x) => `${t} s;${x} mm`)}`, "x", "mm"],
    ["with columns of words", `id,t,note,x\n${lines((t, x) => `S1,${t},"a, b",${x}`)}`, "x"],
    ["with time last", `x,time\n${lines((t, x) => `${x},${t}`)}`, "x"],
    ["with the newest row first", `t,x\n${plain.trim().split("\n").reverse().join("\n")}`, "x"],
    [
      "with a series on each line",
      ["t", "x"]
        .map((name, i) =>
          [
            name,
            ...plain
              .trim()
              .split("\n")
              .map((row) => row.split(",")[i]),
          ].join(),
        )
        .join("\n"),
      "x",
    ],
    ["from pandas", `,time,x\n${lines((t, x, row) => `${row},${t},${x}`)}`, "x"],
    [
      "from R, whose header leaves out the row names",
      `"time" "x"\n${lines((t, x, row) => `"${row + 1}" ${t} ${x}`)}`,
      "x",
    ],
    [
      "from Tracker",
      `mass A\nt\tx\tv_{x}\n${lines((t, x, row) => `${t}\t${x}\t${row ? "1.5E-2" : ""}`)}`,
      "x",
    ],
    [
      "from a Keysight oscilloscope",
      `x-axis,1\nsecond,Volt\n${lines((t, x) => `${(t - 1).toFixed(2)},${x}`)}`,
      "1",
      "V",
    ],
    [
      "from a Rigol oscilloscope",
      `X,CH1,Start,Increment,\nSequence,Volt,-1.0e-01,1.000000e-02,\n${lines((_, x, row) => `${row},${x},`)}`,
      "CH1",
      "V",
    ],
    [
      "from a Tektronix oscilloscope",
      lines(
        (t, x, row) =>
          `${["Record Length,2.0e+02", "Sample Interval,1.0e-02", "Source,CH1", "Vertical Units,V"][row] ?? ","},,${t},${x},`,
      ),
      "column 5",
    ],
    [
      "from PicoScope",
      `Time;Channel A\n(ms);(mV)\n\n${lines((_, x, row) => comma(`${(10 * row).toFixed(4)};${x}`))}`,
      "Channel A",
      "mV",
    ],
    [
      "from a logger with a third header row",
      `"TOA5","rig"\n"TIMESTAMP","RECORD","Strain"\n"TS","RN","microstrain"\n"","","Smp"\n${lines((t, x, row) => `"2024-03-01 ${timeOfDay(t)}",${row},${x}`)}`,
      "Strain",
      "microstrain",
    ],
    [
      "from Bluehill, with a specimen number in the header",
      `1,Time,Displacement\n,(s),(mm)\n${lines((t, x) => `,"${t}","${x}"`)}`,
      "Displacement",
      "mm",
    ],
    [
      "from a logger that comments with semicolons",
      `;Title, logger\n;SampleRate, 100,Hz\n;Headers, time,Ax\n${plain}`,
      "Ax",
    ],
    [
      "with its step among other settings",
      `Channel :,CH1\nTime interval :,10.000mS\nindex,CH1(mV)\n${lines((_, x, row) => `${row + 1},${x}`)}`,
      "CH1",
      "mV",
    ],
    [
      "below a table of results",
      `Results\nSpecimen,Modulus\n${"1,210.5\n".repeat(8)}\nTime,Extension\n(s),(mm)\n${plain}`,
      "Extension",
      "mm",
    ],
    ["below many empty rows", `Pluck,\n${",\n".repeat(60)}t,x\n${plain}`, "x"],
    ["below a long preamble", `${"Setting,12\n".repeat(170)}t,x\n${plain}`, "x"],
    [
      "in blocks that repeat the header",
      lines(
        (t, x, row) => `${row % 70 ? "" : `Data Acquisition\tTime:\t${t}\nTime\tAxial\nSec\tmm\n`}${t}\t${x}`,
      ),
      "Axial",
      "mm",
    ],
    ["with a rate in its header and no times", `Sampling rate: 0.1 kHz\nx\n${lines((_, x) => x)}`, "x"],
    ["of one column with decimal commas", `dt = 10 ms\nx\n${lines((_, x) => comma(x))}`, "x"],
    [
      "from a serial monitor that stamps each line",
      `${timeOfDay(0)} -> Ready\n${timeOfDay(0)} -> millis,acc\n${lines((t, x, row) => `${timeOfDay(t)} -> ${10 * row},${x}`)}`,
      "acc",
    ],
    ["from a serial plotter", lines((_, x, row) => `time_ms:${10 * row},A0:${x}`), "A0"],
    ["that is a log in sentences", lines((t, x) => `Time: ${t} s  Distance: ${x} cm`), "Distance", "cm"],
    [
      "that is a log in colour, with its clock among the words",
      lines((t, x) => `\x1b[0;32mx: ${x} Time: ${timeOfDay(t)}\x1b[0m`),
      "x",
    ],
    ["that is a log of two lines a sample", lines((t, x) => `t = ${t}\nx = ${x}\n`), "x"],
    ["that is a log with decimal commas", lines((t, x) => comma(`t: ${t} x: ${x}`)), "x"],
    ["with its units in capitals", `TIME [S],TRAVEL [MM]\n${plain}`, "TRAVEL", "mm"],
    [
      "with a unit among the settings above its names",
      `Zero Index,100\nVertical Units,V\nTIME,CH1\n${plain}`,
      "CH1",
    ],
    [
      "with each channel's settings between its unit and its samples",
      `Time\tGauge\nms\tmm\n${"Filter: Bessel\tFilter: none\n".repeat(12)}${lines((_, x, row) => `${10 * row}\t${x}`)}`,
      "Gauge",
      "mm",
    ],
    ["in fixed widths that a minus sign fills", lines((t, x) => `${t}0E+00${x.padStart(6)}E+00`), "column 2"],
    [
      "with signs set apart",
      `t,x\n${lines((t, x) => `${t},${x.replace(/^-?/, (sign) => `${sign || "+"} `)}`)}`,
      "x",
    ],
    ["padded with semicolons by a spreadsheet", `t,x;;\n${lines((t, x) => `${t},${x};;`)}`, "x"],
    ["that is a log with signs set apart", lines((t, x) => `t=${t} x=${x.replace("-", "- ")}`), "x"],
    [
      "that is a log with no zero before the point",
      lines((t, x) => `t=${t} x=${x}`.replace(/\b0\./g, ".")),
      "x",
    ],
    ["of JSON lines", lines((t, x) => `{"t":${t},"x":${x}}`), "x"],
  ])("%s", async (_, content, name, unit?) => {
    const file = await read(content);
    expectSwings(file);
    expect([file.channels[0].name, file.channels[0].unit]).toEqual([name, unit]);
    expect(file.warnings).toEqual([]);
  });
});

test.each([
  ["windows-1251", "Время", "Прогиб"],
  ["koi8-r", "Время", "Прогиб"],
  ["gbk", "时间", "位移"],
  ["shift_jis", "時間", "変位"],
  ["windows-1252", "Durée", "Flèche"],
  ["utf-16le", "Время", "Прогиб"],
  ["utf-16be", "Время", "Прогиб"],
])("names in %s are decoded with no byte-order mark", async (encoding, time, name) => {
  const file = await read(iconv.encode(`${time},${name}\n${plain}`, encoding));
  expectSwings(file);
  expect(file.channels[0].name).toBe(name);
});

test("a guessed code page is stated, and the option overrules it", async () => {
  const bytes = iconv.encode(`t,Wychylenie łańcucha\n${plain}`, "windows-1250");
  expect((await read(bytes)).assumptions.join()).toMatch(/windows-1252.*encoding/);
  expect((await read(bytes, { encoding: "windows-1250" })).channels[0].name).toBe("Wychylenie łańcucha");
});

describe("what is no number never becomes one", () => {
  const withCell = (cell) => `t,x\n${lines((t, x, row) => `${t},${row === 50 ? cell : x}`)}`;

  test.each(["", "NaN", "n/a", "#DIV/0!", "ovf", "-inf", "--"])('"%s" is a missing value', async (cell) => {
    const { channels } = await read(withCell(cell));
    expect([...channels[0].values].map((value) => value + 0)).toEqual(SWINGS.with(50, NaN));
  });

  test.each([
    ["-9999", "filler-values"],
    ["9.9E+37", "filler-values"],
    ["about 3", "unreadable-cells"],
    ["1.2.3", "unreadable-cells"],
    ["12 mm", "unreadable-cells"],
    ["0x1F", "unreadable-cells"],
  ])('"%s" is missing, with a warning', async (cell, code) => {
    const { channels, codes } = await read(withCell(cell));
    expect(channels[0].values[50]).toBeNaN();
    expect(codes).toEqual([code]);
  });

  test("a signal that only passes through 999 keeps it", async () => {
    const { channels } = await read(lines((t, _, row) => `${t},${999 - 10 * (row % 20)}`));
    expect(channels[0].values[0]).toBe(999);
  });

  test("totals, messages and lines that ran together are left out, and the first is shown", async () => {
    const content = `t,x\n${lines((t, x, row) => `${row === 9 ? "0.085,1.10.087,1.3\nOverheating!\n" : ""}${t},${x}`)}Total,51.2\n`;
    const file = await read(content);
    expectSwings(file);
    expect(file.warnings).toEqual([
      { code: "skipped-lines", message: expect.stringMatching(/3 lines.*line 11/) },
    ]);
  });

  test("boot noise and half a line before the rows are passed over", async () => {
    const rows = lines((t, x) => `${t},${x},7`);
    expectSwings(
      await read(Buffer.concat([Buffer.from([0xfe, 0x00, 0x9c, 0x0a]), Buffer.from(`23,7\n${rows}1`)])),
    );
  });

  test("a missing value in a single column keeps its place in time", async () => {
    const { timeS } = await read(
      lines((_, x, row) => (row === 50 ? "nan" : x)),
      { rateHz: 100 },
    );
    expect(timeS).toHaveLength(ROWS);
  });
});

describe("an ambiguous file asks for the setting that settles it", () => {
  test("one number or two", async () => {
    const content = lines((_, __, row) => `${(row * 7) % 5},${(row * 3) % 10}`);
    await expect(read(content, { rateHz: 1 })).rejects.toThrow(/decimal: "comma".*separator: "comma"/);
    expect((await read(content, { rateHz: 1, decimal: "comma" })).channels[0].values[1]).toBe(2.3);
    expect((await read(content, { rateHz: 1, separator: "comma" })).channels).toHaveLength(2);
  });

  test("decimals or thousands", async () => {
    const content = lines((_, __, row) => `${row};${row % 2 ? "1,012" : "987"}`);
    await expect(read(content, { rateHz: 1 })).rejects.toThrow(/decimal: "point" or decimal: "comma"/);
    expect((await read(content, { rateHz: 1, decimal: "point" })).channels[0].values[1]).toBe(1012);
  });

  test("thousands points on every number", async () => {
    const content = `t [ms];adc\n${lines((_, __, row) => `${(5 + row / 100).toFixed(3)};2.04${row % 10}`)}`;
    await expect(read(content)).rejects.toThrow(/decimal: "point" or decimal: "comma"/);
    expect((await read(content, { decimal: "comma" })).timeS[1]).toBe(0.01);
  });

  test("commas for both decimals and columns", async () => {
    await expect(read(comma(plain))).rejects.toThrow(/both decimals and columns/);
  });

  test.each([
    ["no times", lines((_, x) => x)],
    ["only row numbers", `n,x\n${lines((_, x, row) => `${row},${x}`)}`],
  ])("%s", async (_, content) => {
    await expect(read(content)).rejects.toThrow(/rateHz/);
    expectSwings(await read(content, { rateHz: 100 }));
  });
});

test("readings that change their prefix are brought to one unit", async () => {
  const ranged = (x) => (Math.abs(x) < 1 ? `${Math.round(1000 * x)} mV` : `${x} V`);
  const { channels, warnings } = await read(`t,U\n${lines((t, x) => `${t},${ranged(x)}`)}`);
  expect([channels[0].unit, warnings]).toEqual(["V", []]);
  SWINGS.forEach((value, row) => expect(channels[0].values[row]).toBeCloseTo(value, 9));
});

test("a log that words one reading in two ways is warned of", async () => {
  const { codes } = await read(lines((t, x, row) => `t=${t} ${row % 20 < 10 ? "up" : "down"}=${x}`));
  expect(codes).toContain("uneven-lines");
});

test.each([
  ["words", "t,sensor,value\n", "acc", "gyro", ["acc value", "gyro value"]],
  ["numbers", "t,channel,value\n", "1", "2", ["1 value", "2 value"]],
  ["words with no header", "", "X", "Y", ["X", "Y"]],
])("series that take turns, named by %s, get a column each", async (_, header, first, second, names) => {
  const file = await read(header + lines((t, x) => `${t},${first},${x}\n${t},${second},40`));
  expectSwings(file);
  expect(file.channels.map(({ name }) => name)).toEqual(names);
  expect(new Set(file.channels[1].values)).toEqual(new Set([40]));
});

test("many numbered channels that take turns get a column each", async () => {
  const rows = lines((t, x) =>
    [1, 2, 3, 4, 5].map((channel) => `${t},${channel},${channel > 1 ? 40 : x}`).join("\n"),
  );
  expectSwings(await read(`t,channel,value\n${rows}`));
});

test("a column of states does not split the rows", async () => {
  expectSwings(await read(`t,side,x\n${lines((t, x) => `${t},${x < 0 ? "left" : "right"},${x}`)}`));
});

test("a second table with other headings is left unread, with a warning", async () => {
  const file = await read(`t (s),x (mm)\n${plain}\nt (ms),F (N)\n${lines((_, x, row) => `${row},${x}`)}`);
  expectSwings(file);
  expect(file.codes).toEqual(["second-table"]);
});

test("a row of settings above a single column is neither data nor its header", async () => {
  const file = await read(`start_deg, sample_rate, duration_sec\n45, 100, 2\n${lines((_, x) => x)}`);
  expectSwings(file);
  expect(file.channels[0]).toMatchObject({ name: "column 1", unit: undefined });
});

test.each([
  ["", /empty/],
  ["t,x\n", /no rows of numbers/],
  ["t,x\n0,1\n", /fewer than two rows/],
  ['{\n "x": [\n 1,\n 2\n ]\n}', /JSON/],
  [Buffer.from("d0cf11e0a1b11ae1", "hex"), /\.xls/],
  [Buffer.from(Float32Array.from(SWINGS.map(Math.round)).buffer), /binary/],
])("a file with no samples is refused with the cause (%#)", async (content, cause) => {
  await expect(read(content)).rejects.toThrow(cause);
});
