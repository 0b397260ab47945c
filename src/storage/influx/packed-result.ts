// A result travels whole beside its columns, so that another bench reads back exactly what this one found.
import { deflateSync, inflateSync } from "node:zlib";
import type { RunResult } from "../../runs/kinds.ts";
import { parseJson } from "../files.ts";
import { isRunResult } from "../stored-shapes.ts";

/** InfluxDB takes strings of up to 64 KiB. */
const PART_LENGTH = 60_000;
const MAX_RESULT_BYTES = 64 * 2 ** 20;

export function packResult(result: RunResult): string[] {
  const text = deflateSync(JSON.stringify(result)).toString("base64");
  return Array.from({ length: Math.ceil(text.length / PART_LENGTH) }, (_, part) =>
    text.slice(part * PART_LENGTH, (part + 1) * PART_LENGTH),
  );
}

/** Undefined if a part is missing, as it is while the other bench is still sending. */
export function unpackResult(parts: string[]): RunResult | undefined {
  try {
    const json = inflateSync(Buffer.from(parts.join(""), "base64"), { maxOutputLength: MAX_RESULT_BYTES });
    const result = parseJson(json.toString());
    return isRunResult(result) ? result : undefined;
  } catch {
    return undefined;
  }
}
