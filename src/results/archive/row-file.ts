import { open, type FileHandle } from "node:fs/promises";

const BYTES_EACH = Float64Array.BYTES_PER_ELEMENT;

/** A file of rows of numbers, each a time and then one value a channel, in order of time. */
export class RowFile {
  readonly rows: number;
  readonly #file: FileHandle;
  readonly #width: number;

  /** Opens the file for as long as `use` runs. `width` counts the time. */
  static async with<Value>(
    path: string,
    width: number,
    use: (file: RowFile) => Promise<Value>,
  ): Promise<Value> {
    const file = await open(path, "r");
    try {
      return await use(new RowFile(file, width, (await file.stat()).size));
    } finally {
      await file.close();
    }
  }

  private constructor(file: FileHandle, width: number, bytes: number) {
    this.#file = file;
    this.#width = width;
    this.rows = Math.floor(bytes / (width * BYTES_EACH));
  }

  /** The first row whose time is at least `atS`; the number of rows if there is none. */
  async rowAt(atS: number): Promise<number> {
    let low = 0;
    let high = this.rows;
    while (low < high) {
      const middle = Math.floor((low + high) / 2);
      const [timeS] = await this.read(middle, middle + 1);
      if (timeS < atS) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  /** The rows from `start` up to but not including `end`, one after another. */
  async read(start: number, end: number): Promise<Float64Array> {
    const rows = new Float64Array(Math.max(0, end - start) * this.#width);
    await this.#file.read(rows, 0, rows.byteLength, start * this.#width * BYTES_EACH);
    return rows;
  }
}

/**
 * Thins rows for drawing: each bucket of them becomes two, which hold each channel's least and greatest value in the
 * order in which they came. So a spike of one sample survives any number of thinnings.
 */
export function thinRows(rows: Float64Array, width: number, bucketRows: number): Float64Array {
  const count = rows.length / width;
  const thinned = new Float64Array(2 * Math.ceil(count / bucketRows) * width);
  for (let start = 0, out = 0; start < count; start += bucketRows, out += 2 * width) {
    const end = Math.min(count, start + bucketRows);
    thinned[out] = rows[start * width];
    thinned[out + width] = rows[(end < count ? (start + end) >> 1 : end - 1) * width];
    for (let column = 1; column < width; column++) {
      let least = start * width + column;
      let greatest = least;
      for (let at = least + width; at < end * width; at += width) {
        if (rows[at] < rows[least] || Number.isNaN(rows[least])) least = at;
        if (rows[at] > rows[greatest] || Number.isNaN(rows[greatest])) greatest = at;
      }
      thinned[out + column] = rows[Math.min(least, greatest)];
      thinned[out + width + column] = rows[Math.max(least, greatest)];
    }
  }
  return thinned;
}

export function columnOf(rows: Float64Array, width: number, column: number): Float64Array {
  const values = new Float64Array(rows.length / width);
  for (let row = 0; row < values.length; row++) values[row] = rows[row * width + column];
  return values;
}
