import { TextFile } from "./text-file.ts";

const MOST_SERIES = 16;
const FEWEST_SAMPLES = 50;

/** A file of a few long lines has a series on each. This gives it as columns, and any other file as undefined. */
export function transposed(file: TextFile): TextFile | undefined {
  const lines = file.head(MOST_SERIES + 1);
  if (lines.length > MOST_SERIES || file.bytes.length > 100e6) return undefined;
  const series = lines
    .map(({ offset }) => file.bytes.toString("utf8", offset, file.lineEnd(offset)).trim())
    .map((text) =>
      text.split(["\t", ";", ", ", /\d \s*-?\d/.test(text) ? /\s+/ : ","].find(isIn(text)) ?? "\n"),
    )
    .filter((cells) => cells.length >= FEWEST_SAMPLES);
  const isNumeric = (cells: string[]) => /^\s*[+-]?[\d.]/.test(cells[1]);
  if (series.length === 0 || !series.every(isNumeric)) return undefined;
  const rows = series[0].map((_, i) => series.map((cells) => cells[i] ?? "").join("\t"));
  return new TextFile(Buffer.from(rows.join("\n")));
}

const isIn = (text: string) => (mark: string | RegExp) => text.split(mark, 3).length > 2;
