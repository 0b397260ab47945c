import { unitRatio } from "../core/units.ts";
import { COMMA_BETWEEN_NUMBERS, THOUSANDS } from "./numbers.ts";
import { parseLine } from "./parse-line.ts";
import { endOf, hasLabels, type Dialect } from "./printed-line.ts";
import { withoutStamp } from "./unwrap.ts";

export const isRising = (values: number[]) =>
  values.filter((value, i) => i > 0 && value > values[i - 1]).length >= 0.9 * (values.length - 1);

/** Whether whole numbers on both sides of a comma are the halves of one number: "-0,5" and "1,05" can only be. */
export function commasAreDecimal(pairs: string[][]): boolean {
  if (pairs.some(([whole, fraction]) => !/^[+-]?\d+$/.test(whole) || !/^\d+(e[+-]?\d+)?$/i.test(fraction))) {
    return false;
  }
  if (isRising(pairs.map(([whole]) => Number(whole)))) return false;
  const isPadded = pairs.some(([whole]) => /^-?0\d/.test(whole));
  return !isPadded && pairs.some(([whole, fraction]) => whole === "-0" || /^0\d|e/i.test(fraction));
}

function notationOf(texts: string[]): Dialect["numbers"] {
  const withCommas = texts
    .map((text) => withoutStamp(text).body.trim())
    .filter((text) => /\d,[+-]?\d/.test(text));
  if (withCommas.length <= texts.length / 2) return undefined;
  // "pos: 1,-2" shows what "pos: 1,2" is.
  const isClocked = isRising(withCommas.map((text) => parseInt(text)));
  const parted = withCommas.filter(
    (text) => COMMA_BETWEEN_NUMBERS.test(text) && (isClocked || !THOUSANDS.test(text)),
  ).length;
  if (parted > Math.max(1, withCommas.length / 4)) return "decimal-point";
  const pairs = withCommas.map((text) => text.split(","));
  return pairs.every((pair) => pair.length === 2) && commasAreDecimal(pairs) ? "decimal-comma" : undefined;
}

/** Names come round again, and a count does not. */
function countsInLabels(texts: string[]): boolean {
  const labels = texts.flatMap(
    (text) => /^\P{L}*(\p{L}[^:=,;\d]*\d[^:=,;]*)[:=]/u.exec(withoutStamp(text).body)?.[1] ?? [],
  );
  return labels.length > texts.length / 2 && new Set(labels).size > 0.75 * labels.length;
}

/** Units of different things come in turn, or other words do in strict rotation. A status or a meter's dial changes seldom. */
function endsAsLabels(texts: string[]): boolean {
  const lines = texts
    .flatMap((text) => (endOf(text) ? (parseLine(text) ?? []) : []))
    .filter((line) => !hasLabels(line));
  const units = lines.flatMap(({ readings }) => readings[0].unit ?? []);
  const turns = units.filter((unit, i) => i > 0 && unitRatio(unit, units[i - 1]) === undefined);
  const ends = lines.map(({ text }) => endOf(text));
  const period = new Set(ends).size;
  const inRotation = ends.filter((end, i) => period > 1 && end !== ends[i - 1] && end === ends[i - period]);
  return turns.length > Math.max(3, texts.length / 8) || inRotation.length > Math.max(3, 0.6 * texts.length);
}

/** How a device prints, from some of its lines. `numbers` is the notation, where that is known. */
export function dialectOf(texts: string[], numbers?: Dialect["numbers"]): Dialect {
  return {
    numbers: numbers ?? notationOf(texts),
    countsInLabels: countsInLabels(texts),
    endsAsLabels: endsAsLabels(texts),
  };
}
