// Results, annotations and link health are JSON Lines that carry their own checksum: {"crc32":"89abcdef","data":…}
import { open } from "node:fs/promises";
import { crc32 } from "node:zlib";
import { fileError } from "../core/rig-error.ts";
import { parseJson, unlessMissing } from "./files.ts";

const NEWLINE = 0x0a;
const headOf = (data: Uint8Array) => `{"crc32":"${crc32(data).toString(16).padStart(8, "0")}","data":`;
const HEAD_BYTES = headOf(new Uint8Array()).length;
const LINE_START = '{"crc32":"';
/** Far beyond any result. Without a limit, a file of zeros would be held whole. */
const MAX_LINE_BYTES = 64 * 2 ** 20;

export function checkedLine(value: object): Buffer {
  const data = Buffer.from(JSON.stringify(value));
  return Buffer.concat([Buffer.from(headOf(data)), data, Buffer.from("}\n")]);
}

/** What a crash left of an earlier line may stand before this one. */
function valueOf(line: Buffer): unknown {
  const start = line.lastIndexOf(LINE_START);
  if (start < 0) return undefined;
  const data = line.subarray(start + HEAD_BYTES, line.lastIndexOf("}"));
  const isSound = line.toString("latin1", start, start + HEAD_BYTES) === headOf(data);
  return isSound ? parseJson(data.toString()) : undefined;
}

export interface CheckedLine<Value> {
  /** Absent where the line is damaged. */
  value?: Value;
  /** The byte at which the next line starts. */
  end: number;
}

/** The finished lines from byte `start` on, one in memory at a time. A missing file has none. */
export async function* readCheckedLines<Value>(
  path: string,
  isValue: (value: unknown) => value is Value,
  start = 0,
): AsyncGenerator<CheckedLine<Value>> {
  const file = await unlessMissing(path, open(path, "r"));
  if (!file) return;
  let pieces: Buffer[] = [];
  let lineStart = start;
  let end = start;
  try {
    for await (let chunk of file.createReadStream({ start }) as AsyncIterable<Buffer>) {
      for (let at = chunk.indexOf(NEWLINE); at >= 0; at = chunk.indexOf(NEWLINE)) {
        const value = valueOf(Buffer.concat([...pieces, chunk.subarray(0, at)]));
        chunk = chunk.subarray(at + 1);
        pieces = [];
        lineStart = end += at + 1;
        yield isValue(value) ? { value, end } : { end };
      }
      end += chunk.length;
      if (end - lineStart > MAX_LINE_BYTES) [pieces, lineStart] = [[], end];
      pieces.push(chunk);
    }
  } catch (error) {
    throw fileError("read", path, error);
  } finally {
    await file.close();
  }
}

/** The values of the sound lines. */
export async function readChecked<Value>(
  path: string,
  isValue: (value: unknown) => value is Value,
): Promise<Value[]> {
  const values: Value[] = [];
  for await (const { value } of readCheckedLines(path, isValue)) if (value) values.push(value);
  return values;
}

/** Adds lines to a file that other processes may add to as well, and waits until they are on the disk. */
export async function appendChecked(path: string, values: object[]): Promise<void> {
  try {
    const file = await open(path, "a");
    try {
      await file.appendFile(Buffer.concat(values.map(checkedLine)));
      await file.datasync();
    } finally {
      await file.close();
    }
  } catch (error) {
    throw fileError("write", path, error);
  }
}
