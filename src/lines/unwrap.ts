import { parseClock } from "../core/clock-text.ts";
import type { PrintedLine } from "./printed-line.ts";

const [STX, ETX] = ["\x02", "\x03"];
const TERMINAL_COLOURS = /\p{Cc}\[[\d;]*m/gu;
const CHECKSUMMED = /^\$(.*)\*([\dA-F]{2})$/i;

const DATE = String.raw`(?<![\d.])(?:(\d{4}[-/.]\d\d?[-/.]\d\d?)|\d\d?[-/.]\d\d?[-/.](?:\d{4}|\d\d))`;
/** Sketches for clock chips print no leading zeros. A comma before more numbers parts columns. */
const TIME = String.raw`(?:\d\d?:\d\d:\d\d|(?<=\/\d{1,4} )\d\d?:\d\d?:\d\d?)(?:[.:]\d+|,\d{1,3}(?=[;\t\]]| \D))?(?: ?[AP]M\b|Z\b|[+-]\d\d:\d\d)?`;
/** As a logger or a serial monitor puts it: "16:04:31.273 -> " or "[2024-01-31 16:04:31.273] ". */
const STAMP = new RegExp(
  String.raw`(?:time\w*\s*[:=]\s*)?\[?(?:${DATE}[T_,;\s-]{1,3})?(?<!\d)(${TIME})\]?\s*(?:-?>|[:,;|]|- )?`,
  "i",
);

/** How instruments say their status or their channel, and the same as a sketch would print it. */
const IDIOMS: [pattern: RegExp, plainly: string][] = [
  // A&D and the many scales that copy it: stable, unstable or overloaded, and then gross or net.
  [/^OL,(?:(?:GS|NT),)?[+\- ]*[\d.]+(?:E\+\d+)?/, "OL "],
  [/^(?:ST|US|QT|OL) ?[, ] ?(?:(?:GS|NT)(?:,[^,]{2},| ?[, ]?))?(?=[\s\d+-]|OL)/, ""],
  [/^WT(?:ST|US)(?=[\s+-])/, ""],
  // Mettler Toledo's MT-SICS, and Radwag's like it: stable or dynamic, and over or under its range.
  [/^S(?: [SD]|U?I) \??/, ""],
  [/^S [+-]$/, "OL"],
  [/^(?:\?|(?:(?:un)?stable|ok|warn(?:ing)?)\b(?!\s*[:=]))[\s,]*(?=[\d+-])/i, ""],
  // Multiplexers for dial gauges put the gauge's number first.
  [/^0?(\d{1,2})(?:A| MW )(?=[+-])/, "gauge $1:"],
];

/** NMEA 0183: the exclusive or of the bytes between `$` and `*`. */
const checksumOf = (body: string) => new TextEncoder().encode(body).reduce((sum, byte) => sum ^ byte, 0);

interface Unwrapped extends Pick<PrintedLine, "stampS" | "isSound"> {
  body: string;
  /** The kind of frame that it came in, if any. */
  frame: string;
  hasStatus: boolean;
}

export function withoutStamp(text: string): { body: string; stampS?: number } {
  const stamp = text.includes(":") ? STAMP.exec(text) : null;
  if (!stamp) return { body: text };
  const [whole, date, time] = stamp;
  return { body: text.replace(whole, " ").trim(), stampS: parseClock(date ? `${date} ${time}` : time) };
}

/** Takes off what stands around a line's readings: colours, a frame, a time stamp, a status. */
export function unwrap(line: string): Unwrapped {
  const start = line.lastIndexOf(STX);
  // What follows an ETX is a check byte, by a rule that differs from maker to maker.
  const inside = line.slice(start + 1).split(ETX)[0];
  const { body: text, stampS } = withoutStamp(
    inside.replace(TERMINAL_COLOURS, "").replaceAll("−", "-").replaceAll("\u00a0", " ").trim(),
  );
  const checked = CHECKSUMMED.exec(text);
  const content = checked?.[1] ?? text;
  const idiom = IDIOMS.find(([pattern]) => pattern.test(content));
  return {
    body: idiom ? content.replace(...idiom).trim() : content,
    frame: checked ? "$*" : start >= 0 ? STX : line.includes(ETX) ? ETX : "",
    hasStatus: idiom !== undefined,
    stampS,
    isSound: checked ? checksumOf(content) === parseInt(checked[2], 16) : undefined,
  };
}
