import type { Column } from "../table/table.ts";

/** An array of real numbers. It is not unpacked until the whole file is known to be within the limits. */
export interface NumericArray extends Pick<Column, "unit" | "isClock" | "timeS"> {
  /** With the structs or groups that hold it: "run(2).force". Empty for a file's only array. */
  name: string;
  shape: number[];
  /** The last index runs fastest, as in C. */
  isRowMajor?: boolean;
  /** So many elements, `stride` apart in the stored order. */
  read(first: number, stride: number, count: number): Float64Array;
}

/** What a file of named arrays holds. `kind` says what a variable is that holds no samples: "complex". */
export type Variable = NumericArray | { name: string; text: string } | { name: string; kind: string };

export const isNumeric = (variable: Variable) => "shape" in variable;

export const elementCount = (shape: number[]) => shape.reduce((count, length) => count * length, 1);

/** A vector that has been unpacked already. */
export const vectorOf = (name: string, values: Float64Array): NumericArray => ({
  name,
  shape: [values.length],
  read: () => values,
});

/** The name without the structs or groups that hold it. */
export const ownName = (name: string) => name.replace(/^.*\.(?=\p{L})/u, "");
