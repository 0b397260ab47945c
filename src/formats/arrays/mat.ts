import { constants, inflateSync } from "node:zlib";
import { RigError } from "../../core/rig-error.ts";
import { checkSize, checkVariableCount } from "../table/limits.ts";
import { cutShort, type Table } from "../table/table.ts";
import { arrayTable } from "./array-table.ts";
import { bytesOf, numberReader, readNumbers } from "./numbers.ts";
import { elementCount, isNumeric, vectorOf, type NumericArray, type Variable } from "./variables.ts";

// The layout and the numbers of types and classes are those of MathWorks' "MAT-File Format", Level 5.
const HEADER_BYTES = 128;
const TAG_BYTES = 8;
const [MATRIX, COMPRESSED, UTF8] = [14, 15, 16];
const NUMBER_TYPES: Record<number, string | undefined> = {
  ...{ 1: "i1", 2: "u1", 3: "i2", 4: "u2", 5: "i4", 6: "u4", 7: "f4", 9: "f8", 12: "i8", 13: "u8" },
  ...{ 16: "u1", 17: "u2", 18: "u4" },
};
const [CELL, STRUCT, OBJECT, TEXT, SPARSE, LAST_NUMERIC, OPAQUE] = [1, 2, 3, 4, 5, 15, 17];
const COMPLEX_FLAG = 0x800;
/** Far beyond any real file, and within the stack. */
const MAX_DEPTH = 64;
/** A unit or a rate is shorter. */
const MAX_TEXT_LENGTH = 200;

interface Element {
  type: number;
  data: Buffer;
  /** The bytes end before the element does. */
  isTorn: boolean;
}

const damaged = () =>
  new RigError("damaged-file", "Its MATLAB data is damaged or cut short. Copy or save it again.");

function take(parts: Iterator<Element, void>): Element {
  const { value } = parts.next();
  if (!value || value.isTorn) throw damaged();
  return value;
}

const nameIn = (bytes: Buffer) => bytes.toString("utf8", 0, MAX_TEXT_LENGTH).split("\0")[0];

/** One number in each element of a struct array or cell array, as in `log(i).time`, makes a series. */
function gathered(name: string, variables: Variable[], count: number): Variable[] {
  const scalars = variables.filter(isNumeric).filter(({ shape }) => elementCount(shape) === 1);
  if (count < 2 || scalars.length !== count || variables.length !== count) return variables;
  return [
    vectorOf(
      name,
      Float64Array.from(scalars, (scalar) => scalar.read(0, 1, 1)[0]),
    ),
  ];
}

class MatReader {
  readonly #isLittleEndian: boolean;
  #unpackedBytes = 0;
  #variableCount = 0;

  constructor(isLittleEndian: boolean) {
    this.#isLittleEndian = isLittleEndian;
  }

  #word(bytes: Buffer, at: number): number {
    return this.#isLittleEndian ? bytes.readUInt32LE(at) : bytes.readUInt32BE(at);
  }

  *elements(bytes: Buffer): Generator<Element, void> {
    for (let at = 0; at + TAG_BYTES <= bytes.length;) {
      const first = this.#word(bytes, at);
      // Up to four bytes are packed into the tag itself.
      const isSmall = first > 0xffff;
      const [type, size] = isSmall ? [first & 0xffff, first >>> 16] : [first, this.#word(bytes, at + 4)];
      const start = at + (isSmall ? 4 : TAG_BYTES);
      yield { type, data: bytes.subarray(start, start + size), isTorn: start + size > bytes.length };
      at = type === COMPRESSED ? start + size : at + TAG_BYTES * Math.ceil((start + size - at) / TAG_BYTES);
    }
  }

  /** Its own tag gives its size, which is held against the limit before it is unpacked. */
  unpacked({ data }: Element): Element {
    try {
      const start = inflateSync(data.subarray(0, 512), { finishFlush: constants.Z_SYNC_FLUSH });
      const size = this.#word(start, 4) + 2 * TAG_BYTES;
      checkSize((this.#unpackedBytes += size));
      return take(this.elements(inflateSync(data, { maxOutputLength: size, chunkSize: Math.max(64, size) })));
    } catch (error) {
      throw error instanceof RigError ? error : damaged();
    }
  }

  #array(name: string, { type, data }: Element, shape?: number[]): NumericArray {
    const numberType = NUMBER_TYPES[type] ?? "";
    const read = numberReader(data, numberType, this.#isLittleEndian);
    const size = bytesOf(numberType);
    if (!read || (shape && elementCount(shape) * size > data.length)) throw damaged();
    return {
      name,
      shape: shape ?? [Math.floor(data.length / size)],
      read: (first, stride, count) => readNumbers(read, first * size, stride * size, count),
    };
  }

  #shortList(element: Element): number[] {
    const list = this.#array("", element);
    return [...list.read(0, 1, Math.min(list.shape[0], MAX_TEXT_LENGTH))];
  }

  #struct(name: string, count: number, parts: Iterator<Element, void>, depth: number): Variable[] {
    const [nameBytes] = this.#shortList(take(parts));
    const { data: names } = take(parts);
    const fieldCount = nameBytes > 0 ? Math.floor(names.length / nameBytes) : 0;
    checkVariableCount(fieldCount);
    const fields = Array.from({ length: fieldCount }, (_, i) => ({
      field: nameIn(names.subarray(i * nameBytes, (i + 1) * nameBytes)),
      found: [] as Variable[][],
    }));
    for (let i = 0; i < count && fieldCount > 0; i++) {
      const owner = count > 1 ? `${name}(${i + 1})` : name;
      for (const { field, found } of fields)
        found.push(this.variables(take(parts), `${owner}.${field}`, depth));
    }
    return fields.flatMap(({ field, found }) => gathered(`${name}.${field}`, found.flat(), count));
  }

  /** What an array holds, with structs and cells opened. `path` names one that lies inside another. */
  variables({ type, data }: Element, path?: string, depth = 0): Variable[] {
    checkVariableCount(++this.#variableCount);
    if (type !== MATRIX || depth > MAX_DEPTH) throw damaged();
    if (data.length === 0) return [];
    const parts = this.elements(data);
    const [flags] = this.#shortList(take(parts));
    const kind = flags & 0xff;
    const shape = kind === OPAQUE ? [] : this.#shortList(take(parts));
    const name = nameIn(take(parts).data) || path;
    // MATLAB keeps the insides of its objects in an array with no name.
    if (!name) return [];
    if (!shape.every((length) => Number.isInteger(length) && length >= 0)) throw damaged();
    const count = elementCount(shape);
    if (kind === OPAQUE) return [{ name, kind: `a ${nameIn([take(parts), take(parts)][1].data)} object` }];
    if (count === 0) return [];
    if (kind === OBJECT) take(parts);
    if (kind === STRUCT || kind === OBJECT) return this.#struct(name, count, parts, depth + 1);
    if (kind === CELL) {
      checkVariableCount(count);
      const cells = Array.from({ length: count }, (_, i) =>
        this.variables(take(parts), `${name}{${i + 1}}`, depth + 1),
      );
      return gathered(name, cells.flat(), count);
    }
    if (kind > LAST_NUMERIC) return [];
    if (kind === SPARSE || flags & COMPLEX_FLAG)
      return [{ name, kind: kind === SPARSE ? "sparse" : "complex" }];
    const content = take(parts);
    if (kind !== TEXT) return [this.#array(name, content, shape)];
    const text =
      content.type === UTF8 ? nameIn(content.data) : String.fromCharCode(...this.#shortList(content));
    return shape[0] === 1 ? [{ name, text }] : [];
  }
}

/** Level 4 has no signature. It starts with a matrix's type, its size, whether it is complex, and its name's length and name. */
export function isMat4(bytes: Buffer): boolean {
  return (
    bytes.length > 20 &&
    /[a-z]/i.test(bytes.toString("latin1", 20, 21)) &&
    [true, false].some((isLittleEndian) => {
      const [type, isComplex, nameBytes] = [0, 12, 16].map((at) =>
        isLittleEndian ? bytes.readUInt32LE(at) : bytes.readUInt32BE(at),
      );
      return type <= 1052 && isComplex <= 1 && nameBytes > 1 && nameBytes <= 64;
    })
  );
}

/** The header ends in the version and two letters that show the byte order. */
export const isMat = (bytes: Buffer) =>
  ["\0\x01IM", "\x01\0MI"].includes(bytes.toString("latin1", HEADER_BYTES - 4, HEADER_BYTES));

/** A MATLAB file of version 5, 6 or 7, as MATLAB, Octave and SciPy write it. */
export function readMat(bytes: Buffer): Table {
  const reader = new MatReader(bytes.toString("latin1", HEADER_BYTES - 2, HEADER_BYTES) === "IM");
  const variables: Variable[][] = [];
  let isCutShort = false;
  for (const element of reader.elements(bytes.subarray(HEADER_BYTES))) {
    isCutShort = element.isTorn || element.type === 0;
    if (isCutShort) break;
    variables.push(reader.variables(element.type === COMPRESSED ? reader.unpacked(element) : element));
  }
  if (isCutShort && !variables.flat().some((each) => isNumeric(each) && elementCount(each.shape) > 1))
    throw damaged();
  const table = arrayTable(variables.flat(), {
    name: "a MATLAB file",
    nextStep: "Save the samples as plain arrays, or a table with writetable.",
  });
  return { ...table, warnings: isCutShort ? [cutShort("Its last variable is left out.")] : [] };
}
