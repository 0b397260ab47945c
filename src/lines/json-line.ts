import { parseClock } from "../core/clock-text.ts";
import { parseTypedNumber } from "../core/number-text.ts";
import type { PrintedLine, Reading } from "./printed-line.ts";
import { printedUnit } from "./printed-unit.ts";

type Leaf = [key: string, value: unknown];

const MAX_DEPTH = 4;
/** In `{"sensor": "load", "value": 5, "unit": "kg"}` the other two keys describe the value. */
const VALUE_KEY = /^(value|val|reading)$/i;
const NAME_KEY = /^(sensor|name|channel|ch|id|topic)$/i;
const UNIT_KEY = /(^|[._])units?$/i;
/** A sketch that builds its JSON with `print` writes these, which JSON does not allow. */
const NO_NUMBER = /(?<=[:,[] ?)(?:-?inf|nan|ovf)\b/gi;

/** Nested keys are joined by points, and an array's entries share its key. */
function leavesOf(value: unknown, key = "", depth = 0): Leaf[] {
  if (typeof value !== "object" || value === null || depth > MAX_DEPTH) return [[key, value]];
  const keyOf = (inner: string) => (Array.isArray(value) ? key : key ? `${key}.${inner}` : inner);
  return Object.entries(value).flatMap(([inner, entry]) => leavesOf(entry, keyOf(inner), depth + 1));
}

function parseLeaves(text: string): Leaf[] {
  try {
    return leavesOf(JSON.parse(text.replace(/,$/, "").replace(NO_NUMBER, "null")));
  } catch {
    return [];
  }
}

function numberIn(value: unknown): number | undefined {
  if (typeof value === "number") return Number.isFinite(value) ? value : NaN;
  return value === null ? NaN : typeof value === "string" ? parseTypedNumber(value) : undefined;
}

/** The numbers of a JSON object, by their keys. A unit is that of the number before it, or of the first. Undefined for other lines. */
export function readJson(text: string): Pick<PrintedLine, "readings" | "stampS"> | undefined {
  if (!/^\{\s*"/.test(text)) return undefined;
  const leaves = parseLeaves(text);
  const naming = leaves.some(([key]) => VALUE_KEY.test(key))
    ? leaves.find(([key]) => NAME_KEY.test(key))
    : undefined;
  const readings: Reading[] = [];
  const units = new Map<number, string | undefined>();
  let stampS: number | undefined;
  for (const [key, written] of leaves.filter((leaf) => leaf !== naming)) {
    const value = numberIn(written);
    const label = naming && VALUE_KEY.test(key) ? String(naming[1]) : key;
    if (value !== undefined) readings.push({ value, text: String(written), label });
    else if (typeof written !== "string") continue;
    else if (!UNIT_KEY.test(key)) stampS ??= written.includes(":") ? parseClock(written) : undefined;
    else units.set(Math.max(0, readings.length - 1), printedUnit(written));
  }
  for (const [index, unit] of units) if (index < readings.length) readings[index].unit = unit;
  return { readings, stampS };
}
