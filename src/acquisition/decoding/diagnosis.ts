import { isAscii } from "node:buffer";
import { MAX_CHANNELS } from "../../../firmware-protocol/codec.ts";
import type { Warning } from "../../core/warning.ts";
import { isHexadecimal, saysNoNumber } from "../../lines/numbers.ts";
import { parseLine } from "../../lines/parse-line.ts";
import { shown, varies } from "../../lines/printed-line.ts";
import type { Device, LineSettings } from "../../rig/device-schema.ts";

/** Why bytes give no sample. */
export interface Diagnosis extends Warning {
  /** The message for a form, which has a field where this names a setting of the rig file. */
  cause?: string;
  /** The settings that would mend it. */
  remedy?: LineSettings & Pick<Device, "numbers">;
}

/** Fewer could have one parity by chance. */
const MIN_BYTES_FOR_PARITY = 24;
/** A stream may begin with some noise. At a wrong baud rate, about half of the bytes are not text. */
const NEARLY_ALL = 0.95;
const MAX_FRAME_BYTES = 64;
const MIN_FRAMES = 8;
/** Longer than the lines of any instrument. */
const LONG_LINE = 200;
const USUAL_SYNC_BYTES = [0xaa, 0x55, 0xa5, 0x5a, 0xfa, 0xfe, 0x7e, 0x02];

const shareOf = <Item>(items: Iterable<Item>, test: (item: Item) => boolean) => {
  const all = [...items];
  return all.filter(test).length / all.length;
};
const isTextByte = (byte: number) =>
  (byte >= 0x20 && byte < 0x7f) || "\t\r\n\x02\x03\x1b".includes(String.fromCharCode(byte));
const hasOddParity = (byte: number) => [...byte.toString(2)].filter((bit) => bit === "1").length % 2 === 1;

export const inHex = (bytes: Uint8Array) =>
  Array.from(bytes, (byte) => byte.toString(16).toUpperCase().padStart(2, "0")).join(" ");

export function isText(bytes: Buffer): boolean {
  const others = bytes.toString().match(/[^\P{Cc}\t\r\n]|\uFFFD/gu) ?? [];
  return others.filter((character) => !isTextByte(character.charCodeAt(0))).length < 0.1 * bytes.length;
}

/** The whole lines, or all the text if it has no line end. */
function linesIn(bytes: Buffer): string[] {
  const parts = bytes.toString().split(/[\r\n]+|\p{Cc}(?=\p{Cc})|(?<=[>}])(?=[<{])/u);
  return (parts.length > 2 ? parts.slice(1, -1) : parts).filter((line) => /[^\s\p{Cc}]/u.test(line));
}

/** A port at 8N1 takes the bit after seven data bits for the eighth. That is the parity bit, or a second stop bit. */
export function wrongFraming(bytes: Buffer): Diagnosis | undefined {
  if (isAscii(bytes)) return undefined;
  const masked = Buffer.from(bytes.map((byte) => byte & 0x7f));
  const highShare = shareOf(bytes, (byte) => byte > 0x7f);
  const isMaskedText = shareOf(masked, isTextByte) > NEARLY_ALL && /\d/.test(masked.toString());
  if (bytes.length < MIN_BYTES_FOR_PARITY || highShare < 1 - NEARLY_ALL || !isMaskedText) return undefined;
  const oddShare = shareOf(bytes, hasOddParity);
  const parity =
    oddShare > NEARLY_ALL
      ? "odd"
      : oddShare < 1 - NEARLY_ALL
        ? "even"
        : highShare > NEARLY_ALL
          ? "none"
          : undefined;
  if (!parity) return undefined;
  const stopBits = parity === "none" ? 2 : 1;
  const framing = `7${parity[0].toUpperCase()}${stopBits}`;
  const setting = `dataBits: 7, ${parity === "none" ? "stopBits: 2" : `parity: ${parity}`}`;
  const cause = `The device sends ${framing} (7 data bits, ${parity === "none" ? "no" : parity} parity), and the port is read as 8N1. Its lines are like ${shown(linesIn(masked).at(-1) ?? "")}.`;
  const message = `${cause} Set port: { ${setting} } in the rig file.`;
  return { code: "wrong-framing", message, cause, remedy: { dataBits: 7, parity, stopBits } };
}

export function hexadecimalLines(line: string): Diagnosis {
  const cause = `The device prints hexadecimal numbers, such as ${shown(line)}, and those with no letter would pass for decimal.`;
  const message = `${cause} Set numbers: hexadecimal in the rig file, or numbers: decimal-point if the letters are no digits.`;
  return { code: "hexadecimal", message, cause, remedy: { numbers: "hexadecimal" } };
}

/** The shortest period at which one byte comes again, and a frame that starts with it. */
function repeatingFrame(bytes: Buffer): Buffer | undefined {
  for (let length = 2; length <= Math.min(MAX_FRAME_BYTES, bytes.length / MIN_FRAMES); length++) {
    const from = bytes.length - 2 * length;
    const isFixed = (start: number) => {
      let others = 0;
      for (let at = start % length; at < bytes.length; at += length) if (bytes[at] !== bytes[start]) others++;
      return others < ((1 - NEARLY_ALL) * bytes.length) / length;
    };
    const starts = Array.from({ length }, (_, phase) => from + phase).filter(isFixed);
    const start = starts.find((at) => USUAL_SYNC_BYTES.includes(bytes[at])) ?? starts.at(0);
    if (start !== undefined) return bytes.subarray(start, start + length);
  }
  return undefined;
}

function notText(bytes: Buffer): Diagnosis {
  const frame = repeatingFrame(bytes);
  if (frame) {
    const cause = `The bytes are not text, and repeat every ${frame.length} bytes like binary frames: ${inHex(frame)}.`;
    const message = `${cause} If they are, declare them as binary in the rig file; otherwise the baud rate is wrong.`;
    return { code: "binary-frames", message, cause };
  }
  const message = `Bytes arrive, but they are not text: ${inHex(bytes.subarray(-12))}. The baud rate may be wrong: rigscope doctor finds it.`;
  return { code: "not-text", message };
}

function whyNoRows(lines: string[], hasLineEnd: boolean): [code: string, message: string] {
  const last = shown(lines.at(-1) ?? "");
  if (!hasLineEnd && lines.length <= 2 && lines.join("").length > LONG_LINE)
    return ["no-line-end", `Text arrives with no line end: ${last}. End each sample with CR or LF.`];
  if (shareOf(lines, (line) => /\*[\dA-F]{8}$/i.test(line)) > 0.5)
    return [
      "bad-crc",
      `Protocol lines arrive, such as ${last}, but none has a sound CRC. Check the firmware's CRC against the test vectors.`,
    ];
  if (shareOf(lines, saysNoNumber) > 0.5)
    return [
      "no-reading",
      `The device reports an overload or no reading, as in ${last}. Bring it within its range, and check its sensor.`,
    ];
  const read = lines.flatMap((line) => parseLine(line) ?? []);
  const shapes = new Set(read.map(({ shape }) => shape));
  if (read.length <= lines.length / 2 || (read.every(({ form }) => form === "prose") && !varies(read)))
    return [
      "no-numbers",
      `Text arrives, but it holds no readings: ${last}. Check what the device says, and whether it waits for a command.`,
    ];
  if (read[0].readings.length > MAX_CHANNELS)
    return [
      "too-wide",
      `Lines arrive with over ${MAX_CHANNELS} numbers, such as ${last}. Print one sample a line.`,
    ];
  if (shapes.size > Math.max(1, read.length / 8))
    return [
      "uneven-lines",
      `Lines arrive, such as ${last}, but too few have the same columns. Print every sample in one form.`,
    ];
  return [
    "few-lines",
    `Lines arrive, such as ${last}, but too few so far to tell readings from messages. Wait, or print name:value pairs.`,
  ];
}

/** Why a device's latest bytes give no sample, with a line of them. */
export function diagnose(bytes: Buffer): Diagnosis {
  const framing = wrongFraming(bytes);
  if (framing) return framing;
  if (!isText(bytes)) return notText(bytes);
  const lines = linesIn(bytes);
  const hexadecimal = lines.filter(isHexadecimal);
  if (hexadecimal.length > Math.max(1, lines.length / 20)) return hexadecimalLines(hexadecimal[0]);
  const [code, message] = whyNoRows(lines, /[\r\n]/.test(bytes.toString()));
  return { code, message };
}
