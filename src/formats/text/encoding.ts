import { RigError } from "../../core/rig-error.ts";
import { isNamed } from "../../core/vocabulary.ts";
import { TextFile } from "./text-file.ts";
import { writtenLength } from "./unwritten.ts";

const WESTERN = "windows-1252";
const CODE_PAGES = ["windows-1251", "gbk", "shift_jis", "euc-kr", "big5", "koi8-r", "ibm866"];

/** By its byte-order mark or, with none, by the zero byte beside each digit. */
function utf16Order(bytes: Buffer): "le" | "be" | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return "le";
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return "be";
  const start = bytes.subarray(0, Math.min(2000, writtenLength(bytes)));
  const [even, odd] = [0, 1].map(
    (parity) => start.filter((byte, i) => byte === 0 && i % 2 === parity).length,
  );
  if (Math.abs(even - odd) <= start.length / 4) return undefined;
  return odd > even ? "le" : "be";
}

/** UTF-16 as UTF-8, and with no byte-order mark. */
export function asciiCompatible(bytes: Buffer): Buffer {
  const order = utf16Order(bytes);
  if (!order) return bytes.subarray(bytes.toString("latin1", 0, 3) === "\xef\xbb\xbf" ? 3 : 0);
  const decoder = new TextDecoder(`utf-16${order}`);
  const parts: Buffer[] = [];
  // In parts, because a string cannot be as long as a file can.
  for (let at = 0; at < bytes.length; at += 1 << 24) {
    parts.push(Buffer.from(decoder.decode(bytes.subarray(at, at + (1 << 24)), { stream: true })));
  }
  return Buffer.concat(parts);
}

function isKnownCodePage(label: string): boolean {
  try {
    return !new TextDecoder(label).encoding.startsWith("utf-16");
  } catch {
    return false;
  }
}

/** A header is too short for statistics alone, so a page in which it spells a usual column name goes first. */
async function guessCodePage(bytes: Buffer): Promise<string> {
  const spellsColumnName = (page: string) => {
    const words = new TextDecoder(page).decode(bytes).replace(/[ -~]/g, " ");
    return isNamed("time", words) || isNamed("displacement", words);
  };
  // A lone µ, ° or accent among ASCII letters.
  if (!/[\x80-\xff]{3}/.test(bytes.toString("latin1"))) return CODE_PAGES.find(spellsColumnName) ?? WESTERN;
  const { analyse } = await import("chardet");
  const byStatistics = analyse(bytes).map(({ name }) => name.toLowerCase());
  const pages = [...byStatistics.filter(isKnownCodePage), ...CODE_PAGES].filter((page) => page !== "utf-8");
  return pages.find(spellsColumnName) ?? pages[0];
}

/** `bytes` are compatible with ASCII. `guessedCodePage` is set where some text was not Unicode and no `encoding` was given. */
export async function openText(
  bytes: Buffer,
  encoding?: string,
): Promise<{ file: TextFile; guessedCodePage?: string }> {
  if (encoding !== undefined && !/^utf-?16/i.test(encoding)) {
    if (isKnownCodePage(encoding)) return { file: new TextFile(bytes, encoding) };
    throw new RigError(
      "unknown-encoding",
      `"${encoding}" is no encoding. Give one such as windows-1251 or gbk.`,
    );
  }
  const file = new TextFile(bytes);
  const legacy = file.legacyBytes();
  if (legacy.length === 0) return { file };
  const guessedCodePage = await guessCodePage(legacy);
  return { file: new TextFile(bytes, guessedCodePage), guessedCodePage };
}
