import { MAX_CHANNELS } from "../../../firmware-protocol/codec.ts";
import { unitRatio } from "../../core/units.ts";
import type { Warning } from "../../core/warning.ts";
import { hasLabels, type Dialect, type PrintedLine } from "../../lines/printed-line.ts";
import { unitInName } from "../../lines/printed-unit.ts";
import { haveSameCells, isPartOf, mayAccompany, RowBuilder, type Row } from "../../lines/row-builder.ts";
import type { Layout } from "./layout-finder.ts";
import type { Columns } from "./timed-rows.ts";

/** A labelled line that comes between the samples so often is a slower channel, and no message. */
const SIGHTINGS_TO_JOIN = 3;
const MAX_STRANGERS = 64;

/** The kinds of line that a device's samples come in, once those are settled. */
export class LineLayout {
  readonly rows: RowBuilder;
  readonly dialect: Dialect;
  /** What stands between the numbers, if the lines hold nothing else. */
  bareSeparator: string | undefined;
  readonly #header: string[] | undefined;
  readonly #stamps: Columns["stamps"];
  readonly #areNamed: boolean;
  readonly #sightings = new Map<string, number>();

  constructor({ dialect, kinds, header, lines }: Layout, onRow: (row: Row) => void, { usesStamps = true }) {
    const samples = lines.flatMap(({ line, isSample }) => (isSample ? line : []));
    const [leader] = kinds;
    this.rows = new RowBuilder(kinds, samples, onRow, { usesStamps });
    this.dialect = dialect;
    this.#header = header;
    const isBare =
      kinds.length === 1 &&
      leader.form === "plain" &&
      samples.every(({ separator }) => separator !== undefined);
    const hasUsualNumbers =
      dialect.numbers === undefined || (dialect.numbers === "decimal-point" && leader.separator !== ";");
    this.bareSeparator = isBare && hasUsualNumbers ? leader.separator : undefined;
    const stamps = samples.flatMap(({ shape, stampS }) => (shape === leader.shape ? (stampS ?? []) : []));
    if (stamps.length > 0) this.#stamps = new Set(stamps).size > 0.75 * stamps.length ? "fine" : "coarse";
    this.#areNamed = this.rows.columns.filter(({ setsPace }) => setsPace).length > leader.readings.length;
  }

  get columns(): Columns {
    const { columns, models } = this.rows;
    const labels = hasLabels(models[0])
      ? columns.map(({ label }, i) => label ?? `ch${i + 1}`)
      : this.#header?.slice(0, columns.length);
    const units = columns.map(({ unit }, i) => unit ?? unitInName(labels?.[i]));
    return { count: columns.length, labels, units, areNamed: this.#areNamed, stamps: this.#stamps };
  }

  /**
   * Notes a line of another kind, and gives whether it has now got columns of its own. One that `isRepeated` with no
   * sample between stands in place of the samples, and is no slower channel.
   */
  admits(line: PrintedLine, isRepeated: boolean): boolean {
    const { models, columns } = this.rows;
    const isRoom = columns.length + line.readings.length <= MAX_CHANNELS;
    if (!isRoom || !mayAccompany(line, models[0]) || models.some((model) => isDamaged(line, model)))
      return false;
    const sightings = isRepeated ? 0 : (this.#sightings.get(line.shape) ?? 0) + 1;
    if (this.#sightings.size === MAX_STRANGERS) this.#sightings.clear();
    this.#sightings.set(line.shape, sightings);
    if (sightings < SIGHTINGS_TO_JOIN && !haveSameCells(line, models[0])) return false;
    this.rows.addKind(line);
    this.bareSeparator = undefined;
    return true;
  }

  warnings(): Warning[] {
    const { labels } = this.columns;
    return this.rows.columns.flatMap(({ unit, otherUnit }, i) => {
      if (unit === undefined || otherUnit === undefined) return [];
      const changed = `The device has printed ${labels ? `"${labels[i]}"` : `column ${i + 1}`} in ${unit} and in ${otherUnit}.`;
      return unitRatio(otherUnit, unit) === undefined
        ? {
            code: "other-unit",
            message: `${changed} The lines in ${otherUnit} are left out. Set it back to ${unit}.`,
          }
        : { code: "unit-changed", message: `${changed} All its readings are kept in ${unit}.` };
    });
  }
}

/** Whether a line could be `model` cut short, or run together with another. */
function isDamaged(line: PrintedLine, model: PrintedLine): boolean {
  const resembles = (label = "", other = "") =>
    label !== other && label !== "" && (other.endsWith(label) || label.startsWith(`${other} `));
  const hasOddLabel = line.readings.some(({ label }) =>
    model.readings.some((other) => resembles(label, other.label)),
  );
  return hasOddLabel || isPartOf(line, model);
}
