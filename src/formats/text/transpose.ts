import { TextFile } from "./text-file.ts";

const MOST_SERIES = 16;
const FEWEST_SAMPLES = 50;

/** A comma comes last, since beside any other separator it marks decimals. */
function cellsOf(line: string): string[] {
  const separators = ["\t", ";", ", ", /\s+/, ","];
  const separator = separators.find((mark) => line.split(mark, FEWEST_SAMPLES).length === FEWEST_SAMPLES);
  return separator ? line.split(separator) : [];
}

/** A file of a few long lines has a series on each. This gives it as columns, and any other file as undefined. */
export function transposed(file: TextFile): TextFile | undefined {
  const lines = file.head(MOST_SERIES + 1);
  if (lines.length > MOST_SERIES || file.bytes.length > 100e6) return undefined;
  const series = lines
    .map(({ offset }) => file.bytes.toString("utf8", offset, file.lineEnd(offset)).trim())
    .map(cellsOf)
    .filter((cells) => cells.length > 0);
  const isNumeric = (cells: string[]) => /^\s*[+-]?[\d.]/.test(cells[1]);
  if (series.length === 0 || !series.every(isNumeric)) return undefined;
  const rows = series[0].map((_, i) => series.map((cells) => cells[i] ?? "").join("\t"));
  return new TextFile(Buffer.from(rows.join("\n")));
}
