/** A symmetric positive-definite matrix that is zero beyond `width` diagonals above the main one. */
export class BandedMatrix {
  readonly #size: number;
  readonly #width: number;
  /** Entry (row, row + offset) is at row·(width + 1) + offset. */
  readonly #entries: Float64Array;

  constructor(size: number, width: number) {
    this.#size = size;
    this.#width = width;
    this.#entries = new Float64Array((size + width) * (width + 1));
  }

  /** `column` is `row` or up to `width` more. */
  add(row: number, column: number, value: number): void {
    this.#entries[row * this.#width + column] += value;
  }

  at(row: number, column: number): number {
    return this.#entries[Math.min(row, column) * this.#width + Math.max(row, column)];
  }

  /** Replaces the matrix by its factors L·D·Lᵀ, which `solve` and `inverse` need. False if it is singular. */
  factorise(): boolean {
    const [entries, width] = [this.#entries, this.#width];
    for (let row = 0; row < this.#size; row++) {
      const diagonal = row * (width + 1);
      if (!(entries[diagonal] > 0)) return false;
      for (let near = 1; near <= width; near++) {
        const factor = entries[diagonal + near] / entries[diagonal];
        for (let far = near; far <= width; far++) {
          entries[diagonal + near * width + far] -= factor * entries[diagonal + far];
        }
        entries[diagonal + near] = factor;
      }
    }
    return true;
  }

  solve(rightSide: Float64Array): Float64Array {
    const [entries, width, size] = [this.#entries, this.#width, this.#size];
    const solution = new Float64Array(size + width);
    solution.set(rightSide);
    for (let row = 0; row < size; row++) {
      const diagonal = row * (width + 1);
      for (let near = 1; near <= width; near++)
        solution[row + near] -= entries[diagonal + near] * solution[row];
    }
    for (let row = size - 1; row >= 0; row--) {
      const diagonal = row * (width + 1);
      solution[row] /= entries[diagonal];
      for (let near = 1; near <= width; near++)
        solution[row] -= entries[diagonal + near] * solution[row + near];
    }
    return solution.subarray(0, size);
  }

  /** The entries of the inverse that lie inside the band, by the recurrence of Takahashi, Fagan and Chin (1973). */
  inverse(): BandedMatrix {
    const inverse = new BandedMatrix(this.#size, this.#width);
    for (let row = this.#size - 1; row >= 0; row--) {
      for (let column = row + this.#width; column >= row; column--) {
        let entry = column === row ? 1 / this.at(row, row) : 0;
        for (let inner = row + 1; inner <= row + this.#width; inner++) {
          entry -= this.at(row, inner) * inverse.at(inner, column);
        }
        inverse.add(row, column, entry);
      }
    }
    return inverse;
  }
}
