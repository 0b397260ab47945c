import { existsSync, readdirSync } from "node:fs";
import { basename, dirname, join } from "node:path";

/** Windows shells hand "*.csv" over as it stands. A pattern that matches nothing stays, to be reported as missing. */
export function expandWildcards(path: string): string[] {
  if (!/[*?]/.test(basename(path)) || existsSync(path)) return [path];
  const literal = basename(path).replace(/[.+^${}()|[\]\\]/g, "\\$&");
  const pattern = new RegExp(`^${literal.replace(/\*+/g, ".*").replaceAll("?", ".")}$`, "i");
  try {
    const names = readdirSync(dirname(path)).filter((name) => pattern.test(name));
    return names.length === 0 ? [path] : names.sort().map((name) => join(dirname(path), name));
  } catch {
    return [path];
  }
}
