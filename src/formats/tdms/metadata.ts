import { RigError } from "../../core/rig-error.ts";
import { bytesOf, numberReader, type NumberReader } from "../arrays/numbers.ts";
import { checkColumnCount, checkVariableCount } from "../table/limits.ts";

// The layout and the codes are those of NI's "TDMS File Format Internal Structure".
const [STRING, NO_DATA, SAME_AS_BEFORE] = [0x20, 0xffffffff, 0];
/** As in numbers.ts, with t for a timestamp and c for a complex number. */
const TYPES: Record<number, string | undefined> = {
  ...{ 1: "i1", 2: "i2", 3: "i4", 4: "i8", 5: "u1", 6: "u2", 7: "u4", 8: "u8", 9: "f4", 10: "f8" },
  ...{ 0x19: "f4", 0x1a: "f8", 0x21: "u1", 0x44: "t16", 0x8000c: "c8", 0x10000d: "c16" },
};
const DAQMX_TYPES = ["u1", "i1", "u2", "i2", "u4", "i4", "u8", "i8", "f4", "f8"];
const DAQMX_ANALOGUE = 0x1269;
/** NI's document gives the second, and its driver writes the first. */
const DAQMX_DIGITAL = [0x126a, 0x1369];
/** From 1904, where LabVIEW's time starts, to 2020. Counted from there, a double resolves 30 ns. */
const EPOCH_S = 3_660_681_600;
const MAX_TEXT_BYTES = 1000;

export type Properties = Map<string, number | string>;

/** Where a channel's values lie in each chunk of a segment. */
export interface RawIndex {
  type: string;
  count: number;
  /** Of text, whose values differ in length. */
  totalBytes?: number;
  /** DAQmx stores each card's readings as rows of its own width. */
  daqmx?: { buffer: number; offset: number; bit?: number; widths: number[]; hasOneScaler: boolean };
}

/** The file, a group or a channel. */
export interface TdmsObject {
  path: string;
  properties: Properties;
  index?: RawIndex;
}

export const damaged = () =>
  new RigError("damaged-file", "Its TDMS data is damaged or cut short. Copy or save it again.");

export function valueReader(bytes: Buffer, type: string, isLittleEndian: boolean): NumberReader | undefined {
  if (type !== "t16") return numberReader(bytes, type, isLittleEndian);
  return (at) =>
    isLittleEndian
      ? Number(bytes.readBigInt64LE(at + 8)) - EPOCH_S + Number(bytes.readBigUInt64LE(at)) / 2 ** 64
      : Number(bytes.readBigInt64BE(at)) - EPOCH_S + Number(bytes.readBigUInt64BE(at + 8)) / 2 ** 64;
}

function typeOf(code: number): string {
  const type = TYPES[code];
  if (type) return type;
  throw new RigError(
    "unsupported-format",
    `It holds TDMS values of type ${code}, such as extended or fixed-point numbers. Save them as doubles.`,
  );
}

/** Reads the fields of a segment's metadata in turn. */
export class Cursor {
  readonly #bytes: Buffer;
  readonly #isLittleEndian: boolean;
  #at = 0;

  constructor(bytes: Buffer, isLittleEndian: boolean) {
    this.#bytes = bytes;
    this.#isLittleEndian = isLittleEndian;
  }

  #take(length: number): number {
    if (this.#at + length > this.#bytes.length) throw damaged();
    return (this.#at += length) - length;
  }

  word(): number {
    const at = this.#take(4);
    return this.#isLittleEndian ? this.#bytes.readUInt32LE(at) : this.#bytes.readUInt32BE(at);
  }

  long(): number {
    const [first, second] = [this.word(), this.word()];
    return this.#isLittleEndian ? first + second * 2 ** 32 : second + first * 2 ** 32;
  }

  number(type: string): number {
    const at = this.#take(bytesOf(type));
    return valueReader(this.#bytes, type, this.#isLittleEndian)?.(at) ?? NaN;
  }

  text(): string {
    const length = this.word();
    const at = this.#take(length);
    return this.#bytes.toString("utf8", at, at + Math.min(length, MAX_TEXT_BYTES));
  }

  list<Item>(read: () => Item): Item[] {
    const length = this.word();
    if (length > this.#bytes.length) throw damaged();
    checkColumnCount(length);
    return Array.from({ length }, read);
  }
}

function readIndex(cursor: Cursor, header: number): RawIndex {
  const [code, , count] = [cursor.word(), cursor.word(), cursor.long()];
  const isDigital = DAQMX_DIGITAL.includes(header);
  if (header !== DAQMX_ANALOGUE && !isDigital) {
    return code === STRING ? { type: "s0", count, totalBytes: cursor.long() } : { type: typeOf(code), count };
  }
  const scalers = cursor.list(() => {
    const [type, buffer, place] = [DAQMX_TYPES.at(cursor.word()) ?? "t16", cursor.word(), cursor.word()];
    // The format of the sample and the number of its scale, which nothing here needs.
    cursor.number(isDigital ? "u1" : "u4");
    cursor.word();
    return isDigital
      ? { type, buffer, offset: place >>> 3, bit: place % 8 }
      : { type, buffer, offset: place };
  });
  const widths = cursor.list(() => cursor.word());
  const { type = "", buffer = 0, offset = 0, bit } = scalers.at(0) ?? {};
  if (!type || !(offset + bytesOf(type) <= widths[buffer])) throw damaged();
  return { type, count, daqmx: { buffer, offset, bit, widths, hasOneScaler: scalers.length === 1 } };
}

/** What the segments so far have declared. Each states only what differs from the one before. */
export class Metadata {
  readonly objects = new Map<string, TdmsObject>();
  /** In the order of their data. One with no data in this segment keeps its place. */
  #listed = new Map<TdmsObject, boolean>();
  #propertyCount = 0;

  get withData(): (TdmsObject & { index: RawIndex })[] {
    const isIndexed = (object: TdmsObject): object is TdmsObject & { index: RawIndex } =>
      object.index !== undefined;
    return [...this.#listed].flatMap(([object, hasData]) => (hasData && isIndexed(object) ? [object] : []));
  }

  update(cursor: Cursor, isNewList: boolean): void {
    if (isNewList) this.#listed = new Map();
    for (let left = cursor.word(); left > 0; left--) {
      const path = cursor.text();
      const object: TdmsObject = this.objects.get(path) ?? { path, properties: new Map() };
      checkVariableCount(this.objects.set(path, object).size);
      const header = cursor.word();
      if (header !== NO_DATA && header !== SAME_AS_BEFORE) object.index = readIndex(cursor, header);
      this.#listed.set(object, header !== NO_DATA);
      for (let count = cursor.word(); count > 0; count--) {
        const [name, code] = [cursor.text(), cursor.word()];
        if (!object.properties.has(name)) checkVariableCount(++this.#propertyCount);
        object.properties.set(name, code === STRING ? cursor.text() : cursor.number(typeOf(code)));
      }
    }
  }
}
