import { RigError } from "../core/rig-error.ts";
import { numberReader, readNumbers } from "./arrays/numbers.ts";
import { checkColumnCount, checkValueCount } from "./table/limits.ts";
import { cutShort, evenTimes, type Table } from "./table/table.ts";

const [PCM, FLOAT, EXTENSIBLE] = [1, 3, 0xfffe];
/** In place of a size that is in the ds64 chunk, or that a streaming recorder never knew. Some write half of it. */
const UNSTATED_SIZE = 0x7fffffff;

/** RIFX is big-endian. RF64 and BW64 are for recordings that may pass 4 GB. */
export const isWav = (bytes: Buffer) =>
  /^(RIFF|RIFX|RF64|BW64)....WAVE$/s.test(bytes.toString("latin1", 0, 12));

const damaged = () =>
  new RigError("damaged-file", "Its WAV header is damaged or cut short. Copy or export it again.");

type WholeReader = (bytes: Buffer, at: number, size: number) => number;

function findChunk(
  bytes: Buffer,
  name: string,
  whole: WholeReader,
): { start: number; size: number } | undefined {
  for (let at = 12; at + 8 <= bytes.length;) {
    const size = whole(bytes, at + 4, 4);
    if (bytes.toString("latin1", at, at + 4) === name) return { start: at + 8, size };
    at += 8 + size + (size % 2);
  }
  return undefined;
}

/** Undefined where a recorder that streams, or that crashed, never wrote it. */
function dataSize(bytes: Buffer, stated: number, whole: WholeReader): number | undefined {
  if (stated > 0 && stated < UNSTATED_SIZE) return stated;
  const sizes = findChunk(bytes, "ds64", whole);
  const size = sizes && sizes.start + 16 <= bytes.length ? Number(bytes.readBigInt64LE(sizes.start + 8)) : 0;
  return size > 0 ? size : undefined;
}

export function readWav(bytes: Buffer): Table {
  const isLittleEndian = bytes.toString("latin1", 0, 4) !== "RIFX";
  const whole: WholeReader = (part, at, size) =>
    isLittleEndian ? part.readUIntLE(at, size) : part.readUIntBE(at, size);
  const { start = 0, size = 0 } = findChunk(bytes, "fmt ", whole) ?? {};
  const format = bytes.subarray(start, start + size);
  const data = findChunk(bytes, "data", whole);
  if (format.length < 16 || !data || whole(format, 4, 4) === 0) {
    throw damaged();
  }
  const tag = whole(format, 0, 2);
  const encoding =
    tag === EXTENSIBLE && format.length >= 28 ? whole(format, 24, 2) || whole(format, 26, 2) : tag;
  const channelCount = whole(format, 2, 2);
  const rateHz = whole(format, 4, 4);
  const frameBytes = whole(format, 12, 2);
  const sampleBytes = frameBytes / channelCount;
  const kind = encoding === FLOAT ? "f" : encoding !== PCM ? "" : sampleBytes === 1 ? "u" : "i";
  const read = numberReader(bytes, `${kind}${sampleBytes}`, isLittleEndian);
  if (!read && kind) throw damaged();
  if (!read) {
    throw new RigError(
      "unsupported-format",
      "It is a compressed WAV file. Save it as PCM or floating point.",
    );
  }

  const heldBytes = bytes.length - data.start;
  const statedBytes = dataSize(bytes, data.size, whole) ?? heldBytes;
  const frames = Math.floor(Math.min(statedBytes, heldBytes) / frameBytes);
  checkColumnCount(channelCount);
  checkValueCount(frames * channelCount);
  const timeS = evenTimes(frames, 1 / rateHz);
  const [fullScale, middle] = [kind === "f" ? 1 : 2 ** (8 * sampleBytes - 1), kind === "u" ? 1 : 0];
  const columns = Array.from({ length: channelCount }, (_, channel) => {
    const values = readNumbers(
      (at) => read(at) / fullScale - middle,
      data.start + channel * sampleBytes,
      frameBytes,
      frames,
    );
    const name = `ch${channel + 1}`;
    return { number: channel + 1, name, heading: name, values, timeS };
  });
  return {
    columns,
    simulated: false,
    assumptions: [`Read a ${8 * sampleBytes}-bit WAV file, with full scale as 1.`],
    warnings: statedBytes > heldBytes ? [cutShort()] : [],
  };
}
