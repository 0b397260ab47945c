import type { Measured } from "./measured.ts";

/** A number to so many significant digits, with no trailing zeros. */
export function formatNumber(value: number, digits = 4): string {
  return String(Number(value.toPrecision(digits)));
}

/** "0.1263 ± 0.0012 Hz": the uncertainty to two digits and the value to the same place, as GUM 7.2.6 advises. */
export function formatMeasured({ value, u }: Measured, unit = ""): string {
  const suffix = unit && ` ${unit}`;
  if (!(u > 0 && Number.isFinite(u))) return formatNumber(value, 6) + suffix;
  const place = Math.floor(Math.log10(Number(u.toPrecision(2)))) - 1;
  const round = (x: number) =>
    (Math.round(x / 10 ** place) * 10 ** place).toFixed(Math.min(100, Math.max(0, -place)));
  return `${round(value)} ± ${round(u)}${suffix}`;
}

/** Reads a number with no thousands marks, whose point or comma is therefore for decimals. */
export function parseTypedNumber(text: string): number | undefined {
  const plain = text.trim().replace("−", "-").replace(",", ".");
  const isNumber = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i.test(plain) && Number.isFinite(Number(plain));
  return isNumber ? Number(plain) : undefined;
}

/** Thousands set apart by blanks or apostrophes; or by commas or points, where the other mark or a second one proves it. */
const GROUPINGS: [pattern: RegExp, marks: RegExp][] = [
  [/^[+-]?[1-9]\d{0,2}([\p{Zs}'’]\d{3})+([.,]\d*)?$/u, /[\p{Zs}'’]/gu],
  [/^[+-]?[1-9]\d{0,2}((,\d{3})+\.\d*|(,\d{3}){2,})$/, /,/g],
  [/^[+-]?[1-9]\d{0,2}((\.\d{3})+,\d*|(\.\d{3}){2,})$/, /\./g],
];

/**
 * Reads a number as a person types it: in a field, a flag, a request or a settings file. "1,250" is over a thousand in
 * one country and barely one in another, so it gives no value but what to write `instead`.
 */
export function readTypedNumber(typed: string): { value?: number; instead?: string } {
  const text = typed.trim().replace("−", "-");
  const [, whole, rest] = /^([+-]?[1-9]\d{0,2}),(\d{3})$/.exec(text) ?? [];
  if (whole) return { instead: `${whole}${rest} or ${whole}.${rest}` };
  const marks = GROUPINGS.find(([pattern]) => pattern.test(text))?.[1];
  return { value: parseTypedNumber(marks ? text.replace(marks, "") : text) };
}

/** "1 run", "3 runs". */
export function counted(count: number, singular: string, plural = `${singular}s`): string {
  return `${count} ${count === 1 ? singular : plural}`;
}
