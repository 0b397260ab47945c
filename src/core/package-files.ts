import { createRequire } from "node:module";
import { dirname, join } from "node:path";

const require = createRequire(import.meta.url);

/** The path of a file shipped with rigscope, the same from source, from the build and once installed. */
export function packageFile(...parts: string[]): string {
  return join(dirname(require.resolve("rigscope/package.json")), ...parts);
}

export const VERSION = (require("rigscope/package.json") as { version: string }).version;
