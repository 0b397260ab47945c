/** A Greek letter is a symbol, and its capital would be another. */
export const capitalised = (text: string) =>
  text.replace(/^\P{Script=Greek}/u, (first) => first.toUpperCase());

/** "Load, N": the name of an axis, a column or a field. */
export const withUnit = (name: string, unit?: string) => (unit ? `${name}, ${unit}` : name);

/** "2026-03-31 14:05" in local time. It reads the same in every language, and sorts. */
export function localTimeText(iso: string): string {
  const time = new Date(iso);
  if (Number.isNaN(time.getTime())) return iso;
  const local = new Date(time.getTime() - time.getTimezoneOffset() * 60_000);
  return local.toISOString().slice(0, 16).replace("T", " ");
}
