import { RigError } from "../core/rig-error.ts";
import { checkValueCount } from "./table/limits.ts";
import { evenTimes, type Table } from "./table/table.ts";

const [PCM, FLOAT, EXTENSIBLE] = [1, 3, 0xfffe];

type SampleReader = (data: Buffer, offset: number) => number;

/** By format and bytes a sample. Whole numbers are scaled so that full scale is ±1. */
const SAMPLE_READERS: Record<string, SampleReader | undefined> = {
  [`${PCM}/1`]: (data, offset) => (data[offset] - 128) / 128,
  [`${PCM}/2`]: (data, offset) => data.readInt16LE(offset) / 2 ** 15,
  [`${PCM}/3`]: (data, offset) => data.readIntLE(offset, 3) / 2 ** 23,
  [`${PCM}/4`]: (data, offset) => data.readInt32LE(offset) / 2 ** 31,
  [`${FLOAT}/4`]: (data, offset) => data.readFloatLE(offset),
  [`${FLOAT}/8`]: (data, offset) => data.readDoubleLE(offset),
};

export const isWav = (bytes: Buffer) => /^(RIFF|RF64)....WAVE$/s.test(bytes.toString("latin1", 0, 12));

function findChunk(bytes: Buffer, name: string): { body: Buffer; isCutShort: boolean } | undefined {
  for (let at = 12; at + 8 <= bytes.length;) {
    const size = bytes.readUInt32LE(at + 4);
    if (bytes.toString("latin1", at, at + 4) === name) {
      // A recorder that streams, or that crashed, never wrote the size.
      const isOpenEnded = size === 0 || size >= 0x7fffffff;
      const end = isOpenEnded ? bytes.length : at + 8 + size;
      return { body: bytes.subarray(at + 8, end), isCutShort: end > bytes.length };
    }
    at += 8 + size + (size % 2);
  }
  return undefined;
}

export function readWav(bytes: Buffer): Table {
  const format = findChunk(bytes, "fmt ")?.body;
  const data = findChunk(bytes, "data");
  if (!format || format.length < 16 || !data || format.readUInt32LE(4) === 0) {
    throw new RigError("damaged-file", "Its WAV header is damaged or cut short. Copy or export it again.");
  }
  const tag = format.readUInt16LE(0);
  const encoding = tag === EXTENSIBLE && format.length >= 26 ? format.readUInt16LE(24) : tag;
  const channelCount = format.readUInt16LE(2);
  const rateHz = format.readUInt32LE(4);
  const frameBytes = format.readUInt16LE(12);
  const sampleBytes = frameBytes / channelCount;
  const readSample = SAMPLE_READERS[`${encoding}/${sampleBytes}`];
  if (!readSample) {
    throw new RigError(
      "unsupported-format",
      "It is a compressed WAV file. Save it as PCM or floating point.",
    );
  }

  const frames = Math.floor(data.body.length / frameBytes);
  checkValueCount(frames * channelCount);
  const timeS = evenTimes(frames, 1 / rateHz);
  const columns = Array.from({ length: channelCount }, (_, channel) => {
    const values = new Float64Array(frames);
    for (let i = 0; i < frames; i++)
      values[i] = readSample(data.body, i * frameBytes + channel * sampleBytes);
    const name = `ch${channel + 1}`;
    return { number: channel + 1, name, heading: name, values, timeS };
  });
  return {
    columns,
    simulated: false,
    assumptions: [`Read a ${8 * sampleBytes}-bit WAV file, with full scale as 1.`],
    warnings: data.isCutShort
      ? [{ code: "cut-short", message: "The file ends before its header says it does." }]
      : [],
  };
}
