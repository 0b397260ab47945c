import { unitRatio } from "../core/units.ts";
import {
  decimalsOf,
  hasLabels,
  isMeasuring,
  isOverload,
  type PrintedLine,
  type Reading,
} from "./printed-line.ts";

/** A column that is printed at least this often, as a share of the most frequent one, is waited for in every row. */
const PACE_SHARE = 0.6;
/** A sensor that fails now and then does so less often than this. */
const SPARSE_SHARE = 0.25;
/** A prefix is worth a hundred times this, and a change of range makes no such step. */
const DAMAGED_STEPS = 10;

interface LineColumn {
  label?: string;
  /** The first that was printed. Readings in another are brought to it. */
  unit?: string;
  /** The latest unit that had to be converted, or could not be. */
  otherUnit?: string;
  /** It was `nan` or `null` in many of the first lines, as a slower or a dead sensor is. */
  isSparse: boolean;
  /** Every row waits for it. A slower column's reading joins the row that is being filled. */
  setsPace: boolean;
  decimals: number;
  latest?: Reading;
}

export interface Row {
  /** NaN where a column has no reading. The array is used again for the next row. */
  values: Float64Array;
  stampS?: number;
  /** It holds a reading of the first column, and so counts as one of the device's periods. */
  isPaced: boolean;
  /** It has every line that it waited for. */
  isWhole: boolean;
}

const isBlank = (reading: Reading) => Number.isNaN(reading.value) && !isOverload(reading);
/** A reading goes by its label, or else by its place in the line. */
type Key = string | number;
const keysOf = ({ readings }: PrintedLine) => readings.map(({ label }, i) => label ?? i);

/** Whether a line has some of the readings of another. */
export const isPartOf = (line: PrintedLine, other: PrintedLine) =>
  (hasLabels(line) || haveSameCells(line, other)) && keysOf(line).every((key) => keysOf(other).includes(key));

/** "1.5,2," and "1.6,2,40" are rows of one table, whose last column is slower. */
export function haveSameCells(line: PrintedLine, other: PrintedLine): boolean {
  const { separator } = line;
  if ((separator !== "," && separator !== ";") || separator !== other.separator) return false;
  return (
    line.text.split(separator).length === other.text.split(separator).length && line.stampS === other.stampS
  );
}

/** Beside numbers with no names, a line with a name is a message. */
export const mayAccompany = (line: PrintedLine, leader: PrintedLine) =>
  haveSameCells(line, leader) ||
  (hasLabels(leader) && hasLabels(line) && (line.form !== "prose" || leader.form === "prose"));

/** One line of each kind that comes between those of `leader` at least twice. One that takes their place for a while does not. */
export function companionsOf(lines: PrintedLine[], leader: PrintedLine): PrintedLine[] {
  const spells = new Map<string, number[]>();
  let spell = 0;
  for (const { shape } of lines) {
    if (shape === leader.shape) spell++;
    else if (spell > 0) spells.set(shape, [...(spells.get(shape) ?? []), spell]);
  }
  const comesBetween = (seen: number[]) => new Set(seen).size > Math.max(1, seen.length / 2);
  return [...spells]
    .flatMap(([shape, seen]) =>
      comesBetween(seen) ? (lines.find((line) => line.shape === shape) ?? []) : [],
    )
    .filter((line) => mayAccompany(line, leader));
}

/** Gathers lines into rows, with each reading in its own column and in that column's unit. */
export class RowBuilder {
  readonly columns: LineColumn[] = [];
  /** One line of each kind that has columns. */
  readonly models: PrintedLine[] = [];
  /** For each shape, the column of each label. */
  readonly #places = new Map<string, Map<Key, number>>();
  readonly #onRow: (row: Row) => void;
  /** Lines that bring their own times share a row only if those are equal. */
  readonly #byOwnStamps: boolean;
  /** Most lines had a checksum that holds. Others may have one of a kind that is not known. */
  readonly #isChecked: boolean;
  #values = new Float64Array();
  readonly #filled = new Set<number>();
  #stampS: number | undefined;
  #lostLine = false;

  /** `kinds` has one line of each kind to be read, and `lines` shows how often each comes. */
  constructor(
    kinds: PrintedLine[],
    lines: PrintedLine[],
    onRow: (row: Row) => void,
    { usesStamps = true } = {},
  ) {
    this.#onRow = onRow;
    this.#byOwnStamps = usesStamps && kinds.every(({ isOwnStamp }) => isOwnStamp);
    this.#isChecked = lines.filter(({ isSound }) => isSound).length > lines.length / 2;
    for (const kind of kinds) this.addKind(kind);
    const readings = this.columns.map((): Reading[] => []);
    for (const line of lines)
      this.#placesOf(line)?.forEach((column, i) => readings[column].push(line.readings[i]));
    const most = Math.max(...readings.map(({ length }) => length));
    this.columns.forEach((column, i) => {
      column.unit = usualUnit(readings[i]);
      column.isSparse = readings[i].filter(isBlank).length > SPARSE_SHARE * readings[i].length;
      column.setsPace = readings[i].length >= PACE_SHARE * most;
    });
  }

  /** Some of a row's lines have come, and others have not. */
  get isMidRow(): boolean {
    return this.#filled.size > 0;
  }

  knows({ shape }: PrintedLine): boolean {
    return this.#places.has(shape);
  }

  /** "x:1" and "x:1,load:2" share a column. "Accel X:1 Y:2" and "Gyro X:1 Y:2" do not. */
  addKind(line: PrintedLine): void {
    const relative = this.models.find((model) => isPartOf(model, line) || isPartOf(line, model));
    const shared = relative && this.#places.get(relative.shape);
    const places = keysOf(line).map(
      (key, i) => [key, shared?.get(key) ?? this.#addColumn(line.readings[i])] as const,
    );
    this.#places.set(line.shape, new Map(places));
    this.models.push(line);
    this.#values = Float64Array.from(this.columns, (_, i) => this.#values[i] ?? NaN);
  }

  /** A line's readings in their columns' units: NaN for one that is missing, and undefined for one in a foreign unit. */
  valuesOf(line: PrintedLine): (number | undefined)[] {
    return this.#placesOf(line)?.map((column, i) => inUnitOf(this.columns[column], line.readings[i])) ?? [];
  }

  failsChecksum({ isSound }: PrintedLine): boolean {
    return this.#isChecked && isSound === false;
  }

  /** Whether the line lacks a number that its column usually has. */
  lacksNumber(line: PrintedLine): boolean {
    const isExcused = (reading: Reading, i: number) =>
      isBlank(reading) && this.columns[this.#placesOf(line)?.[i] ?? 0].isSparse;
    return line.readings.some((reading, i) => Number.isNaN(reading.value) && !isExcused(reading, i));
  }

  add(line: PrintedLine, values = this.valuesOf(line)): void {
    const places = this.#placesOf(line) ?? [];
    const filled = this.#filled;
    const isOtherTime = this.#byOwnStamps && line.stampS !== this.#stampS;
    if (isOtherTime || places.some((column) => filled.has(column))) this.endRow();
    // Otherwise the rest of a broken row would pair off with the start of the next, and so on for good.
    if (this.#lostLine) for (let column = 0; column < Math.min(...places); column++) filled.add(column);
    this.#lostLine = false;
    if (!this.columns.some(({ setsPace }, column) => setsPace && filled.has(column)))
      this.#stampS = line.stampS;
    this.#stampS ??= line.stampS;
    places.forEach((column, i) => {
      this.#values[column] = values[i] ?? NaN;
      filled.add(column);
    });
    if (!this.#isWaiting()) this.endRow();
  }

  /** A line was lost or damaged. */
  lose(): void {
    this.endRow();
    this.#lostLine = true;
  }

  endRow(): void {
    if (!this.isMidRow) return;
    const isWhole = this.#byOwnStamps || !this.#isWaiting();
    this.#onRow({
      values: this.#values,
      stampS: this.#stampS,
      isPaced: !this.#byOwnStamps || this.#filled.has(0),
      isWhole,
    });
    this.#values.fill(NaN);
    this.#filled.clear();
    this.#stampS = undefined;
  }

  #isWaiting(): boolean {
    return this.columns.some(
      ({ setsPace }, column) => (setsPace || this.#byOwnStamps) && !this.#filled.has(column),
    );
  }

  #placesOf(line: PrintedLine): number[] | undefined {
    const places = this.#places.get(line.shape);
    return places && line.readings.map(({ label }, i) => places.get(label ?? i) ?? 0);
  }

  #addColumn(reading: Reading): number {
    const label =
      reading.label &&
      unusedLabel(
        reading.label,
        this.columns.map((column) => column.label),
      );
    return (
      this.columns.push({
        label,
        unit: reading.unit,
        isSparse: false,
        setsPace: false,
        decimals: decimalsOf(reading),
      }) - 1
    );
  }
}

/** Another kind of line may have the same label: "Y", or else "Y 2". */
function unusedLabel(label: string, taken: (string | undefined)[]): string {
  let unused = label;
  for (let count = 2; taken.includes(unused); count++) unused = `${label} ${count}`;
  return unused;
}

function usualUnit(readings: Reading[]): string | undefined {
  const withUnits = readings.filter(({ unit }) => unit !== undefined);
  return (
    withUnits.length > readings.length / 2 ? withUnits.at(0) : withUnits.find(({ unit }) => isMeasuring(unit))
  )?.unit;
}

/** "39.1 m" after "38.9 mm": the number goes on as before, so the unit is what changed by mistake. */
function lostALetter({ value, unit = "" }: Reading, before: Reading): boolean {
  const ratio =
    unit !== before.unit && before.unit?.includes(unit) ? unitRatio(unit, before.unit) : undefined;
  return (
    ratio !== undefined &&
    Math.abs(value * ratio - before.value) > DAMAGED_STEPS * Math.abs(value - before.value)
  );
}

function inUnitOf(column: LineColumn, reading: Reading): number | undefined {
  const { value, text, unit, label } = reading;
  if (label !== undefined && text.endsWith(".") && column.decimals > 0) return undefined;
  const before = column.latest;
  column.latest = reading;
  if (unit === column.unit || Number.isNaN(value)) return value;
  if (unit === undefined || column.unit === undefined) {
    // Some balances leave the unit out while they are unstable. Damage that takes or makes one also takes a digit.
    const isWhole = decimalsOf(reading) === column.decimals;
    if (unit === undefined) return isWhole ? value : undefined;
    if (isWhole && isMeasuring(unit)) column.unit = unit;
    return isWhole && (column.unit ?? label) !== undefined ? value : undefined;
  }
  if (before && lostALetter(reading, before)) return undefined;
  column.otherUnit = unit;
  const factor = unitRatio(unit, column.unit);
  return factor === undefined ? undefined : Number((value * factor).toPrecision(15));
}
