import { readFileSync, statSync } from "node:fs";
import type { z } from "zod";
import { phrase } from "./phrase.ts";
import { fileError, RigError } from "./rig-error.ts";
import { parseYaml } from "./yaml-text.ts";

const MAX_BYTES = 1_000_000;

/** YAML is UTF-8 or, with a byte-order mark, UTF-16. A legacy code page could only be guessed, so it is refused. */
function decode(bytes: Uint8Array, path: string): string {
  const mark = (bytes[0] << 8) | bytes[1];
  const encoding = mark === 0xfffe ? "utf-16le" : mark === 0xfeff ? "utf-16be" : "utf-8";
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes).replace(/\r+\n?/g, "\n");
  } catch {
    throw new RigError(
      "not-utf8",
      phrase`${{ path }} is not UTF-8 text. Save it again with the UTF-8 encoding.`,
    );
  }
}

/** The text of a settings file: a rig file, a plan, a catalogue or a gearbox. */
export function readYamlText(path: string, name = path): string {
  try {
    if (statSync(path).size > MAX_BYTES) {
      throw new RigError(
        "too-large",
        phrase`${{ path: name }} is over 1 MB, too large for a settings file. Check the path.`,
      );
    }
    return decode(readFileSync(path), name);
  } catch (error) {
    throw fileError("read", name, error);
  }
}

/** Mistakes are told of under `name`. */
export function readYamlFile<Output>(path: string, schema: z.ZodType<Output>, name = path): Output {
  return parseYaml(readYamlText(path, name), schema, name);
}
