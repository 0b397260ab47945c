import { withoutStamp } from "./unwrap.ts";

const isName = (name: string) => /^\p{L}[^\p{Cc}\uFFFD]{0,59}$/u.test(name) && !/[.:!]$/.test(name);

/** The names in a line that could head `count` columns. */
export function parseHeader(line: string, count: number): string[] | undefined {
  const text = withoutStamp(line)
    .body.trim()
    .replace(/^#\s*|[,;]$/g, "");
  // Between blanks, a unit in brackets stays with its name.
  const names = text
    .split(/[,;\t]/.exec(text)?.[0] ?? / +(?![ ([])/)
    .map((name) => name.trim().replace(/^"|"$/g, ""));
  return names.length === count && names.every(isName) ? names : undefined;
}
