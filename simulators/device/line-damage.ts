import type { Random } from "../parts/random.ts";
import type { FaultScript } from "./faults.ts";

/** As a board prints it after a reset: noise at another baud rate, a banner, and the tail of a line. */
export const BOOT_TEXT =
  "\xfe\x00\x9c\xe0\x12\r\nets Jan  8 2013,rst cause:2, boot mode:(3,6)\r\nload 0x4010f000, len 1384\r\n17,9994*6B\n";

function withFlippedBit(line: string, random: Random): string {
  const at = random.below(line.length);
  const flipped = String.fromCharCode(line.charCodeAt(at) ^ (1 << random.below(8)));
  return line.slice(0, at) + flipped + line.slice(at + 1);
}

/** What a bad cable leaves of a line. Text here is Latin-1, one character a byte. */
export function damaged(line: string, faults: FaultScript, random: Random): string {
  const strikes = (share: number | undefined) => share !== undefined && random.uniform() < share;
  if (strikes(faults.amountOf("drop-lines"))) return "";
  const sent = strikes(faults.amountOf("flip-bits")) ? withFlippedBit(line, random) : line;
  return strikes(faults.amountOf("repeat-lines")) ? sent + sent : sent;
}
