import { checkValueCount } from "../table/limits.ts";
import { TextList } from "./text-list.ts";

/** A date keeps its fractions of a millisecond, which a Date would drop. */
export type CellValue = number | { unixMs: number } | string;

/** A cell's kind. The mark that begins a row is stored as a cell is, with the row's number for its value. */
const [ROW, NUMBER, DATE, SHARED_TEXT, OWN_TEXT] = [0, 1, 2, 3, 4];
const BLOCK_LENGTH = 8192;

interface Block {
  kinds: Uint8Array;
  columns: Uint16Array;
  values: Float64Array;
  length: number;
}

/** The cells of a sheet that hold something, at 11 bytes each wherever they lie. Rows count from 1, columns from 0. */
export class Cells {
  /** How many lie in each column that has any. */
  readonly countByColumn = new Map<number, number>();
  count = 0;
  /** Those that are numbers or dates, or text that starts as one. */
  numberCount = 0;
  /** Of rows that hold something. */
  rowCount = 0;
  readonly #blocks: Block[] = [];
  readonly #sharedTexts: TextList;
  readonly #ownTexts = new TextList();
  #row = 0;

  constructor(sharedTexts: TextList) {
    this.#sharedTexts = sharedTexts;
  }

  /** `sharedIndex` spares a copy of a text that the workbook holds already. */
  add(row: number, column: number, value: CellValue, sharedIndex?: number): void {
    if (row !== this.#row) {
      this.#push(ROW, 0, (this.#row = row));
      this.rowCount++;
    }
    if (typeof value === "number") this.#push(NUMBER, column, value);
    else if (typeof value === "object") this.#push(DATE, column, value.unixMs);
    else if (sharedIndex === undefined) this.#push(OWN_TEXT, column, this.#ownTexts.add(value));
    else this.#push(SHARED_TEXT, column, sharedIndex);
    if (typeof value !== "string" || /^-?\d/.test(value)) this.numberCount++;
    this.countByColumn.set(column, (this.countByColumn.get(column) ?? 0) + 1);
    checkValueCount(++this.count);
  }

  forEach(visit: (value: CellValue, row: number, column: number) => void): void {
    let row = 0;
    for (const { kinds, columns, values, length } of this.#blocks) {
      for (let i = 0; i < length; i++) {
        if (kinds[i] === ROW) row = values[i];
        else visit(this.#valueOf(kinds[i], values[i]), row, columns[i]);
      }
    }
  }

  #valueOf(kind: number, stored: number): CellValue {
    if (kind === NUMBER) return stored;
    if (kind === DATE) return { unixMs: stored };
    return (kind === SHARED_TEXT ? this.#sharedTexts : this.#ownTexts).at(stored);
  }

  #push(kind: number, column: number, value: number): void {
    let block = this.#blocks.at(-1);
    if (!block || block.length === BLOCK_LENGTH) {
      block = {
        kinds: new Uint8Array(BLOCK_LENGTH),
        columns: new Uint16Array(BLOCK_LENGTH),
        values: new Float64Array(BLOCK_LENGTH),
        length: 0,
      };
      this.#blocks.push(block);
    }
    block.kinds[block.length] = kind;
    block.columns[block.length] = column;
    block.values[block.length++] = value;
  }
}
