import { frame, MAX_LINE_BYTES, readCount, readCounter, readInteger } from "./frame.ts";
import type { SampleLine } from "./messages.ts";

export const MAX_CHANNELS = 64;

const MAX_BYTES_PER_COUNT = 4;
/** Room for everything in a block line but its data. */
const BLOCK_OVERHEAD_BYTES = 64;

/** The most samples that always fit in one block line. */
export function maxBlockSamples(channelCount: number): number {
  const dataBytes = ((MAX_LINE_BYTES - BLOCK_OVERHEAD_BYTES) / 4) * 3;
  return Math.floor(dataBytes / (channelCount * MAX_BYTES_PER_COUNT));
}

function bytesPerCount(counts: Int32Array): number {
  let bitsUsed = 0;
  for (const count of counts) bitsUsed |= count < 0 ? ~count : count;
  const bitsWithSign = 33 - Math.clz32(bitsUsed);
  return Math.max(2, Math.ceil(bitsWithSign / 8));
}

/** One sample makes a readable line, and more make a block. Counters past 2³² wrap, as a device's do. */
export function encodeSamples({ sequence, clockUs, lastClockUs, channelCount, counts }: SampleLine): string {
  const wrapped = (counter: number) => Math.round(counter) >>> 0;
  if (counts.length === channelCount) return frame("S", wrapped(sequence), wrapped(clockUs), counts.join());
  const width = bytesPerCount(counts);
  const data = Buffer.alloc(counts.length * width);
  for (let i = 0; i < counts.length; i++) {
    for (let byte = 0; byte < width; byte++) data[i * width + byte] = counts[i] >> (8 * byte);
  }
  const counters = [sequence, clockUs, lastClockUs].map(wrapped);
  return frame("B", ...counters, channelCount, width, data.toString("base64"));
}

/** `S,sequence,clock,count…` */
export function decodeSample(fields: string[]): SampleLine | undefined {
  const sequence = readCounter(fields[1]);
  const clockUs = readCounter(fields[2]);
  const channelCount = fields.length - 3;
  if (sequence === undefined || clockUs === undefined) return undefined;
  if (channelCount < 1 || channelCount > MAX_CHANNELS) return undefined;
  const counts = new Int32Array(channelCount);
  for (let channel = 0; channel < channelCount; channel++) {
    const count = readCount(fields[channel + 3]);
    if (count === undefined) return undefined;
    counts[channel] = count;
  }
  return { kind: "samples", sequence, clockUs, lastClockUs: clockUs, channelCount, counts };
}

/** Node's decoder passes over what is not base64, which shows in the length. */
function strictBase64(text: string): Buffer | undefined {
  const data = Buffer.from(text, "base64");
  const padding = text.endsWith("==") ? 2 : text.endsWith("=") ? 1 : 0;
  return data.length === Math.floor(((text.length - padding) * 3) / 4) ? data : undefined;
}

function unpackCounts(data: Buffer, width: number): Int32Array {
  const counts = new Int32Array(data.length / width);
  const view = new DataView(data.buffer, data.byteOffset, data.length);
  if (width === 1) counts.set(new Int8Array(data.buffer, data.byteOffset, data.length));
  if (width === 2) for (let i = 0; i < counts.length; i++) counts[i] = view.getInt16(2 * i, true);
  if (width === 3)
    for (let i = 0; i < counts.length; i++)
      counts[i] = (view.getInt8(3 * i + 2) << 16) | view.getUint16(3 * i, true);
  if (width === 4) for (let i = 0; i < counts.length; i++) counts[i] = view.getInt32(4 * i, true);
  return counts;
}

/** `B,sequence,firstClock,lastClock,channels,width,data` */
export function decodeBlock(fields: string[]): SampleLine | undefined {
  if (fields.length !== 7) return undefined;
  const [sequence, clockUs, lastClockUs] = fields.slice(1, 4).map((field) => readCounter(field));
  const channelCount = readInteger(fields[4], 1, MAX_CHANNELS);
  const width = readInteger(fields[5], 1, MAX_BYTES_PER_COUNT);
  const data = strictBase64(fields[6]);
  if (sequence === undefined || clockUs === undefined || lastClockUs === undefined) return undefined;
  if (!channelCount || !width || !data?.length || data.length % (channelCount * width) !== 0)
    return undefined;
  return { kind: "samples", sequence, clockUs, lastClockUs, channelCount, counts: unpackCounts(data, width) };
}
