import { messageOf, RigError } from "../../core/rig-error.ts";
import { checkVariableCount } from "../table/limits.ts";
import { cutShort, type Table } from "../table/table.ts";
import { arrayTable } from "./array-table.ts";
import { numberReader, readNumbers, type NumberReader } from "./numbers.ts";
import { elementCount, type NumericArray, type Variable } from "./variables.ts";

// The layout is that of numpy.lib.format, versions 1 to 3.
const MAGIC = "\x93NUMPY";
const MAX_HEADER_BYTES = 1e6;
const MAX_TEXT_BYTES = 800;
const TYPE = /^([<>|=]?)([a-zA-Z])(\d*)(?:\[(\d*)(\w+)\])?$/;
const TICKS_PER_SECOND: Record<string, number | undefined> = {
  ...{ D: 1 / 86_400, h: 1 / 3600, m: 1 / 60 },
  ...{ s: 1, ms: 1e3, us: 1e6, ns: 1e9, ps: 1e12 },
};
const NOT_A_TIME = -(2n ** 63n);
const FORMAT = { name: "a NumPy file", nextStep: "Save the samples as arrays of numbers, with numpy.savez." };

/** One field of a structured array's records, or the whole element of a plain array. */
interface Field {
  name: string;
  type: string;
  offset: number;
  bytes: number;
  shape: number[];
}

const damaged = (cause = "") =>
  new RigError("damaged-file", `Its NumPy data is damaged or cut short${cause}. Copy or save it again.`);

export const isNpy = (bytes: Buffer) => bytes.toString("latin1", 0, MAGIC.length) === MAGIC;

/** A zip archive whose first member is an array. */
export const isNpz = (bytes: Buffer) =>
  bytes.length > 30 &&
  bytes.toString("latin1", 0, 4) === "PK\x03\x04" &&
  bytes.toString("latin1", 30, 30 + bytes.readUInt16LE(26)).endsWith(".npy");

/** The header is a Python literal. It is rewritten as JSON, and never run. */
function parseHeader(text: string): Record<string, unknown> {
  const asJson: Record<string, string | undefined> = { "(": "[", ")": "]", True: "true", False: "false" };
  const json = text.replace(
    /'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*"|[()]|True|False|,(?=\s*[)\]}])|(?<=\d)L/g,
    (token) => (/^['"]/.test(token) ? JSON.stringify(token.slice(1, -1)) : (asJson[token] ?? "")),
  );
  try {
    return { ...(JSON.parse(json) as object) };
  } catch {
    throw damaged();
  }
}

function shapeOf(written: unknown): number[] {
  const isLength = (length: unknown): length is number => Number.isInteger(length) && Number(length) >= 0;
  if (Array.isArray(written) && written.every(isLength)) return written;
  throw damaged();
}

/** Adds the fields that `description` declares from `offset` on, and gives the offset after them. */
function addFields(
  fields: Field[],
  description: unknown,
  name: string,
  offset: number,
  shape: number[],
): number {
  if (typeof description === "string") {
    const [, , kind, size] = TYPE.exec(description) ?? [];
    if (!kind) throw damaged();
    const bytes = Number(size) * (kind === "U" ? 4 : 1);
    fields.push({ name, type: description, offset, bytes, shape });
    return offset + bytes * elementCount(shape);
  }
  if (!Array.isArray(description) || !description.every(Array.isArray) || name.length > MAX_TEXT_BYTES)
    throw damaged();
  // Of records that repeat within a record, only the size is needed.
  const kept = elementCount(shape) === 1 ? fields : [];
  let end = offset;
  for (const [title, type, own = []] of description as unknown[][]) {
    const label = String([title].flat().at(-1));
    end = addFields(kept, type, name ? `${name}.${label}` : label || " ", end, shapeOf(own));
  }
  return offset + (end - offset) * elementCount(shape);
}

/** Counted from the first, since a double cannot hold a date to the nanosecond. */
function secondsReader(
  data: Buffer,
  first: number,
  isLittleEndian: boolean,
  ticksPerSecond: number,
): NumberReader {
  const ticksAt = (at: number) => (isLittleEndian ? data.readBigInt64LE(at) : data.readBigInt64BE(at));
  const start = ticksAt(first) === NOT_A_TIME ? 0n : ticksAt(first);
  return (at) => (ticksAt(at) === NOT_A_TIME ? NaN : Number(ticksAt(at) - start) / ticksPerSecond);
}

/** x86's long double. Other processors' take as many bytes, and are told from it by the leading bit that it stores. */
function longDoubleReader(data: Buffer, offsets: number[]): NumberReader | undefined {
  const leads = (at: number) => data[at + 7] >= 0x80;
  if (!offsets.some(leads) || !offsets.every((at) => leads(at) || data.readUInt16LE(at + 8) % 0x8000 === 0))
    return undefined;
  return (at) => {
    const top = data.readUInt16LE(at + 8);
    return (
      (top >> 15 ? -1 : 1) * (Number(data.readBigUInt64LE(at)) / 2 ** 63) * 2 ** ((top & 0x7fff) - 16_383)
    );
  };
}

type Records = Pick<NumericArray, "shape" | "isRowMajor"> & { data: Buffer; recordBytes: number };

function variablesOf(field: Field, { data, recordBytes, ...records }: Records): Variable[] {
  const { name, offset, bytes } = field;
  const [, order, kind, , multiple, tick = ""] = TYPE.exec(field.type) ?? [];
  const shape = [...records.shape, ...field.shape];
  const [count, perRecord] = [elementCount(shape), elementCount(field.shape)];
  if (count === 0 || kind === "V") return [];
  if (kind === "U" || kind === "S") {
    const text = data
      .toString("latin1", offset, offset + Math.min(bytes, MAX_TEXT_BYTES))
      .replaceAll("\0", "");
    return count === 1 ? [{ name, text }] : [];
  }
  const offsetOf = (i: number) => offset + Math.floor(i / perRecord) * recordBytes + (i % perRecord) * bytes;
  const ticksPerSecond = bytes === 8 ? TICKS_PER_SECOND[tick] : undefined;
  const read = ticksPerSecond
    ? secondsReader(data, offset, order !== ">", ticksPerSecond / Number(multiple || 1))
    : /^<f1[26]$/.test(field.type)
      ? longDoubleReader(
          data,
          Array.from({ length: Math.min(count, 1000) }, (_, i) => offsetOf(i)),
        )
      : numberReader(data, `${kind === "b" ? "u" : kind}${bytes}`, order !== ">");
  if (!read) return [{ name, kind: kind === "c" ? "complex" : `of type ${field.type}` }];
  return [
    {
      name,
      shape,
      isRowMajor: records.isRowMajor || perRecord > 1,
      isClock: kind === "M" || undefined,
      unit: kind === "m" ? "s" : undefined,
      read: (first, stride, length) => readNumbers((i) => read(offsetOf(i)), first, stride, length),
    },
  ];
}

/** The variables of one .npy. Of one that was cut short, the whole rows that are there. */
function readArray(bytes: Buffer, name: string): { variables: Variable[]; isCutShort?: boolean } {
  if (!isNpy(bytes) || bytes.length < 12) throw damaged();
  const version = bytes[MAGIC.length];
  const [start, length] = version === 1 ? [10, bytes.readUInt16LE(8)] : [12, bytes.readUInt32LE(8)];
  if (length > MAX_HEADER_BYTES) throw damaged();
  const header = parseHeader(bytes.toString(version > 2 ? "utf8" : "latin1", start, start + length));
  const fields: Field[] = [];
  const recordBytes = addFields(fields, header.descr, name, 0, []);
  if (fields.some(({ type }) => /^.?O/.test(type)))
    return { variables: [{ name, kind: "pickled, and so never loaded" }] };

  const data = bytes.subarray(start + length);
  const shape = shapeOf(header.shape);
  const isRowMajor = header.fortran_order !== true;
  const isCutShort = elementCount(shape) * recordBytes > data.length;
  if (isCutShort) {
    const slowest = isRowMajor ? 0 : shape.length - 1;
    const rows = Math.floor((data.length * shape[slowest]) / (elementCount(shape) * recordBytes));
    if (!(rows > 1) || rows < Math.max(...shape.filter((_, axis) => axis !== slowest))) throw damaged();
    shape[slowest] = rows;
  }
  const records = { data, recordBytes, shape, isRowMajor };
  return { variables: fields.flatMap((field) => variablesOf(field, records)), isCutShort };
}

export function readNpy(bytes: Buffer): Table {
  const { variables, isCutShort } = readArray(bytes, "");
  return { ...arrayTable(variables, FORMAT), warnings: isCutShort ? [cutShort()] : [] };
}

export async function readNpz(bytes: Buffer): Promise<Table> {
  const { Archive } = await import("../workbook/archive.ts");
  const variables: Variable[] = [];
  try {
    const archive = await Archive.open(bytes);
    for (const part of archive.parts().filter((name) => name.endsWith(".npy"))) {
      const array = readArray(await archive.bytes(part), part.slice(0, -".npy".length));
      if (array.isCutShort) throw damaged();
      for (const variable of array.variables) checkVariableCount(variables.push(variable));
    }
  } catch (error) {
    throw error instanceof RigError ? error : damaged(` (${messageOf(error).split(/\.(?: |$)/)[0]})`);
  }
  return arrayTable(variables, FORMAT);
}
