import { checkValueCount } from "../table/limits.ts";

/** Columns that grow a row at a time. A writer fills index `rows` of each, then calls `keepRow`. */
export class ColumnStore {
  columns: Float64Array[];
  rows = 0;

  constructor(width: number, expectedRows: number) {
    checkValueCount(width * expectedRows);
    this.columns = Array.from({ length: width }, () => new Float64Array(Math.ceil(1.1 * expectedRows) + 16));
  }

  keepRow(): void {
    if (++this.rows < this.columns[0].length) return;
    checkValueCount(this.columns.length * this.rows);
    this.columns = this.columns.map((column) => {
      const larger = new Float64Array(2 * column.length);
      larger.set(column);
      return larger;
    });
  }

  values(column: number): Float64Array {
    return this.columns[column].subarray(0, this.rows);
  }
}
