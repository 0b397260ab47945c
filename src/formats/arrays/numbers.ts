/** Gives the number that starts at a byte. */
export type NumberReader = (offset: number) => number;

/** IEEE 754 half precision, which DataView reads only from Node 24. */
function halfFloat(bits: number): number {
  const [sign, exponent, fraction] = [bits >> 15 ? -1 : 1, (bits >> 10) & 31, (bits & 1023) / 1024];
  if (exponent === 31) return NaN;
  return sign * (exponent === 0 ? fraction * 2 ** -14 : (1 + fraction) * 2 ** (exponent - 15));
}

/** `type` is named as in NumPy: i, u or f for signed, unsigned or floating, and then its bytes. */
export function numberReader(bytes: Buffer, type: string, isLittleEndian: boolean): NumberReader | undefined {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const readers: Record<string, NumberReader | undefined> = {
    i1: (at) => view.getInt8(at),
    u1: (at) => view.getUint8(at),
    i2: (at) => view.getInt16(at, isLittleEndian),
    u2: (at) => view.getUint16(at, isLittleEndian),
    i3: (at) => (isLittleEndian ? bytes.readIntLE(at, 3) : bytes.readIntBE(at, 3)),
    i4: (at) => view.getInt32(at, isLittleEndian),
    u4: (at) => view.getUint32(at, isLittleEndian),
    i8: (at) => Number(view.getBigInt64(at, isLittleEndian)),
    u8: (at) => Number(view.getBigUint64(at, isLittleEndian)),
    f2: (at) => halfFloat(view.getUint16(at, isLittleEndian)),
    f4: (at) => view.getFloat32(at, isLittleEndian),
    f8: (at) => view.getFloat64(at, isLittleEndian),
  };
  return readers[type];
}

export const bytesOf = (type: string) => Number(type.slice(1));

/** Numbers that lie `stride` apart. An infinite one is missing, as it is in text. */
export function readNumbers(read: NumberReader, first: number, stride: number, count: number): Float64Array {
  const values = new Float64Array(count);
  for (let i = 0; i < count; i++) {
    const value = read(first + i * stride);
    values[i] = Number.isFinite(value) ? value : NaN;
  }
  return values;
}
