import { open } from "node:fs/promises";
import { phrase, setting } from "../core/phrase.ts";
import { fileError, RigError } from "../core/rig-error.ts";
import { isMat, isMat4, readMat } from "./arrays/mat.ts";
import { isNpy, isNpz, readNpy, readNpz } from "./arrays/numpy.ts";
import { clearFillers } from "./fillers.ts";
import { isLvm, readLvm } from "./lvm/read-lvm.ts";
import { checkSize } from "./table/limits.ts";
import type { ReadOptions, Table } from "./table/table.ts";
import { readTdms } from "./tdms/read-tdms.ts";
import { isTdms } from "./tdms/segments.ts";
import { asciiCompatible, openText } from "./text/encoding.ts";
import { readDelimited } from "./text/read-delimited.ts";
import { TextFile } from "./text/text-file.ts";
import { transposed } from "./text/transpose.ts";
import { writtenLength, writtenLines } from "./text/unwritten.ts";
import { isUff, readUff } from "./uff.ts";
import { isWav, readWav } from "./wav.ts";

const SAVE_AS_V7 = 'Load it, and save it again with save("name.mat", "-v7").';

/** Formats that labs have and rigscope does not read, by their first bytes. */
const OTHER_FORMATS: [signature: RegExp, name: string, nextStep?: string][] = [
  [/^\xd0\xcf.\xe0/s, "an old .xls workbook, or one with a password"],
  [/^TDSh/, "the index of a TDMS file", "Open the .tdms file beside it."],
  [/^MATLAB 7\.\d MAT-file/, "a MATLAB 7.3 file, which is HDF5", SAVE_AS_V7],
  [/^MATLAB 5\.0 MAT-file/, "a MATLAB file with a damaged header", SAVE_AS_V7],
  [/^\x89HDF/, "an HDF5 file"],
  [/^.\x8b/s, "compressed with gzip"],
  [/^%PDF/, "a PDF document"],
  [/^(\x89PNG|\xff\xd8\xff)/, "a picture"],
  [/^(ID3|fLaC|OggS|....ftyp)/s, "compressed sound or video"],
  [/^\s*<(\?xml|!doctype|html)/i, "an XML or HTML document"],
  [/^\s*(\{\s*\n|\[\s*[\n[{]|\{"[^"]*":\s*[[{])/, "a JSON document"],
];

/** One object a line is a serial log. */
const JSON_LINES = /^\s*\{.*\}\s*[\r\n]\{/;

const unsupported = (
  what: string,
  nextStep = "Save the samples as CSV, .xlsx, .mat, .npz, TDMS, .lvm, WAV or UFF.",
) => new RigError("unsupported-format", `It is ${what}. ${nextStep}`);

async function bytesAt(path: string): Promise<Buffer> {
  const handle = await open(path);
  try {
    const stats = await handle.stat();
    checkSize(stats.size);
    if (stats.isFile()) return await handle.readFile();
    // A pipe has no size until it ends.
    const parts: Buffer[] = [];
    let size = 0;
    for await (const part of handle.createReadStream({ autoClose: false }) as AsyncIterable<Buffer>) {
      checkSize((size += part.length));
      parts.push(part);
    }
    return Buffer.concat(parts);
  } finally {
    await handle.close();
  }
}

export const readBytes = (path: string) =>
  bytesAt(path).catch((error) => Promise.reject(fileError("read", path, error)));

/** Scales frame their lines with these. */
const [STX, ETX] = [2, 3];

/** A board's boot noise at the start is no proof, so this looks at the middle. */
function isBinary({ bytes }: TextFile): boolean {
  const middle = bytes.subarray(bytes.length >> 1, (bytes.length >> 1) + 4000);
  const isControl = (byte: number) => byte < 9 || (byte > 13 && byte < 27);
  return (
    middle.filter((byte) => isControl(byte) && byte !== STX && byte !== ETX).length > 0.03 * middle.length
  );
}

function readText(file: TextFile, options: ReadOptions): Table {
  if (isBinary(file)) throw unsupported("in a binary format that rigscope does not know");
  const lvm = isLvm(file) ? readLvm(file, options) : undefined;
  if (lvm) return lvm;
  const turned = transposed(file);
  if (!turned) return readDelimited(file, options);
  const table = readDelimited(turned, { ...options, separator: "tab" });
  return { ...table, assumptions: ["Read each long line as a column."] };
}

async function readByContent(bytes: Buffer, options: ReadOptions): Promise<Table> {
  if (isTdms(bytes)) return readTdms(bytes);
  if (isNpy(bytes)) return readNpy(bytes);
  if (isNpz(bytes)) return readNpz(bytes);
  if (isMat(bytes)) return readMat(bytes);
  if (isMat4(bytes)) throw unsupported("a MATLAB 4 file", SAVE_AS_V7);
  const start = bytes.toString("latin1", 0, 64);
  if (start.startsWith("PK\x03\x04")) return (await import("./xlsx.ts")).readXlsx(bytes, options);
  const other = OTHER_FORMATS.find(([signature]) => signature.test(start));
  if (other && !JSON_LINES.test(bytes.toString("latin1", 0, 4096))) throw unsupported(other[1], other[2]);

  const whole = asciiCompatible(bytes);
  // A universal file may hold binary numbers, so its zeros are no blank space.
  const isUniversal = isUff(new TextFile(whole));
  const text = isUniversal ? { bytes: whole, warnings: [] } : writtenLines(whole);
  const { file, guessedCodePage } = await openText(text.bytes, options.encoding);
  const table = isUniversal ? readUff(file) : readText(file, options);
  table.warnings.push(...text.warnings);
  if (guessedCodePage && table.columns.some(({ heading, unit = "" }) => /[^ -~]/.test(heading + unit))) {
    table.assumptions.push(
      phrase`Took the names to be in ${guessedCodePage}; ${setting("encoding")} gives another code page.`,
    );
  }
  return table;
}

/** The format is known by the content, whatever the file is called. */
export async function parseTable(bytes: Buffer, options: ReadOptions = {}): Promise<Table> {
  if (writtenLength(bytes) === 0)
    throw new RigError("no-numbers", "It is empty. Check that the recording was saved.");
  if (isWav(bytes)) return readWav(bytes);
  const table = await readByContent(bytes, options);
  table.warnings.push(...table.columns.flatMap(clearFillers));
  return table;
}

/** Runs `work`, and puts the file's name before any complaint about its content. */
export async function aboutFile<Result>(path: string, work: () => Result | Promise<Result>): Promise<Result> {
  try {
    return await work();
  } catch (error) {
    if (!(error instanceof RigError) || error.message.includes(`${path}: `)) throw error;
    throw new RigError(error.code, phrase`${{ file: path }}${error.phrase}`, { cause: error });
  }
}

export function readTable(path: string, options: ReadOptions = {}): Promise<Table> {
  return aboutFile(path, async () => parseTable(await readBytes(path), options));
}
