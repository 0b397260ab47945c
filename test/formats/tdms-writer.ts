/** Puts TDMS segments together by NI's "TDMS File Format Internal Structure". */
const TYPES = { Int16: 2, Uint32: 7, BigUint64: 8, Float32: 9, Float64: 10 };
const SECONDS_TO_2024 = 3_786_825_600n;

export function tdmsWriter(isLittleEndian = true) {
  function numbers(type, values) {
    const size = globalThis[`${type}Array`].BYTES_PER_ELEMENT;
    const view = new DataView(new ArrayBuffer(size * values.length));
    values.forEach((value, i) => view[`set${type}`](size * i, value, isLittleEndian));
    return Buffer.from(view.buffer);
  }
  const words = (...values) => numbers("Uint32", values);
  const long = (value) => numbers("BigUint64", [BigInt(value)]);
  const text = (value) => Buffer.concat([words(Buffer.byteLength(value)), Buffer.from(value)]);
  function timestamp(seconds) {
    const parts = [long((seconds % 1) * 2 ** 64), long(SECONDS_TO_2024 + BigInt(Math.floor(seconds)))];
    return Buffer.concat(isLittleEndian ? parts : parts.reverse());
  }
  function property([name, value]) {
    if (typeof value === "string") return [text(name), words(0x20), text(value)];
    if (name === "wf_start_time") return [text(name), words(0x44), timestamp(value)];
    return [text(name), words(TYPES.Float64), numbers("Float64", [value])];
  }

  return {
    numbers,
    timestamp,
    index: (type, count) => [words(20, TYPES[type] ?? type, 1), long(count)],
    textIndex: (count, bytes) => [words(28, 0x20, 1), long(count), long(bytes)],
    /** One 16-bit reading at `offset` in the rows of card `buffer`. */
    daqmxIndex: (count, buffer, offset, widths) => [
      words(0x1269, 0xffffffff, 1),
      long(count),
      words(1, 3, buffer, offset, 0, 0, widths.length, ...widths),
    ],
    sameIndex: [words(0)],
    /** `objects` are [path, index, properties]. With none, the segment has no metadata. */
    segment(objects, data, { isNewList = true, isInterleaved = false, length = undefined } = {}) {
      const described = objects.map(([path, index = [words(0xffffffff)], properties = {}]) => {
        const entries = Object.entries(properties);
        return [text(path), index, words(entries.length), entries.map(property)];
      });
      const metadata = Buffer.concat(objects.length ? [words(objects.length), ...described.flat(3)] : []);
      const raw = Buffer.concat(data);
      const listing = objects.length ? 2 + (isNewList ? 4 : 0) : 0;
      const contents = Buffer.from([
        listing + 8 + (isInterleaved ? 32 : 0) + (isLittleEndian ? 0 : 64),
        0,
        0,
        0,
      ]);
      const lengths = [long(length ?? metadata.length + raw.length), long(metadata.length)];
      return Buffer.concat([Buffer.from("TDSm"), contents, words(4713), ...lengths, metadata, raw]);
    },
  };
}
