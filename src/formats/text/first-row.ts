import { isNamed } from "../../core/vocabulary.ts";
import { findHeader, rowKind, type Header, type Layout, type RowKind } from "./header.ts";

/** So many rows on end show that the preamble has ended. */
const CONVINCING_ROWS = 5;
/** A longer block is data even where another header follows it. */
const LONGEST_PREAMBLE_TABLE = 50;
const HEADER_REACH_LINES = 10;

/** Rows of numbers with no text between them. */
interface Block {
  /** The index of its first line. */
  start: number;
  kinds: RowKind[];
}

/** Up to the first long block, and no further into that than shows it to be long. */
function* blocksOf(lines: string[], layout: Layout): Generator<Block> {
  let block: Block | undefined;
  for (const [index, line] of lines.entries()) {
    const kind = rowKind(line, layout);
    if (kind === "empty") continue;
    if (kind === "text") {
      if (block?.kinds.includes("full")) yield block;
      block = undefined;
      continue;
    }
    block ??= { start: index, kinds: [] };
    if (block.kinds.push(kind) <= LONGEST_PREAMBLE_TABLE) continue;
    yield block;
    return;
  }
  if (block?.kinds.includes("full")) yield block;
}

/**
 * Numbers above a different header are results or settings, or the tail of an earlier run. Where they are more than
 * a few, a message among the rows must not pass for that header, so it has to give units or name the time.
 */
function isNewHeader({ headings, units }: Header, earlier: Header, earlierRows: number): boolean {
  if (headings.length === 0 || headings.join() === earlier.headings.join()) return false;
  const namesTime = headings.length > 1 && headings.some((heading) => isNamed("time", heading));
  return units.length > 0 || namesTime || (earlierRows < CONVINCING_ROWS && earlier.headings.length === 0);
}

/** The index in `lines` of the first row of data, or -1. */
export function findFirstRow(lines: string[], layout: Layout): number {
  const headerOf = ({ start }: Block) =>
    findHeader(lines.slice(Math.max(0, start - HEADER_REACH_LINES), start), layout);
  let first: Block | undefined;
  let rows = 0;
  for (const block of blocksOf(lines, layout)) {
    const isConvincing = block.kinds.length >= CONVINCING_ROWS;
    if (!first || (isConvincing && isNewHeader(headerOf(block), headerOf(first), rows)))
      [first, rows] = [block, 0];
    rows += block.kinds.length;
  }
  if (!first) return -1;
  // A capture often opens in the middle of a line.
  const isTorn = first.start === 0 && first.kinds[0] === "partial" && first.kinds[1] === "full";
  return first.start + (isTorn ? 1 : 0);
}
