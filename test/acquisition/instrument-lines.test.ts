import { describe, expect, test } from "vitest";
import { Random } from "../../simulators/parts/random.ts";
import { Calibrator } from "../../src/acquisition/calibrator.ts";
import { sourceIndex } from "../../src/acquisition/decoding/decoded.ts";
import { StreamDecoder } from "../../src/acquisition/decoding/stream-decoder.ts";
import { parseTable } from "../../src/formats/read-table.ts";
import { binarySchema } from "../../src/rig/binary-schema.ts";
import { channelSchema } from "../../src/rig/channel-schema.ts";
import { decodeAll, range, summarise, UNPLUG } from "./decoding.ts";

const RATE = { rateHz: 100 };
const COUNT = 60;
const X = range(0, COUNT).map((i) => Math.round(4000 * Math.cos(i / 3)) / 100);
const Y = range(0, COUNT).map((i) => 50 + ((i * 7) % 11) / 4);
const ROWS = X.map((x, i) => [x, Y[i]]);
const EVEN_S = range(0, COUNT).map((i) => i / 100);

const fixed = (value) => value.toFixed(2);
const comma = (value) => fixed(value).replace(".", ",");
const apart = (value, plus = "+") => (value < 0 ? "-" : plus) + fixed(Math.abs(value)).padStart(8);
const padded = (value) => (value < 0 ? "-" : "+") + fixed(Math.abs(value)).padStart(8, "0");
const xor = (text) => [...Buffer.from(text)].reduce((sum, byte) => sum ^ byte, 0);
const nmea = (body) => `$${body}*${xor(body).toString(16).toUpperCase().padStart(2, "0")}\r\n`;
const time = (i) => new Date(Date.UTC(2026, 0, 5, 23, 59, 59, 700 + 10 * i)).toISOString();
const printed = (print) => ROWS.map(([x, y], i) => print(x, y, i));

function listen(bytes, decoding = RATE) {
  const decoder = new StreamDecoder(decoding);
  const heard = summarise([...decoder.push(Buffer.from(bytes)), ...decoder.end()]);
  return { ...heard, warnings: decoder.warnings() };
}

const ONE_CHANNEL = [
  ["a unit", (x) => `${fixed(x).padStart(9)} g \r\n`, "g"],
  ["a sign set apart", (x) => `${apart(x, " ")}\r\n`],
  ["an A&D status", (x, _, i) => `${i % 5 ? "ST" : "US"},${padded(x)}  g\r\n`, "g"],
  ["gross and then net", (x, _, i) => `ST,${i < 30 ? "GS" : "NT"},${apart(x)}KG\r\n`, "kg"],
  ["an MT-SICS status", (x, _, i) => `S ${i % 3 ? "S" : "D"} ${fixed(x).padStart(10)} g\r\n`, "g"],
  ["no unit while unstable", (x, _, i) => `N     ${apart(x)} ${i % 20 < 3 ? "   " : "g  "}\r\n`, "g"],
  ["a question mark while unstable", (x, _, i) => `${fixed(x)} lb ${i % 4 ? " " : "?"} G\r\n`, "lb"],
  ["a decimal comma and a unit", (x) => `${comma(x)} N\r\n`, "N"],
  [
    "a meter's range and mode",
    (x) => `DC ${Math.abs(x) < 30 ? `${fixed(x)} mV` : `${(x / 1000).toFixed(5)} V`}\r`,
    "V",
    1e-3,
  ],
  [
    "thousands marks",
    (x) => `${(100 * x).toLocaleString("en-US", { minimumFractionDigits: 1 })} g\n`,
    "g",
    100,
  ],
  ["a state among the pairs", (x) => `state:${x < 0 ? "idle" : "running"},x:${x}\n`],
  ["a sentence", (x) => `Distance is ${fixed(x)} mm\n`, "mm"],
  ["a count before the colon", (x, _, i) => `Reading ${i}: ${fixed(x)}\n`],
  [
    "STX, ETX and a check byte",
    (x) => `\x02${padded(x)}kg\x03${String.fromCharCode(0x40 | (xor(padded(x)) & 15))}`,
    "kg",
  ],
  ["a JSON value with its unit", (x) => `{"sensor":"load","value":${x},"unit":"kN"}\n`, "kN"],
  ["Teleplot's unit and flag", (x, _, i) => `>x:${10 * i}:${fixed(x)}§mm|g\n`, "mm"],
];

const TWO_CHANNELS = [
  ["CR alone", (x, y) => `${x} ${y}\r`],
  ["a tuple", (x, y) => `(${x}, ${y})\r\n`],
  ["a list", (x, y) => `[${x},${y}]\n`],
  ["a Python dictionary", (x, y) => `{'x': ${x}, 'y': ${y}}\n`, ["x", "y"]],
  ["nested JSON", (x, y) => `{"id":"A12","acc":{"x":${x},"y":${y}},"ok":true}\n`, ["acc.x", "acc.y"]],
  ["a JSON array", (x, y) => `{"a":[${x},${y}]}\n`, ["a", "a 2"]],
  ["a Serial Studio frame", (x, y) => `/*${x},${y}*/\r\n`],
  ["angle brackets", (x, y) => `<${x},${y}>\r\n`],
  ["a checksum", (x, y) => nmea(`LOAD,${x},${y}`), ["LOAD", "LOAD 2"]],
  ["a date", (x, y, i) => `${time(i).replace("T", "-").slice(0, -1)} -> ${x};${y}\r\n`],
  ["two names before two numbers", (x, y) => ` X,Y= ${x},${y}\r\n`, ["X", "Y"]],
  ["letters that touch their numbers", (x, y) => `X${fixed(x)} Y${fixed(y)}\n`, ["X", "Y"]],
  ["a unit after each pair", (x, y) => `x: ${x} mm, load: ${y} N\n`, ["x", "load"]],
  ["labels that change order", (x, y, i) => (i % 7 < 4 ? `x:${x},y:${y}\n` : `y:${y},x:${x}\n`), ["x", "y"]],
  ["one channel a line", (x, y) => `x: ${x}\r\nload: ${y}\r\n`, ["x", "load"]],
  ["numbered sensors", (x, y) => `Sensor 1 = ${x}\nSensor 2 = ${y}\n`, ["Sensor 1", "Sensor 2"]],
  ["Teleplot", (x, y) => `>x:${x}\n>load:${y}\n`, ["x", "load"]],
  ["a multiplexer's gauges", (x, y) => `01A${padded(x)}\r02A${padded(y)}\r`, ["gauge 1", "gauge 2"]],
  ["a name after each number", (x, y) => `${x} mm left\n${y} mm right\n`, ["mm left", "mm right"]],
  ["only units to tell the lines apart", (x, y) => `${fixed(x)} mm\n${fixed(y)} kg\n`, ["mm", "kg"]],
];

describe("a port and a log file both give every reading of lines with", () => {
  test.each(ONE_CHANNEL)("%s", async (_, print, unit?, scale = 1) => {
    const text = printed(print).join("");
    const { rows, of, gaps } = listen(text);
    const column = (await parseTable(Buffer.from(text))).columns.at(-1);
    for (const values of [rows.map((row) => row.at(-1)), [...column.values]])
      expect(values).toEqual(X.map((x) => expect.closeTo(x * scale, 12)));
    expect([of("channels").at(-1).units?.at(-1), column.unit, gaps]).toEqual([unit, unit, []]);
  });

  test.each(TWO_CHANNELS)("%s", async (_, print, labels?) => {
    const text = printed(print).join("");
    const { rows, timeS, of, gaps } = listen(text);
    expect([rows, timeS, gaps, of("channels")[0].labels]).toEqual([ROWS, EVEN_S, [], labels]);
    const columns = (await parseTable(Buffer.from(text))).columns.slice(-2);
    expect(columns.map(({ values }) => [...values])).toEqual([X, Y]);
  });
});

test.each([
  ["CR", (x, y) => `${x},${y}\r`],
  ["frames with no line end", (x, y) => `<${x},${y}>`],
  ["JSON with no line end", (x, y) => `{"x":${x},"y":${y}}`],
])("lines that end in %s are read after a greeting, however they are chunked", (_, print) => {
  const text = `Ready\r\n${printed(print).join("")}`;
  for (const pieces of [[text], [...text]]) expect(decodeAll(pieces, RATE).rows).toEqual(ROWS);
});

test("a CR that a sketch passes on from its gauge ends no line", () => {
  expect(listen(printed((x, y) => `${x}\r,${y}\r\n`).join("")).rows).toEqual(ROWS);
});

test("a lone decimal comma is known by a fraction that starts with zero, or by the setting", () => {
  const values = range(0, 20).map((i) => 1 + ((i * 5) % 13) / 100);
  expect(listen(values.map((value) => `${comma(value)}\n`).join("")).rows.flat()).toEqual(values);
  expect(listen("12,5\n".repeat(9), { ...RATE, numbers: "decimal-comma" }).rows[8]).toEqual([12.5]);
});

test.each([
  ["a progress report", range(0, 20).map((i) => `Calibrating ${5 * i} %\n`)],
  ["a countdown", range(0, 40).map((i) => `Starting in ${40 - i}\n`)],
  ["a complaint", Array(100).fill("HX711 not found, error 2\n")],
  ["a dump in hexadecimal", range(0, 9).map((i) => `3F ${i}A 00\n`)],
])("%s before the rows is no channel", (_, preamble) => {
  const { rows, of } = listen([...preamble, ...printed((x, y) => `${x},${y}\n`)].join(""));
  expect([rows, of("channels").length]).toEqual([ROWS, 1]);
});

describe("lines that carry their own time", () => {
  test.each([
    ["a date", (x, i) => `${time(i)},${x}\n`],
    ["a time of day, through midnight", (x, i) => `${time(i).slice(11, 23)} ${x} mm\n`],
    ["Teleplot's milliseconds", (x, i) => `>x:${5000 + 10 * i}:${x}\n`],
  ])("need no rate with %s", (_, print) => {
    const { rows, timeS } = listen(X.map(print).join(""), {});
    expect([rows.flat(), timeS]).toEqual([X, EVEN_S.map((timeS) => expect.closeTo(timeS, 5))]);
  });

  test("keep each channel at its own times", () => {
    const { rows, timeS, gaps } = listen(
      printed((x, y, i) => `>x:${10 * i}:${x}\n>y:${10 * i + 1}:${y}\n`).join(""),
      {},
    );
    expect(rows.slice(2, 4)).toEqual([
      [X[1], NaN],
      [NaN, Y[1]],
    ]);
    expect([timeS.slice(2, 4), gaps]).toEqual([[expect.closeTo(0.01), expect.closeTo(0.011, 6)], []]);
  });

  test("need a rate where it counts whole seconds", () => {
    const { of } = listen(X.map((x, i) => `${time(i).slice(11, 19)},${x}\n`).join(""), {});
    expect(of("unusable")[0].code).toBe("no-rate");
  });
});

describe("with one channel a line", () => {
  const lines = printed((x, y) => [`x:${x}\n`, `y:${y}\n`]).flat();

  test("a slower channel has a reading in some rows, and the faster loses none", () => {
    const { rows, timeS } = listen(
      printed((x, y, i) => `${i % 10 === 5 ? `y:${y}\n` : ""}x:${x}\n`).join(""),
    );
    expect([rows, timeS]).toEqual([ROWS.map(([x, y], i) => [x, i % 10 === 5 ? y : NaN]), EVEN_S]);
  });

  test("a channel that starts late gets a column, and the rig's channels keep theirs", () => {
    const text = printed((x, y, i) => `${i >= 20 && i % 10 === 0 ? `load:${y}\n` : ""}x:${x}\n`).join("");
    const { rows, of } = listen(text, { rateHz: 10 });
    expect([rows.map(([x]) => x), rows[50]]).toEqual([X, ROWS[50]]);
    const calibrator = new Calibrator(["x", "load"].map((name) => channelSchema.parse({ name })));
    calibrator.useDeviceNames(of("channels")[0]);
    expect(calibrator.keepsChannels(of("channels")[1])).toBe(true);
  });

  test("a damaged line is a gap, and the rows after it stay paired", () => {
    const { rows, gaps } = listen(lines.with(60, "x:1#.5\n").join(""), { rateHz: 10 });
    expect([rows, gaps.length]).toEqual([ROWS.with(30, [NaN, Y[30]]), 1]);
  });

  test("channels keep their columns when the port is opened again in the middle of a row", () => {
    const { rows, of } = decodeAll([...lines.slice(0, 60), UNPLUG, ...lines.slice(61)], { rateHz: 10 });
    expect([rows.slice(31), of("channels").length]).toEqual([ROWS.slice(31), 1]);
  });

  test("a channel with no source reads the line that has its name", () => {
    const { of } = listen(lines.slice(1).join(""));
    const calibrator = new Calibrator(["x", "y"].map((name) => channelSchema.parse({ name })));
    calibrator.useDeviceNames(of("channels")[0]);
    expect(calibrator.calibrate(of("samples")[0])[1].values[0]).toBe(Y[0]);
    expect(calibrator.warnings()).toEqual([]);
  });

  test("a channel with neither a source nor a line's name is warned of", () => {
    const calibrator = new Calibrator([channelSchema.parse({ name: "force" })]);
    calibrator.useDeviceNames(listen(lines.join("")).of("channels")[0]);
    expect(calibrator.warnings()).toMatchObject([{ code: "source-by-chance" }]);
  });
});

test.each([
  [(x) => `ST,GS,${apart(x)}kg\r\n`, "OL,GS,+ 9999.99kg\r\n"],
  [(x) => `ST,${padded(x)}  g\r\n`, "OL,+9999999E+19\r\n"],
  [(x) => `S S ${x} g\r\n`, "S +\r\n"],
  [(x) => `DC ${x} V\r\n`, "DC  O.L V\r\n"],
  [(x) => `${x}\r\n`, "OL\r\n"],
  [(x) => `${x.toExponential()}\n`, "+9.90000000E+37\n"],
  [(x) => `x:${x}\n`, "x:ovf\n"],
])("an overload is a gap with its cause, and never a number (%#)", (print, overload) => {
  const { rows, gaps, warnings } = listen(X.map(print).with(55, overload).join(""));
  expect([rows.flat(), gaps]).toEqual([
    X.toSpliced(55, 1),
    [{ kind: "gap", cause: "lost", isOverload: true }],
  ]);
  expect(warnings).toEqual([{ code: "no-reading", message: expect.stringContaining("1 line") }]);
});

test.each([
  ["last", (x, y) => [x, y]],
  ["first", (x, y) => [y, x]],
])("a slower column that is %s in the row, and empty between its readings, costs no row", (_, order) => {
  for (const every of [10, 55]) {
    const rows = ROWS.map(([x, y], i) => order(x, i % every === every - 1 ? y : NaN));
    const heard = listen(rows.map((row) => `${row.join().replace("NaN", "")}\n`).join(""));
    expect([heard.rows.map(([one, other = NaN]) => [one, other]), heard.gaps]).toEqual([rows, []]);
  }
});

test("a word that changes for a while makes no second channel out of one, but a gap", () => {
  const { of, gaps } = listen(X.map((x, i) => `${i % 15 < 12 ? "in" : "out"} ${x.toFixed(3)} mm\n`).join(""));
  expect([of("channels").map(({ labels }) => labels), gaps.length]).toEqual([[["in"]], 3]);
});

test("a sensor that always reads nan costs the others nothing", () => {
  expect(listen(X.map((x) => `${x},nan\n`).join("")).rows).toEqual(X.map((x) => [x, NaN]));
});

test("in a log file, an overload or a damaged line is a missing value in its place, with a warning", async () => {
  const lines = X.map((x) => `${fixed(x)} g\n`)
    .with(20, "OL\n")
    .with(30, "12.#4 g\n");
  const { columns, warnings } = await parseTable(Buffer.from(lines.join("")));
  expect([...columns[0].values]).toEqual(X.with(20, NaN).with(30, NaN));
  expect(warnings).toMatchObject([{ code: "unreadable-cells" }, { code: "skipped-lines" }]);
});

test("a line that fails its checksum is a gap", () => {
  const lines = printed((x, y) => nmea(`${x},${y}`));
  const { rows, skipped, gaps } = listen(lines.with(20, lines[20].replace(",5", ",6")).join(""));
  expect([rows, skipped, gaps.length]).toEqual([ROWS.toSpliced(20, 1), ["bad-crc"], 1]);
});

describe("a unit that the device prints", () => {
  const calibrated = (text, channel) => {
    const { of } = listen(text.repeat(9));
    const calibrator = new Calibrator([channelSchema.parse({ name: "a", ...channel })]);
    calibrator.useDeviceNames(of("channels")[0]);
    return [calibrator.calibrate(of("samples")[0])[0].values[0], calibrator.unitConflicts().length];
  };

  test("is kept when the device changes it, and lines in a unit of something else are left out", () => {
    const { rows, warnings } = listen(`${"W: 900.0 g\n".repeat(60)}W: 1.8 kg\nW: 2.00 lb\nW: 7 pcs\n`);
    expect(rows.flat().slice(59)).toEqual([900, 1800, expect.closeTo(2 * 453.59237, 9)]);
    expect(warnings[0].message).toMatch(/in g and in pcs.*left out/);
  });

  test("is converted to the rig's, unless there is a calibration", () => {
    expect(calibrated("2.0 kg\n", { unit: "N" })).toEqual([expect.closeTo(19.6133, 9), 0]);
    expect(calibrated("0.5 in\n", { unit: "mm" })).toEqual([expect.closeTo(12.7, 9), 0]);
    expect(calibrated("2.0 mV\n", { unit: "N", calibration: { type: "linear", unitsPerCount: 50 } })).toEqual(
      [100, 0],
    );
  });

  test("is brought to the one that a calibration was made in", () => {
    const calibration = { type: "linear", unitsPerCount: 0.01, zero: 100, rawUnit: "g" };
    expect(calibrated("2.1 kg\n", { unit: "N", calibration })).toEqual([expect.closeTo(20, 9), 0]);
    expect(calibrated("2.1 pcs\n", { unit: "N", calibration })[1]).toBe(1);
  });

  test("is a conflict where it cannot be", () => {
    expect(calibrated("2.0 V\n", { unit: "N" })).toEqual([2, 1]);
    expect(calibrated("2 kg\n", { unit: "N", calibration: { type: "linear", unitsPerCount: 1 } })).toEqual([
      2, 1,
    ]);
  });

  test("may be part of the source that an older rig file has", () => {
    expect(sourceIndex(listen("x: 1 mm y: 2\n".repeat(9)).of("channels")[0], "mm y")).toBe(1);
  });
});

describe("a clock column", () => {
  test.each([
    ["signed", 32_500, (tick) => (tick << 16) >> 16],
    ["unsigned", 65_300, (tick) => tick & 0xffff],
  ])("of 16 bits, %s, wraps with no gap", (_, from, wrap) => {
    const text = X.map((x, i) => `${wrap(from + 10 * i)},${x}\n`).join("");
    const { timeS, gaps } = listen(text, { clock: { source: 1, unit: "ms" } });
    expect([timeS, gaps]).toEqual([EVEN_S, []]);
  });

  test("that falls back from 60 s to nothing is a reboot, and no 16-bit wrap", () => {
    const text = X.map((x, i) => `${i < 30 ? 60_000 + 10 * i : 10 * i},${x}\n`).join("");
    expect(listen(text, { clock: { source: 1, unit: "ms" } }).gaps).toEqual([
      { kind: "gap", cause: "reboot" },
    ]);
  });

  test("that the rig takes for a channel is pointed out, and a signal or a row count is not", () => {
    const hints = (print) => listen(printed(print).join("")).warnings.map(({ message }) => message);
    expect(hints((x, _, i) => `${x},${10 * i + (i % 2)}\n`)).toEqual([
      expect.stringMatching(/millis\(\).*source: 2, unit: ms/),
    ]);
    expect(hints((x, y, i) => `${i},${x},${y}\n`)).toEqual([]);
  });
});

describe("hexadecimal", () => {
  const counts = X.map((x) => 512 + Math.round(4 * x));
  const text = counts.map((count) => `${count.toString(16).toUpperCase()}\r\n`).join("");

  test("is refused as such on a port, and read once it is declared", () => {
    const { rows, of } = listen(text);
    expect([rows, of("unusable")[0].message]).toEqual([[], expect.stringMatching(/numbers: hexadecimal/)]);
    expect(listen(text, { ...RATE, numbers: "hexadecimal" }).rows.flat()).toEqual(counts);
  });

  test("stops the samples when its first letters come late", () => {
    const { rows, of } = listen("200\n".repeat(20) + text + "200\n".repeat(500));
    expect([rows.length < 20 + COUNT, of("unusable").length]).toEqual([true, 1]);
  });

  test("is read from a file, and after 0x", async () => {
    expect([...(await parseTable(Buffer.from(text))).columns[0].values]).toEqual(counts);
    expect(listen("0x1F,0xFFFFFF9C\n".repeat(9)).rows[0]).toEqual([31, -100]);
  });
});

const withEighthBit = (bitOf) =>
  Buffer.from(X.map((x) => `${padded(x)}\r\n`).join("")).map(
    (byte) => byte | (bitOf(byte.toString(2).replaceAll("0", "").length) << 7),
  );

test.each([
  ["7E1", withEighthBit((ones) => ones % 2), /7E1.*"\+000\d\d\.\d\d".*dataBits: 7, parity: even/],
  ["7O1", withEighthBit((ones) => 1 - (ones % 2)), /7O1.*dataBits: 7, parity: odd/],
  ["7N2", withEighthBit(() => 1), /7N2.*dataBits: 7, stopBits: 2/],
  ["noise", range(0, 600).map((i) => (i ** 3 * 2654435761) % 251), /not text.*baud rate/],
  ["frames", X.flatMap((x) => [x & 0xff, 0x80, 0xaa]), /every 3 bytes.*: AA .* binary/],
  ["a message", "Send any character to begin\r\n", /no readings: "Send any character to begin"/],
  ["no line end", X.join(" "), /no line end: "40 37.8/],
  ["overloads", "OL,GS,+9999.99kg\r\n".repeat(20), /overload.*"OL,GS/],
  ["a wrong CRC", "$S,1,1000,5*00000000\n".repeat(20), /"\$S,1,1000,5\*0+".*CRC/],
])("the cause is named, with a line, where nothing can be read of %s", (_, bytes, cause) => {
  const { rows, warnings } = listen(bytes);
  expect([rows, warnings]).toEqual([[], [{ code: "unreadable", message: expect.stringMatching(cause) }]]);
});

describe("binary frames", () => {
  const declared = (binary, timing = RATE) => ({ ...timing, binary: binarySchema.parse(binary) });
  const fields = ["x", "y"].map((name) => ({ name, type: "int16le", scale: 0.01 }));
  const bare = ([x, y]) => [
    0xfa,
    ...new Uint8Array(Int16Array.of(Math.round(100 * x), Math.round(100 * y)).buffer),
  ];
  const summed = (row) => [
    ...bare(row),
    bare(row)
      .slice(1)
      .reduce((sum, byte) => sum + byte) & 0xff,
  ];

  test.each([
    ["int8", "FE", -2],
    ["uint16be", "FF FE", 65534],
    ["int24be", "FF FF 9C", -100],
    ["int24le", "00 00 80", -(2 ** 23)],
    ["uint32le", "01 00 00 80", 2 ** 31 + 1],
    ["float32be", "C0 20 00 00", -2.5],
    ["float64le", "00 00 00 00 00 00 F8 3F", 1.5],
  ])("%s is read, after a field that is passed over", (type, hex, value) => {
    const bytes = Buffer.from(`AA5507${hex.replaceAll(" ", "")}0D`.repeat(6), "hex");
    const format = { sync: "AA 55", fields: [{ type: "uint8" }, { name: "a", type }], end: "0D" };
    expect(listen(bytes, declared(format)).rows.flat()).toEqual(Array(6).fill(value));
  });

  // The CRCs are the check values of Greg Cook's catalogue, for the bytes "123456789", which add up to 0x1DD.
  test.each(
    Object.entries({
      sum8: "DD",
      "sum8-negated": "23",
      sum16: "01DD",
      xor8: "31",
      crc8: "F4",
      "crc8-maxim": "A1",
      "crc16-modbus": "4B37",
      "crc16-arc": "BB3D",
      "crc16-ccitt-false": "29B1",
      "crc16-xmodem": "31C3",
      "crc16-kermit": "2189",
      crc32: "CBF43926",
    }),
  )("%s is checked", (type, check) => {
    const bytes = Buffer.from(`313233343536373839${check}0D`.repeat(4), "hex");
    const format = { sync: "31", fields: [{ name: "a", type: "float64le" }], end: "0D" };
    const heard = (from) => listen(bytes, declared({ ...format, checksum: { type, from, byteOrder: "be" } }));
    expect(heard("sync").rows).toHaveLength(4);
    expect(heard("fields").warnings[0].message).toMatch(/checksum.*31 32 33/);
  });

  test("a sync byte that stays in the data gives no sample until the true start shows, and then all", () => {
    // The high byte of -15.36 to -12.81 is FA.
    const rows = [...range(0, 20).map((i) => [-15 + i / 100, 1]), ...ROWS];
    const bytes = Buffer.from(rows.flatMap(bare).slice(1));
    const format = declared({ sync: "FA", fields });
    expect(listen(bytes, format).rows).toEqual(
      rows.slice(1).map((row) => row.map((value) => expect.closeTo(value, 9))),
    );
    const early = listen(bytes.subarray(0, 90), format);
    expect([early.rows, early.warnings[0].message]).toEqual([[], expect.stringMatching(/two places/)]);
  });

  test("a sync byte that never leaves the data is told by the smoother readings, also after a slip onto it", () => {
    const rows = range(0, 200).map((i) => [X[i % COUNT] / 2, -15]);
    const bytes = rows.flatMap((row) => bare(row)).toSpliced(502, 0, 7);
    const heard = listen(bytes.slice(2), declared({ sync: "FA", fields }));
    expect([heard.rows.length, heard.gaps.length]).toEqual([198, 1]);
    expect(heard.rows.filter(([x, y]) => Math.abs(x) > 20 || y !== -15)).toEqual([]);
  });

  test("a frame that fails its checksum is one missing sample, and the rest keep their times", () => {
    const bytes = ROWS.flatMap(summed);
    const { rows, timeS, gaps, skipped } = listen(
      bytes.with(122, bytes[122] ^ 4),
      declared({ sync: "FA", fields, checksum: "sum8" }),
    );
    expect([rows, timeS, skipped]).toEqual([ROWS.toSpliced(20, 1), EVEN_S.toSpliced(20, 1), ["bad-crc"]]);
    expect(gaps).toMatchObject([{ missingSamples: 1, orMore: false }]);
  });

  test("with no checksum, a lost byte costs its frame and gives no wrong sample, however the bytes are chunked", () => {
    const random = new Random(5);
    for (const place of range(101, 105)) {
      const bytes = Buffer.from(ROWS.flatMap(bare).toSpliced(place, 1));
      const cut = random.below(bytes.length);
      const { rows, gaps } = decodeAll(
        [bytes.subarray(0, cut), ...[...bytes.subarray(cut)].map((byte) => [byte])],
        declared({ sync: "FA", fields }),
      );
      expect([rows, gaps]).toMatchObject([ROWS.toSpliced(20, 1), [{ missingSamples: 1, orMore: true }]]);
    }
  });

  test("a lost byte that the next frame's sync byte would make up for in the checksum gives no sample", () => {
    const bytes = ROWS.map(summed).with(20, [0xfa, 0x64, 0x00, 0x96, 0x00]).flat();
    const { rows } = listen(bytes, declared({ sync: "FA", fields, checksum: "sum8" }));
    expect(rows).toEqual(ROWS.toSpliced(20, 1));
  });

  test("a field is the clock, through its wrap", () => {
    const bytes = X.flatMap((x, i) => [...bare([x, 0]).slice(0, 3), (10 * i) & 0xff]);
    const format = {
      sync: "FA",
      fields: [
        { ...fields[0], unit: "mm" },
        { name: "t", type: "uint8" },
      ],
    };
    const { rows, timeS, of } = listen(bytes, declared(format, { clock: { source: "t", unit: "ms" } }));
    expect([rows.flat(), timeS, of("channels")]).toMatchObject([
      X,
      EVEN_S,
      [{ names: ["x"], units: ["mm"] }],
    ]);
  });
});
