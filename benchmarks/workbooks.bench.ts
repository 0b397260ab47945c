// The peak memory of a whole `rigscope analyze` process on workbooks that are long, or wide and nearly empty.
import { spawnSync } from "node:child_process";
import { appendFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { strToU8, Zip, ZipDeflate } from "fflate";
import { Random } from "../simulators/parts/random.ts";
import type { Decay } from "../src/analysis/decay/types.ts";
import { inScratchFolder, MEASURED_CLI, peakMegabytes, printRows, type Row } from "./support.ts";

const RATE_HZ = 2000;
const RADIANS_PER_S = 2 * Math.PI * 20;
const TARGET_MB = 300;
const PIECE_ROWS = 1000;

interface Case {
  name: string;
  rows: number;
  /** The numbers are kept as text, in the table that a workbook's sheets share. */
  asText?: boolean;
  lastRow?: string;
}

const CASES: Case[] = [
  { name: "a million rows", rows: 1e6 },
  { name: "a million rows of numbers as text", rows: 1e6, asText: true },
  {
    name: "2000 rows and a cell at XFD1048576",
    rows: 2000,
    lastRow: '<row r="1048576"><c r="XFD1048576"><v>1</v></c></row>',
  },
];

/** The decay falls to e⁻⁴ over the whole sheet. */
const decayPerS = ({ rows }: Case) => (4 * RATE_HZ) / rows;

/** The XML of every row, in pieces. The signal has all 17 digits, as a spreadsheet's formula leaves it. */
function* inPieces(each: Case, xmlOf: (values: number[], row: number) => string): Generator<string> {
  const random = new Random(1);
  for (let start = 0; start < each.rows; start += PIECE_ROWS) {
    yield Array.from({ length: PIECE_ROWS }, (_, i) => {
      const timeS = (start + i) / RATE_HZ;
      const swing = 10 * Math.exp(-decayPerS(each) * timeS) * Math.cos(RADIANS_PER_S * timeS);
      return xmlOf([timeS, swing + 0.02 * random.normal()], start + i);
    }).join("");
  }
}

function* sheetXml(each: Case): Generator<string> {
  yield "<worksheet><sheetData>";
  yield* inPieces(each, (values, row) => {
    const cells = values.map((value, column) => {
      const rest = each.asText ? ` t="s"><v>${2 * row + column}` : `><v>${value}`;
      return `<c r="${"AB"[column]}${row + 1}"${rest}</v></c>`;
    });
    return `<row r="${row + 1}">${cells.join("")}</row>`;
  });
  yield `${each.lastRow ?? ""}</sheetData></worksheet>`;
}

function* textsXml(each: Case): Generator<string> {
  yield "<sst>";
  if (each.asText) yield* inPieces(each, (values) => values.map((x) => `<si><t>${x}</t></si>`).join(""));
  yield "</sst>";
}

/** In pieces, since on Linux a child's peak memory starts from its parent's. */
function writeWorkbook(path: string, each: Case): void {
  const parts = {
    "workbook.xml": ['<workbook><sheets><sheet name="Data" r:id="a"/></sheets></workbook>'],
    "_rels/workbook.xml.rels": ['<Relationships><Relationship Id="a" Target="sheet.xml"/></Relationships>'],
    "sheet.xml": sheetXml(each),
    "sharedStrings.xml": textsXml(each),
  };
  const zip = new Zip((_error, bytes) => appendFileSync(path, bytes));
  for (const [name, pieces] of Object.entries(parts)) {
    const part = new ZipDeflate(`xl/${name}`, { level: 1 });
    zip.add(part);
    for (const piece of pieces) part.push(strToU8(piece));
    part.push(new Uint8Array(), true);
  }
  zip.end();
}

function measure(path: string, each: Case): Row {
  writeWorkbook(path, each);
  const start = performance.now();
  const command = [...MEASURED_CLI, "analyze", path, "--time", "1", "--json"];
  const { stdout, stderr } = spawnSync(process.execPath, command, { encoding: "utf8", maxBuffer: 1e9 });
  const seconds = (performance.now() - start) / 1000;
  const found = stdout ? (JSON.parse(stdout) as { decays: Decay[] }).decays[0].dampingRatio.value : NaN;
  const truth = decayPerS(each) / Math.hypot(decayPerS(each), RADIANS_PER_S);
  if (!(Math.abs(found / truth - 1) < 0.01)) throw new Error(`ζ is ${found}, not ${truth}. ${stderr}`);
  const megabytes = peakMegabytes(stderr);
  return {
    case: `${each.name}, ${(statSync(path).size / 1e6).toFixed(2)} MB`,
    rigscope: `${megabytes.toFixed(0)} MB, ${seconds.toFixed(1)} s`,
    target: `under ${TARGET_MB} MB`,
    met: megabytes < TARGET_MB,
  };
}

await inScratchFolder((folder) =>
  printRows(CASES.map((each, i) => measure(join(folder, `${i}.xlsx`), each))),
);
