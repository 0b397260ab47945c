import { phrase, setting } from "../core/phrase.ts";
import { messageOf, RigError } from "../core/rig-error.ts";
import { noRows, unnamed, type Column, type ReadOptions, type Table } from "./table/table.ts";
import { readDelimited } from "./text/read-delimited.ts";
import { transposed } from "./text/transpose.ts";
import type { Cells } from "./workbook/cells.ts";
import { readSheet } from "./workbook/read-sheet.ts";
import { SheetText } from "./workbook/sheet-text.ts";
import { openWorkbook, type Workbook } from "./workbook/workbook.ts";

function sheetNamed({ sheets }: Workbook, wanted: string): Workbook["sheets"][number] {
  const sheet =
    sheets.find(({ name }) => name.toLowerCase() === wanted.toLowerCase()) ?? sheets[Number(wanted) - 1];
  if (sheet) return sheet;
  const names = sheets.map(({ name }) => `"${name}"`).join(", ");
  throw new RigError(
    "no-such-sheet",
    phrase`It has no sheet "${wanted}". Give ${setting("sheet")} one of ${names}.`,
  );
}

/** Sheets of like size hold one specimen each, and a few rows more must not decide which is read. */
const LATER_SHEET_FACTOR = 2;

/** Only the best sheet so far is held while the next is read. */
async function chooseSheet(bytes: Buffer, wanted: string | undefined) {
  try {
    const workbook = await openWorkbook(bytes);
    const [first, ...others] = wanted === undefined ? workbook.sheets : [sheetNamed(workbook, wanted)];
    let best = { name: first.name, cells: await readSheet(workbook, first.part) };
    for (const { name, part } of others) {
      const cells = await readSheet(workbook, part);
      if (cells.numberCount > LATER_SHEET_FACTOR * best.cells.numberCount) best = { name, cells };
    }
    return { ...best, sheetCount: 1 + others.length };
  } catch (error) {
    if (error instanceof RigError) throw error;
    const [cause] = messageOf(error).split(/\.(?: |$)/);
    throw new RigError("damaged-file", `The workbook cannot be opened (${cause}). Save it again.`);
  }
}

/** Where the comma is the decimal mark, a spreadsheet leaves "0.512" as text but turns "1.024" into 1024. */
function refuseLostPoints(cells: Cells): void {
  const columns: { texts: string[]; numbers: number[]; hasSoundNumber?: boolean }[] = [];
  const enough = 3;
  cells.forEach((value, _row, column) => {
    const found = (columns[column] ??= { texts: [], numbers: [] });
    if (typeof value === "string") {
      if (found.texts.length < enough && /^-?0[.,]\d{3,}$/.test(value)) found.texts.push(value);
    } else if (typeof value === "number" && value !== 0) {
      if (!Number.isInteger(value) || Math.abs(value) < 1000) found.hasSoundNumber = true;
      else if (found.numbers.length < enough) found.numbers.push(value);
    }
  });
  columns.forEach(({ texts, numbers, hasSoundNumber }, column) => {
    if (hasSoundNumber || texts.length < enough || numbers.length < enough) return;
    throw new RigError(
      "damaged-file",
      `Column ${column + 1} holds both "${texts[0]}" and ${numbers[0]}: the spreadsheet took decimal marks for thousands. Analyse the text file that it was made from.`,
    );
  });
}

/** A function of its own, so that the cells are let go before the text is read. */
async function sheetText(bytes: Buffer, wanted: string | undefined) {
  const { cells, ...sheet } = await chooseSheet(bytes, wanted);
  if (cells.count === 0) throw noRows();
  refuseLostPoints(cells);
  return { ...sheet, text: new SheetText(cells) };
}

function numberedAsInSheet(column: Column, { columnNumbers }: SheetText): Column {
  // Sensors that take turns are given columns of their own, which may be more than the sheet has.
  const last = Math.min(column.number, columnNumbers.length);
  const number = columnNumbers[last - 1] + column.number - last;
  return { ...column, number, name: column.name === unnamed(column.number) ? unnamed(number) : column.name };
}

/** A sheet is laid out as freely as a text file, so it is read as one. By default, the first that has much data. */
export async function readXlsx(bytes: Buffer, options: ReadOptions): Promise<Table> {
  const { name, text, sheetCount } = await sheetText(bytes, options.sheet);
  const turned = transposed(text);
  const table = readDelimited(turned ?? text, { ...options, separator: "tab" });
  const choice =
    sheetCount > 1 ? phrase`, one of ${String(sheetCount)}; ${setting("sheet")} picks another` : "";
  return {
    ...table,
    columns: turned ? table.columns : table.columns.map((column) => numberedAsInSheet(column, text)),
    assumptions: [phrase`Read the sheet "${name}"${choice}.`],
    warnings: [...text.warnings, ...table.warnings],
  };
}
