import type { Warning } from "../../core/warning.ts";
import { CR, LF } from "./text-file.ts";

/** No text has so many in a row, in UTF-16 or in a serial line's noise. */
const NUL_RUN = Buffer.alloc(16);
/** What a disk or an SD card, and erased flash memory, hold where nothing was written. */
const BLANKS = [0x00, 0xff];
/** A file with more is not text. */
const MAX_HOLES = 100;
const CAUSE = "as a loss of power leaves them";

const isLineEnd = (byte: number) => byte === LF || byte === CR;

function wholeLines(bytes: Buffer): Buffer {
  return bytes.subarray(0, Math.max(bytes.lastIndexOf(LF), bytes.lastIndexOf(CR)) + 1);
}

/** Where the blank space starts that had been set aside for the rest of a file. */
export function writtenLength(bytes: Buffer): number {
  const blank = bytes[bytes.length - 1];
  let end = bytes.length;
  while (BLANKS.includes(blank) && end > 0 && bytes[end - 1] === blank) end--;
  return end;
}

/** Text without its blank end and its stretches of NUL bytes, nor the lines beside them, whose numbers may lack digits. */
export function writtenLines(bytes: Buffer): { bytes: Buffer; warnings: Warning[] } {
  const length = writtenLength(bytes);
  // One NUL is how C ends a text.
  const isTorn = length < bytes.length - 1;
  const text = isTorn ? wholeLines(bytes.subarray(0, length)) : bytes.subarray(0, length);
  const parts: Buffer[] = [];
  let start = 0;
  // NULs at the very start are a port's noise, and tear no line.
  const first = text.findIndex((byte) => byte !== 0);
  for (let hole; (hole = text.indexOf(NUL_RUN, Math.max(first, start))) >= 0;) {
    if (parts.push(wholeLines(text.subarray(start, hole))) > MAX_HOLES) return { bytes, warnings: [] };
    for (start = hole; start < text.length && !isLineEnd(text[start]);) start++;
  }
  const kept = parts.length > 0 ? Buffer.concat([...parts, text.subarray(start)]) : text;
  if (kept.length === 0 && length > 0) return { bytes, warnings: [] };
  const warnings = [
    isTorn && {
      code: "cut-short",
      message: `It ends in blank bytes, ${CAUSE}, and is read up to its last whole line.`,
    },
    parts.length > 0 && {
      code: "blank-stretches",
      message: `It has stretches of blank bytes, ${CAUSE}. They are left out with the lines beside them, so samples may be missing.`,
    },
  ];
  return { bytes: kept, warnings: warnings.filter((warning) => warning !== false) };
}
