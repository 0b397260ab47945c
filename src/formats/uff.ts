import { counted } from "../core/number-text.ts";
import { RigError } from "../core/rig-error.ts";
import { timeUnitOf } from "../core/vocabulary.ts";
import { checkValueCount } from "./table/limits.ts";
import { evenTimes, type Column, type Table } from "./table/table.ts";
import { nameColumn, SIMULATED_MARK, unitIn } from "./text/headings.ts";
import { CR, LF, type TextFile } from "./text/text-file.ts";
import { SECONDS_PER } from "./time/time-unit.ts";

const DELIMITER = /^\s+-1\s*$/;
const HEADER_RECORDS = 11;
/** Record 6's function types. */
const [UNKNOWN_FUNCTION, TIME_RESPONSE] = [0, 1];
/** Record 7's ordinate types that are real, with the bytes that each takes in 58b. */
const REAL_BYTES: Record<number, number | undefined> = { 2: 4, 4: 8 };
/** Record 8's data type for time. */
const TIME_AXIS = 17;
/** Fixed-width numbers run together where one is negative. */
const NUMBER = /[+-]?(?:\d+\.?\d*|\.\d+)(?:[ed][+-]?\d+)?|nan/gi;

export const isUff = (file: TextFile) =>
  /^\s*? {2,}-1 *[\r\n]+ {1,5}\d{2,4}(b .*| *)[\r\n]/i.test(file.decode(0, 300));

const numbersIn = (text: string) => (text.match(NUMBER) ?? []).map((part) => Number(part.replace(/d/i, "e")));

const damaged = (what: string) =>
  new RigError("damaged-file", `Its UFF data ${what}. Copy or export it again.`);

/** Reads line by line, blank ones too, since the records are known by their position. */
class Cursor {
  private readonly file: TextFile;
  offset = 0;

  constructor(file: TextFile) {
    this.file = file;
  }

  line(): string | undefined {
    const { bytes } = this.file;
    if (this.offset >= bytes.length) return undefined;
    const end = this.file.lineEnd(this.offset);
    const text = this.file.decode(this.offset, end);
    this.offset = end + (bytes[end] === CR && bytes[end + 1] === LF ? 2 : 1);
    return text;
  }

  take(count: number): Buffer {
    return this.file.bytes.subarray(this.offset, (this.offset += count));
  }

  /** The lines up to the delimiter, which is passed. */
  *restOfDataset(): Generator<string> {
    for (let text = this.line(); text !== undefined && !DELIMITER.test(text); text = this.line()) yield text;
  }
}

function binaryNumbers(data: Buffer, isBigEndian: boolean, sizes: number[], count: number): Float64Array {
  const pointBytes = sizes.reduce((sum, size) => sum + size);

  const view = new DataView(data.buffer, data.byteOffset, data.length);
  const numbers = new Float64Array(Math.min(count, Math.floor(data.length / pointBytes)) * sizes.length);
  for (let i = 0, at = 0; i < numbers.length; i++) {
    const size = sizes[i % sizes.length];
    numbers[i] = size === 4 ? view.getFloat32(at, !isBigEndian) : view.getFloat64(at, !isBigEndian);
    at += size;
  }
  return numbers;
}

function textNumbers(lines: Iterable<string>, count: number): Float64Array {
  const numbers = new Float64Array(count);
  let filled = 0;
  // Some writers pad the last line with zeros.
  for (const text of lines)
    for (const number of numbersIn(text)) if (filled < count) numbers[filled++] = number;
  return numbers.subarray(0, filled);
}

/** Records 8 to 11: the kind of quantity, its label and its unit. */
function axisOf(record: string): { type: number; label?: string; unit?: string } {
  return {
    type: Number(record.slice(0, 10)),
    label: unitIn(record.slice(26, 46).trim()),
    unit: unitIn(record.slice(47).trim()),
  };
}

/** One dataset 58, after its first line. Undefined if it is a spectrum or any other function but of time. */
function readFunction(
  cursor: Cursor,
  firstLine: string,
  number: number,
): (Column & { missing: number }) | undefined {
  const records = Array.from({ length: HEADER_RECORDS }, () => cursor.line() ?? "");
  const [ordinateType, count, isEven, , step] = numbersIn(records[6]);
  if (!Number.isInteger(count) || count < 0) throw damaged("has no count of samples");
  checkValueCount(count);
  const isBinary = /^\s*58b/i.test(firstLine);
  const [, byteOrder, floatFormat, , byteCount] = numbersIn(firstLine);
  const data = isBinary ? cursor.take(Math.max(0, byteCount || 0)) : undefined;
  const [abscissa, ordinate] = [records[7], records[8]].map(axisOf);
  const valueBytes = REAL_BYTES[ordinateType];
  const functionType = Number(records[5].slice(0, 5));
  const hasTimeAxis = abscissa.type === TIME_AXIS || timeUnitOf(abscissa.unit) !== undefined;
  const isTime = functionType === TIME_RESPONSE || (functionType === UNKNOWN_FUNCTION && hasTimeAxis);
  if (!valueBytes || !isTime) return undefined;
  if (data && floatFormat !== 2) throw damaged("is not in IEEE floating point");
  if (isEven && !(step > 0)) throw damaged("has no time step");

  // Uneven abscissae are single precision by the standard, but some writers make them double.
  const sizes = isEven ? [valueBytes] : [byteCount === 16 * count ? 8 : 4, valueBytes];
  const numbers = data
    ? binaryNumbers(data, byteOrder === 2, sizes, count)
    : textNumbers(cursor.restOfDataset(), count * sizes.length);
  const found = Math.floor(numbers.length / sizes.length);
  const secondsPer = SECONDS_PER[timeUnitOf(abscissa.unit) ?? "s"];
  const title = unitIn(records[0].trim().replace(" : ", " / ")) ?? ordinate.label;
  return {
    ...nameColumn(number, title, ordinate.unit),
    missing: count - found,
    values: isEven ? numbers : numbers.filter((_, i) => i % 2 === 1),
    timeS: isEven
      ? evenTimes(found, step * secondsPer)
      : numbers.filter((_, i) => i % 2 === 0 && i < 2 * found).map((time) => time * secondsPer),
  };
}

/** The time histories of a universal file, as text (58) or binary (58b). They are numbered in order. */
export function readUff(file: TextFile): Table {
  const cursor = new Cursor(file);
  const columns: (Column & { missing: number })[] = [];
  let previous = "";
  for (let text = cursor.line(); text !== undefined; previous = text, text = cursor.line()) {
    // Binary data may run straight into the delimiter that ends it, so a dataset is known by how it starts.
    if (!DELIMITER.test(previous) || !/^\s*58(b\s|\s*$)/i.test(text)) continue;
    const column = readFunction(cursor, text, columns.length + 1);
    if (column) columns.push(column);
  }
  if (columns.length === 0) {
    throw new RigError(
      "not-time-data",
      "It holds no time history (dataset 58). Export the time signal, not a spectrum.",
    );
  }
  return {
    columns,
    simulated: file.decode(0, 1000).includes(SIMULATED_MARK),
    assumptions: [`Read a universal file with ${counted(columns.length, "time history", "time histories")}.`],
    warnings: columns
      .filter(({ missing }) => missing > 0)
      .map(({ name, missing }) => ({
        code: "cut-short",
        message: `"${name}" ends ${counted(missing, "sample")} before its header says it does.`,
      })),
  };
}
