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
  readonly fields: { name: string; unit?: string; scale: number; read: Reader }[] = [];
  readonly isChecked: boolean;
  readonly #end: Buffer;
  readonly #checksum: BinaryFormat["checksum"];
  readonly #fieldsEnd: number;

  constructor({ sync, fields, checksum, end }: BinaryFormat) {
    this.sync = bytesOf(sync);
    this.#end = bytesOf(end);
    this.#checksum = checksum;
    let offset = this.sync.length;
    for (const field of fields) {
      const { name, unit, scale = 1 } = field;
      if (name !== undefined) this.fields.push({ name, unit, scale, read: fieldReader(field, offset) });
      offset += sizeOf(field);
    }
    this.#fieldsEnd = offset;
    this.length = offset + (checksum ? CHECKSUMS[checksum.type][0] : 0) + this.#end.length;
    this.isChecked = checksum !== undefined;
  }

  startsAt(bytes: Buffer, at: number): boolean {
    return this.sync.every((byte, i) => bytes[at + i] === byte);
  }

  /**
   * Whether only the next frame's sync bytes can show that this one is whole: it has nothing to close it, or so little that
   * it may have lost a byte and end in the start of the next.
   */
  needsNext(bytes: Buffer, at: number): boolean {
    const closingBytes = this.length - this.#fieldsEnd;
    return (
      closingBytes === 0 ||
      (closingBytes === 1 && bytes.subarray(at + 1, at + this.length).includes(this.sync[0]))
    );
  }

  /** By its sync and end bytes alone. */
  #liesAt(bytes: Buffer, at: number): boolean {
    const endAt = at + this.length - this.#end.length;
    return this.startsAt(bytes, at) && this.#end.every((byte, i) => bytes[endAt + i] === byte);
  }

  /** How many bits change from frame to frame, summed over the fields. Read from the wrong place, low bytes count as high ones. */
  roughness(bytes: Buffer, firstAt: number, frames: number): number {
    const bitsOf = ({ read, scale }: (typeof this.fields)[number]) => {
      const values = Array.from(
        { length: frames },
        (_, frame) => read(bytes, firstAt + frame * this.length) / scale,
      );
      const steps = values.slice(1).reduce((sum, value, i) => sum + Math.abs(value - values[i]), 0);
      return Number.isNaN(steps) ? Infinity : Math.log2(1 + steps / frames);
    };
    return this.fields.reduce((sum, field) => sum + bitsOf(field), 0);
  }

  isSoundAt(bytes: Buffer, at: number): boolean {
    if (!this.#liesAt(bytes, at)) return false;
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
