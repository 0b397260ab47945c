import { phrase, setting } from "../../core/phrase.ts";
import { RigError } from "../../core/rig-error.ts";
import { commasAreDecimal, isRising } from "../../lines/dialect.ts";
import { DECIMAL_MARKS, SEPARATORS, type ReadOptions } from "../table/table.ts";
import { commonest, isPlainNumber, isValue, kindOf, splitCells } from "./cells.ts";

const digitsIn = (text: string) => text.replace(/\D/g, "").length;

/** How many of the digits end up in cells that are values. Unusual spellings count a little less. */
function digitsExplained(lines: string[], separator: string): number {
  let explained = 0;
  for (const cell of lines.flatMap((line) => splitCells(line, separator))) {
    if (isPlainNumber(cell)) explained += digitsIn(cell);
    else if (isValue(kindOf(cell))) explained += digitsIn(cell) * (cell.includes(":") ? 1 : 0.9);
  }
  return explained;
}

/** Lines such as "12,5" are one column with decimal commas, or two of whole numbers. */
function isOneColumn(rows: string[][], header: string[] | undefined): boolean {
  const pairs = rows.filter((cells) => cells.length === 2);
  if (commasAreDecimal(pairs)) return true;
  const hasTwoNames = header?.length === 2;
  // One fraction in ten would start with a zero.
  const lacksLeadingZeros = pairs.filter(([, second]) => second.length > 1).length >= 60;
  if (hasTwoNames || lacksLeadingZeros || isRising(pairs.map(([first]) => Number(first)))) return false;
  throw new RigError(
    "ambiguous-comma",
    phrase`"${pairs[0].join(",")}" could be one number or two. Use ${setting("decimal", "comma")}, or ${setting("separator", "comma")}.`,
  );
}

function refuseSplitDecimals(rows: string[][]): void {
  const width = commonest(rows.map((cells) => cells.length)) ?? 0;
  const full = rows.filter((cells) => cells.length === width);
  const hasPoints = full.some((cells) => cells.some((cell) => cell.includes(".")));
  if (width < 4 || hasPoints) return;
  const pairAt = (column: number) => full.map((cells) => cells.slice(column, column + 2));
  if (!commasAreDecimal(pairAt(width - 2)) || !commasAreDecimal(pairAt(width - 4))) return;
  throw new RigError(
    "ambiguous-comma",
    phrase`In "${full[0].join(",")}" commas seem to mark both decimals and columns. Save it with semicolons or tabs, or use ${setting("separator", "comma")} if these are whole numbers.`,
  );
}

/** The separator under which the lines make the most sense. A file of one column gives a tab. */
export function findSeparator(sample: string[], { separator, decimal }: ReadOptions): string {
  if (separator) return SEPARATORS[separator];
  const lines = sample.filter((_, i) => i % Math.ceil(sample.length / 100) === 0);
  const present = Object.values(SEPARATORS).filter(
    (mark) => mark === "\t" || lines.some((line) => line.includes(mark)),
  );
  const scores = present.map((mark) => digitsExplained(lines, mark));
  // A preamble must not outvote the usual order of preference.
  const likely = present.filter((_, i) => scores[i] >= 0.95 * Math.max(...scores));
  const splitsMostLines = (mark: string) =>
    lines.filter((line) => splitCells(line, mark).length > 1).length > lines.length / 2;
  const best = likely.find(splitsMostLines) ?? present[scores.indexOf(Math.max(...scores))];
  if (best !== ",") return best;

  const cells = sample.map((line) => splitCells(line, ","));
  const rows = cells.filter((row) => row.every(isPlainNumber));
  const couldBeOneColumn = rows.length > 0 && rows.every((row) => isPlainNumber(row.join(",")));
  if (couldBeOneColumn && rows.some((row) => row.length === 2) && rows.length > sample.length / 2) {
    if (decimal) return DECIMAL_MARKS[decimal] === "," ? "\t" : ",";
    return isOneColumn(rows, cells[cells.indexOf(rows[0]) - 1]) ? "\t" : ",";
  }
  refuseSplitDecimals(rows);
  return ",";
}
