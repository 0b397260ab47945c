import { Random } from "../simulators/parts/random.ts";

/** A converter behind a filter. Its delay is the mean of the filter's impulse response. */
export interface Converter {
  filter: "none" | "boxcar" | "sinc3" | "sinc4" | "first-order";
  delayS: number;
  /** It converts in every so many rows, from this one on. */
  everyRows: number;
  firstRow?: number;
  between?: "empty" | "repeated";
  /** The standard deviation of each reading, in the channel's unit. */
  noise?: number;
  seed?: number;
}

const BOXCARS = { boxcar: 1, sinc3: 3, sinc4: 4 };

/** A mean over the last `rows` steps, by trapezoids. The signal stood at its first value before. */
function boxcar(values: Float64Array, rows: number): Float64Array {
  const areas = new Float64Array(values.length);
  for (let i = 1; i < values.length; i++) areas[i] = areas[i - 1] + (values[i] + values[i - 1]) / 2;
  const areaAt = (row: number) => (row <= 0 ? row * values[0] : between(areas, row));
  return areas.map((area, row) => (area - areaAt(row - rows)) / rows);
}

function between(values: Float64Array, row: number): number {
  const below = Math.max(0, Math.floor(row));
  return values[below] + Math.max(0, row - below) * (values[below + 1] - values[below] || 0);
}

function filtered(values: Float64Array, { filter }: Converter, delayRows: number): Float64Array {
  if (filter === "none") return values.map((_, row) => between(values, row - delayRows));
  if (filter === "first-order") {
    let output = values[0];
    return values.map((value) => (output += (value - output) / (1 + delayRows)));
  }
  const stages = BOXCARS[filter];
  return Array.from({ length: stages }).reduce<Float64Array>(
    (signal) => boxcar(signal, (2 * delayRows) / stages),
    values,
  );
}

/** What a converter gives, row for row, of a noise-free signal whose rows are `stepS` apart. */
export function throughConverter(values: Float64Array, stepS: number, converter: Converter): Float64Array {
  const { delayS, everyRows, firstRow = 0, noise = 0, seed = 1 } = converter;
  const random = new Random(seed);
  let reading = values[0];
  return filtered(values, converter, delayS / stepS).map((value, row) => {
    if (row % everyRows === firstRow) return (reading = value + noise * random.normal());
    return converter.between === "repeated" ? reading : NaN;
  });
}
