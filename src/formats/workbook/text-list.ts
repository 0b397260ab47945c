const FIRST_CAPACITY = 1024;

/** Texts kept as bytes. A sheet may hold its millions of numbers as text, and a string each would take far more. */
export class TextList {
  #bytes = Buffer.allocUnsafe(FIRST_CAPACITY);
  /** Where each starts, and after them where the last ends. */
  #starts = new Uint32Array(FIRST_CAPACITY);
  length = 0;

  /** Gives its index. */
  add(text: string): number {
    const start = this.#starts[this.length];
    const end = start + Buffer.byteLength(text);
    if (end > this.#bytes.length) {
      const larger = Buffer.allocUnsafe(2 * end);
      this.#bytes.copy(larger, 0, 0, start);
      this.#bytes = larger;
    }
    if (this.length + 1 === this.#starts.length) {
      const larger = new Uint32Array(2 * this.#starts.length);
      larger.set(this.#starts);
      this.#starts = larger;
    }
    this.#bytes.write(text, start);
    this.#starts[this.length + 1] = end;
    return this.length++;
  }

  at(index: number): string {
    return this.#bytes.toString("utf8", this.#starts[index], this.#starts[index + 1]);
  }
}
