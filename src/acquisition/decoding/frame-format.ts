import type { BinaryFormat } from "../../rig/binary-schema.ts";
import { CHECKSUMS } from "./checksums.ts";

type Field = BinaryFormat["fields"][number];
type Reader = (bytes: Buffer, at: number) => number;

const bytesOf = (hex = "") => Buffer.from(hex.replace(/0x|[ ,]/gi, ""), "hex");
const sizeOf = ({ type }: Field) => Number(/\d+/.exec(type)?.[0]) / 8;

function numberReader(type: string, size: number): Reader {
  const order = type.endsWith("be") ? "BE" : "LE";
  if (type.startsWith("float")) {
    const read = `read${size === 4 ? "Float" : "Double"}${order}` as const;
    return (bytes, at) => bytes[read](at);
  }
  const read = `read${type.startsWith("u") ? "UInt" : "Int"}${order}` as const;
  return (bytes, at) => bytes[read](at, size);
}

function fieldReader(field: Field, offset: number): Reader {
  const read = numberReader(field.type, sizeOf(field));
  const { scale = 1 } = field;
  // 7 / 100 is 0.07, and 7 × 0.01 is not quite.
  const [times, over] = Number.isInteger(1 / scale) ? [1, 1 / scale] : [scale, 1];
  return (bytes, at) => (read(bytes, at + offset) * times) / over;
}

/** Where the parts of a declared frame lie, and whether bytes make one. */
export class FrameFormat {
  readonly length: number;
  readonly sync: Buffer;
  /** Those that have names. */
  readonly fields: { name: string; unit?: string; read: Reader }[] = [];
  /** Something at its end shows that no byte was lost or gained. */
  readonly isClosed: boolean;
  readonly #end: Buffer;
  readonly #checksum: BinaryFormat["checksum"];
  readonly #fieldsEnd: number;

  constructor({ sync, fields, checksum, end }: BinaryFormat) {
    this.sync = bytesOf(sync);
    this.#end = bytesOf(end);
    this.#checksum = checksum;
    let offset = this.sync.length;
    for (const field of fields) {
      const { name, unit } = field;
      if (name !== undefined) this.fields.push({ name, unit, read: fieldReader(field, offset) });
      offset += sizeOf(field);
    }
    this.#fieldsEnd = offset;
    this.length = offset + (checksum ? CHECKSUMS[checksum.type][0] : 0) + this.#end.length;
    this.isClosed = this.length > offset;
  }

  startsAt(bytes: Buffer, at: number): boolean {
    return this.sync.every((byte, i) => bytes[at + i] === byte);
  }

  /** By its sync and end bytes alone. */
  liesAt(bytes: Buffer, at: number): boolean {
    const endAt = at + this.length - this.#end.length;
    return this.startsAt(bytes, at) && this.#end.every((byte, i) => bytes[endAt + i] === byte);
  }

  isSoundAt(bytes: Buffer, at: number): boolean {
    if (!this.liesAt(bytes, at)) return false;
    if (!this.#checksum) return true;
    const { type, from, byteOrder } = this.#checksum;
    const [size, checksumOf] = CHECKSUMS[type];
    const covered = bytes.subarray(from === "sync" ? at : at + this.sync.length, at + this.#fieldsEnd);
    return (
      checksumOf(covered) ===
      bytes[byteOrder === "be" ? "readUIntBE" : "readUIntLE"](at + this.#fieldsEnd, size)
    );
  }
}
