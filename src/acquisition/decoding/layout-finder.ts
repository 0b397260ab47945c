import { isFalseStart, standsApart } from "./first-rows.ts";
import { looksLikeSample, parseHeader, type PlainRow } from "./plain-row.ts";

interface HeldRow {
  row: PlainRow;
  bytes: number;
  /** The text line just above it, if any. */
  above?: string;
  /** Its place among all the lines seen. */
  position: number;
  /** A line that was probably a damaged sample came since the row before. */
  afterDamage: boolean;
}

export interface Layout {
  /** One of the rows that settled it. */
  model: PlainRow;
  labels?: string[];
  /** The held rows, in order, each judged. `lossBefore` marks a sample lost amid the good rows. */
  rows: { row: PlainRow; bytes: number; isSample: boolean; lossBefore: boolean }[];
}

/** Holds rows back until enough of them agree on a shape, so that what comes before the data invents nothing. */
export class LayoutFinder {
  readonly held: HeldRow[] = [];
  #position = 0;
  #above: string | undefined;
  #afterDamage = false;

  addText(text: string): void {
    this.#position++;
    this.#afterDamage ||= looksLikeSample(text, this.held.at(-1)?.row.labels);
    // A rule may stand between a header and its rows.
    if (!/^[\s=_-]*$/.test(text)) this.#above = text;
  }

  /** Gives how many held rows now have this one's shape. */
  addRow(row: PlainRow, bytes: number): number {
    this.held.push({
      row,
      bytes,
      above: this.#above,
      position: this.#position++,
      afterDamage: this.#afterDamage,
    });
    this.#above = undefined;
    this.#afterDamage = false;
    return this.#withShape(row.shape).length;
  }

  /** The commonest shape, the latest among equals, and its count. */
  leader(): { shape: string; count: number } | undefined {
    const tallies = this.held.map(({ row: { shape } }) => ({ shape, count: this.#withShape(shape).length }));
    return tallies.sort((one, other) => one.count - other.count).at(-1);
  }

  /** Judges the held rows by the shape, and lets go of them. */
  settle(shape: string): Layout {
    const fitting = withoutPreamble(this.#withShape(shape));
    const [first] = fitting;
    const rows = this.held.splice(0).map((held) => {
      const isSample = fitting.includes(held);
      const isLoss = held.afterDamage || (!isSample && !held.row.labels);
      return {
        row: held.row,
        bytes: held.bytes,
        isSample,
        lossBefore: isLoss && held.position > first.position,
      };
    });
    return { model: first.row, labels: first.row.labels ?? headerOf(first), rows };
  }

  #withShape(shape: string): HeldRow[] {
    return this.held.filter(({ row }) => row.shape === shape);
  }
}

/** Drops the leading rows that only look like data. */
function withoutPreamble(held: HeldRow[]): HeldRow[] {
  const rows = held.map(({ row }) => row);
  const resumesAt = held.findIndex(({ position }, index) => position !== held[0].position + index);
  if (resumesAt > 0 && standsApart(rows[resumesAt - 1], rows.slice(resumesAt)))
    return withoutPreamble(held.slice(resumesAt));
  return isFalseStart(rows[0], rows.slice(1), { afterHeader: isHeaded(held[0]) })
    ? withoutPreamble(held.slice(1))
    : held;
}

function headerOf({ row, above }: HeldRow): string[] | undefined {
  return above === undefined ? undefined : parseHeader(above, row.values.length);
}

/** Words between spaces may as well be boot text, so only names between separators vouch for the row below. */
const isHeaded = (held: HeldRow) => /[,;\t]/.test(held.above ?? "") && headerOf(held) !== undefined;
