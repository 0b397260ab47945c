import { counted, formatNumber } from "./number-text.ts";

const BYTE_UNITS: [unit: string, bytes: number][] = [
  ["TB", 1e12],
  ["GB", 1e9],
  ["MB", 1e6],
];

const SPANS: [unit: string, seconds: number][] = [
  ["year", 365 * 86_400],
  ["month", 30 * 86_400],
  ["day", 86_400],
  ["hour", 3600],
  ["minute", 60],
];

/** "46 GB" */
export function bytesText(bytes: number): string {
  const [unit, size] = BYTE_UNITS.find(([, size]) => bytes >= size) ?? ["kB", 1e3];
  const count = bytes / size;
  return `${count >= 10 || unit === "kB" ? Math.round(count) : formatNumber(count, 2)} ${unit}`;
}

/** "about 3 days". It is rounded down, as suits the time that is left. */
export function timeLeftText(seconds: number): string {
  const span = SPANS.find(([, length]) => seconds >= 2 * length);
  return span ? `about ${counted(Math.floor(seconds / span[1]), span[0])}` : "under 2 minutes";
}
