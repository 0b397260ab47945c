import { strToU8, zipSync } from "fflate";
import { expect, test } from "vitest";
import { parseTable } from "../../src/formats/read-table.ts";
import { cellAddress } from "../../src/formats/workbook/read-sheet.ts";
import { expectSwings, read, ROWS, STEP_S, SWINGS } from "./support.ts";

/** A workbook of one sheet, from the XML of its rows. `parts` are added, or replace its own. */
function workbook(rows, parts = {}, level = 1) {
  const all = {
    "workbook.xml": '<workbook><sheets><sheet name="R&amp;D" r:id="a"/></sheets></workbook>',
    "_rels/workbook.xml.rels":
      '<Relationships><Relationship Id="a" Target="/xl/worksheets/Sheet1.xml"/></Relationships>',
    "worksheets/sheet1.xml": `<worksheet><dimension ref="A1:XFD1048576"/><sheetData>${rows}</sheetData></worksheet>`,
    ...parts,
  };
  const files = Object.entries(all).map(([name, xml]) => [`xl/${name}`, xml.byteLength ? xml : strToU8(xml)]);
  return Buffer.from(zipSync(Object.fromEntries(files), { level }));
}

const number = (address, value, more = "") => `<c r="${address}"${more}><v>${value}</v></c>`;
const text = (address, value) => `<c r="${address}" t="inlineStr"><is><t>${value}</t></is></c>`;
const row = (at, cells) => `<row r="${at}">${cells}</row>`;
const eachRow = (cellsOf, first = 2) =>
  SWINGS.map((value, i) => row(i + first, cellsOf(i + first, i * STEP_S, value))).join("");
const plain = (at, timeS, value) => number(`A${at}`, timeS) + number(`B${at}`, value);
const HEADER = row(1, text("A1", "time (s)") + text("B1", "y (mm)"));

test.each([
  ["in the sheet's last corner", HEADER + eachRow(plain) + row(1048576, number("XFD1048576", 1))],
  ["that is a note far below", HEADER + eachRow(plain) + row(900000, text("A900000", "checked"))],
  [
    "beside a row",
    HEADER + eachRow((at, ...rest) => plain(at, ...rest) + (at === 50 ? number("C50", 7) : "")),
  ],
  [
    "that is only formatted, at the end of every row",
    HEADER + eachRow((at, ...rest) => `${plain(at, ...rest)}<c r="XFD${at}" s="1"/>`),
  ],
])("a stray cell %s changes no sample", async (_, rows) => {
  const file = await read(workbook(rows));
  expectSwings(file);
  expect(file.channels).toMatchObject([{ name: "y", unit: "mm" }]);
});

test("a stray number far below adds no sample where a rate gives the times", async () => {
  const rows = eachRow((at, _, value) => number(`A${at}`, value)) + row(99999, number("XFD99999", 1));
  expectSwings(await read(workbook(rows), { rateHz: 1 / STEP_S }));
});

test("columns and rows far apart keep the sheet's numbers", async () => {
  const cells = (at, timeS, value) =>
    number(`A${at}`, timeS) + (at === 500_100 ? text(`XFD${at}`, "lost") : number(`XFD${at}`, value));
  const { columns, warnings } = await parseTable(workbook(eachRow(cells, 500_000)));
  expect(columns.map(({ name, values }) => [name, values.length])).toEqual([
    ["column 1", ROWS],
    ["column 16384", ROWS],
  ]);
  expect(warnings[0].message).toMatch(/"lost" on line 500100/);
});

test("cells strewn over thousands of columns are left out, and that is said", async () => {
  const strewn = Array.from({ length: 3000 }, (_, i) =>
    row(1000 + i, text(cellAddress(1000 + i, 5 + i), "x")),
  );
  const file = await read(workbook(HEADER + eachRow(plain) + strewn.join("")));
  expectSwings(file);
  expect(file.warnings[0].message).toMatch(
    /^Left out \d+ cells in columns that are nearly empty, first [A-Z]+1\d+\.$/,
  );
});

test("prefixes, cells with no address, formulas, rich text and UTF-16 are read", async () => {
  const rows = SWINGS.map(
    (value, i) =>
      `<x:row>\n <x:c><x:f>A1+1</x:f><x:v>${i * STEP_S}</x:v></x:c><x:c t="e"><x:v>#N/A</x:v></x:c>` +
      `<x:c t="str"><x:v><![CDATA[${value}]]></x:v></x:c></x:row>`,
  );
  const header = '<x:row><x:c t="s"><x:v>0</x:v></x:c><x:c/><x:c t="s"><x:v>1</x:v></x:c></x:row>';
  const texts =
    "\ufeff<sst><si><t>time (s)</t></si><si><r><t>変位</t></r><r><t>_x000D_\n(µm)</t></r><rPh><t>ヘンイ</t></rPh></si></sst>";
  const file = await read(
    workbook(header + rows.join(""), { "sharedStrings.xml": Buffer.from(texts, "utf16le") }),
  );
  expectSwings(file);
  expect(file.channels).toMatchObject([{ name: "変位", unit: "µm" }]);
  expect(file.assumptions[0]).toBe('Read the sheet "R&D".');
});

test.each([
  [47, "", true],
  [164, "[h]:mm:ss.000", true],
  [164, "[$-409]dd/mm/yyyy\\ hh:mm:ss,00;@", true],
  [164, "0.00 &quot;days&quot;", false],
  [164, "[Red]General\\ \\s", false],
  [11, "", false],
])("the number format %i %s shows a time: %s", async (id, code, isTime) => {
  const own = code && `<numFmts><numFmt numFmtId="${id}" formatCode="${code}"/></numFmts>`;
  const styles = `<styleSheet>${own}<cellStyleXfs><xf numFmtId="14"/></cellStyleXfs><cellXfs><xf numFmtId="0"/><xf numFmtId="${id}"/></cellXfs></styleSheet>`;
  const cells = (at, timeS, value) =>
    number(`A${at}`, isTime ? 45000 + timeS / 86400 : timeS, ' s="1"') + number(`B${at}`, value, ' s="0"');
  expectSwings(await read(workbook(HEADER + eachRow(cells), { "styles.xml": styles })));
});

test.each([
  ["a torn sheet", { "worksheets/sheet1.xml": `<worksheet><sheetData>${HEADER}<row>` }, /unclosed tag/],
  ["endless nesting", { "worksheets/sheet1.xml": "<a>".repeat(1000) }, /nested too deeply/],
  ["a text that is missing", row(1, number("B1", 3, ' t="s"')), /text of cell B1 is missing/],
  ["a cell past the last column", row(1, number("ZZZZ1", 3)), /outside the sheet/],
  ["rows out of order", eachRow(plain) + HEADER, /row 1 comes after row 201/],
  ["no cells", "", /no rows of numbers/],
])("a workbook with %s is refused", async (_, fault, message) => {
  await expect(read(typeof fault === "string" ? workbook(fault) : workbook("", fault))).rejects.toThrow(
    message,
  );
});

test("a long sheet that is stored without compression is read, and one endless text is not", async () => {
  const padded = (at, ...rest) => plain(at, ...rest) + " ".repeat(15_000);
  expectSwings(await read(workbook(HEADER + eachRow(padded), {}, 0)));
  await expect(read(workbook(row(1, text("A1", "x".repeat(3e6))), {}, 0))).rejects.toThrow(/too long/);
});

test("a changed digit fails the checksum, and a part is refused by the size that it declares", async () => {
  const bytes = workbook(HEADER + eachRow(plain), {}, 0);
  bytes.write("9", bytes.indexOf("<v>8</v>") + 3);
  await expect(read(bytes)).rejects.toThrow(/fails its checksum/);

  const packed = workbook(HEADER + eachRow(plain));
  const sizeInDirectory = packed.lastIndexOf("PK\x01\x02") + 24;
  packed.writeUInt32LE(2e9, sizeInDirectory);
  await expect(read(packed)).rejects.toThrow(/more than 1000 MB/);
  packed.writeUInt32LE(100, sizeInDirectory);
  await expect(read(packed)).rejects.toThrow(/cannot be opened/);
});
