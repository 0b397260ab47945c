import type { Attributes, XmlListener } from "./archive.ts";
import { Cells, type CellValue } from "./cells.ts";
import { plainText, RichText, type Workbook } from "./workbook.ts";

/** A sheet ends at column XFD. */
const MAX_COLUMNS = 16_384;
const LETTERS = 26;
const A = "A".charCodeAt(0);
const MS_PER_DAY = 86_400_000;
/** How far a count of days that is written to 15 digits may lie from the time that it stands for. */
const DATE_ERROR_MS = 0.005;

/** The column of "AB12", from 0. */
function columnOf(address: string): number {
  let number = 0;
  for (let i = 0; address.charCodeAt(i) >= A; i++) number = number * LETTERS + address.charCodeAt(i) - A + 1;
  return number - 1;
}

function columnLetters(column: number): string {
  const before = column < LETTERS ? "" : columnLetters(Math.floor(column / LETTERS) - 1);
  return before + String.fromCharCode(A + (column % LETTERS));
}

export const cellAddress = (row: number, column: number) => `${columnLetters(column)}${row}`;

/** A row or a cell that does not give its place follows the one before. */
class SheetListener implements XmlListener {
  readonly cells: Cells;
  readonly #workbook: Workbook;
  readonly #inlineText = new RichText();
  #row = 0;
  #column = -1;
  #cell?: Attributes;
  #written = "";

  constructor(workbook: Workbook) {
    this.#workbook = workbook;
    this.cells = new Cells(workbook.sharedTexts);
  }

  open(name: string, attributes: Attributes): void {
    if (name === "c") {
      this.#column = attributes.r ? columnOf(attributes.r) : this.#column + 1;
      this.#cell = attributes;
      this.#written = "";
    } else if (name === "row") {
      const row = attributes.r ? Number(attributes.r) : this.#row + 1;
      if (!(row >= this.#row)) throw new Error(`its row ${attributes.r} comes after row ${this.#row}`);
      this.#row = row;
      this.#column = -1;
    } else this.#inlineText.open(name);
  }

  close(name: string, text: string): void {
    if (!this.#cell) return;
    if (name === "v") this.#written = text;
    else if (name === "c") {
      this.#keep(this.#cell);
      this.#cell = undefined;
    } else this.#inlineText.close(name, text);
  }

  #keep({ t: type = "n", s: style }: Attributes): void {
    const value = this.#valueOf(type, style);
    if (value === "") return;
    if (this.#column < 0 || this.#column >= MAX_COLUMNS)
      throw new Error(`a cell of row ${this.#row} lies outside the sheet`);
    this.cells.add(this.#row, this.#column, value, type === "s" ? Number(this.#written) : undefined);
  }

  /** A truth value or an error, such as #DIV/0!, is taken as an empty cell. */
  #valueOf(type: string, style = "0"): CellValue {
    if (type === "inlineStr") return this.#inlineText.take() || plainText(this.#written);
    if (type === "b" || type === "e" || this.#written.trim() === "") return "";
    if (type === "s") return this.#sharedText(Number(this.#written));
    const number = type === "n" ? Number(this.#written) : NaN;
    if (!Number.isFinite(number)) return plainText(this.#written);
    const { isDateStyle, unixEpochDays } = this.#workbook;
    if (!isDateStyle[Number(style)]) return number;
    const unixMs = (number - unixEpochDays) * MS_PER_DAY;
    if (Number.isNaN(new Date(unixMs).getTime())) return "";
    return { unixMs: Math.abs(unixMs - Math.round(unixMs)) < DATE_ERROR_MS ? Math.round(unixMs) : unixMs };
  }

  #sharedText(index: number): string {
    const { sharedTexts } = this.#workbook;
    if (Number.isInteger(index) && index >= 0 && index < sharedTexts.length) return sharedTexts.at(index);
    throw new Error(`the text of cell ${cellAddress(this.#row, this.#column)} is missing`);
  }
}

export async function readSheet(workbook: Workbook, part: string): Promise<Cells> {
  const listener = new SheetListener(workbook);
  await workbook.archive.read(part, listener);
  return listener.cells;
}
