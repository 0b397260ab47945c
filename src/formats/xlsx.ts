import { unzipSync } from "fflate";
import readWorkbook from "read-excel-file/node";
import { phrase, setting } from "../core/phrase.ts";
import { messageOf, RigError } from "../core/rig-error.ts";
import { checkSize, MAX_WORKBOOK_BYTES } from "./table/limits.ts";
import type { ReadOptions, Table } from "./table/table.ts";
import { readDelimited } from "./text/read-delimited.ts";
import { TextFile } from "./text/text-file.ts";
import { transposed } from "./text/transpose.ts";

interface Sheet {
  sheet: string;
  data: unknown[][];
}

/** Lists the archive without unpacking it. */
function checkArchive(bytes: Buffer): void {
  const names: string[] = [];
  let unpackedBytes = 0;
  unzipSync(bytes, {
    filter: ({ name, originalSize }) => {
      names.push(name);
      unpackedBytes += originalSize;
      return false;
    },
  });
  if (!names.includes("xl/workbook.xml")) {
    throw new RigError(
      "unsupported-format",
      "It is an archive, but no .xlsx workbook. Unpack it, or save it as CSV.",
    );
  }
  checkSize(unpackedBytes, MAX_WORKBOOK_BYTES);
}

async function readSheets(bytes: Buffer): Promise<Sheet[]> {
  try {
    checkArchive(bytes);
    return await readWorkbook(bytes);
  } catch (error) {
    if (error instanceof RigError) throw error;
    throw new RigError("damaged-file", `The workbook cannot be opened (${messageOf(error)}). Save it again.`);
  }
}

function cellText(cell: unknown): string {
  if (cell instanceof Date) return Number.isNaN(cell.getTime()) ? "" : cell.toISOString();
  // In this form a number cannot be taken for one with thousands points.
  if (typeof cell === "number") return Number.isInteger(cell) ? String(cell) : cell.toExponential();
  return typeof cell === "string" ? `"${cell.replace(/\s+/g, " ").replaceAll('"', '""')}"` : "";
}

const numberCount = ({ data }: Sheet) =>
  data.reduce((count, row) => count + row.filter((cell) => /^"?-?\d/.test(cellText(cell))).length, 0);

function chooseSheet(sheets: Sheet[], wanted: string | undefined): Sheet {
  const counts = wanted === undefined ? sheets.map(numberCount) : [];
  const chosen =
    wanted === undefined
      ? sheets[counts.indexOf(Math.max(...counts))]
      : (sheets.find(({ sheet }) => sheet.toLowerCase() === wanted.toLowerCase()) ??
        sheets[Number(wanted) - 1]);
  if (chosen) return chosen;
  const names = sheets.map(({ sheet }) => `"${sheet}"`).join(", ");
  throw new RigError(
    "no-such-sheet",
    phrase`It has no sheet "${wanted ?? 1}". Give ${setting("sheet")} one of ${names}.`,
  );
}

/** Where the comma is the decimal mark, a spreadsheet leaves "0.512" as text but turns "1.024" into 1024. */
function refuseLostPoints({ data }: Sheet): void {
  const width = data.at(data.length >> 1)?.length ?? 0;
  for (let column = 0; column < width; column++) {
    const cells = data.map((row) => row[column]);
    const texts = cells.filter((cell) => typeof cell === "string" && /^-?0[.,]\d{3,}$/.test(cell));
    const numbers = cells.filter((cell) => typeof cell === "number" && cell !== 0);
    const lostPoint = (cell: unknown) => Number.isInteger(cell) && Math.abs(Number(cell)) >= 1000;
    if (texts.length < 3 || numbers.length < 3 || !numbers.every(lostPoint)) continue;
    throw new RigError(
      "damaged-file",
      `Column ${column + 1} holds both "${String(texts[0])}" and ${String(numbers[0])}: the spreadsheet took decimal marks for thousands. Analyse the text file that it was made from.`,
    );
  }
}

/** A sheet is laid out as freely as a text file, so it is read as one. By default, the one with most numbers. */
export async function readXlsx(bytes: Buffer, options: ReadOptions): Promise<Table> {
  const sheets = await readSheets(bytes);
  const chosen = chooseSheet(sheets, options.sheet);
  refuseLostPoints(chosen);
  const { sheet, data } = chosen;
  const file = new TextFile(Buffer.from(data.map((row) => row.map(cellText).join("\t")).join("\n")));
  const table = readDelimited(transposed(file) ?? file, { ...options, separator: "tab" });
  const choice =
    sheets.length > 1 && !options.sheet
      ? phrase`, which has the most numbers; ${setting("sheet")} picks another`
      : "";
  return { ...table, assumptions: [phrase`Read the sheet "${sheet}"${choice}.`] };
}
