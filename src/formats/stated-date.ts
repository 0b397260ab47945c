// When a recording was made, as its header or its first time stamp says.

/** Headers are far shorter. */
const HEAD_BYTES = 16_384;
const MONTHS = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"];
const MONTH = `(?<month>${MONTHS.join("|")})[a-z]*`;
const YEAR = "(?<year>(?:19|20)\\d\\d)";
const DAY = "(?<day>\\d\\d?)";
const DATES = [
  `${YEAR}[-/.](?<month>\\d\\d?)[-/.]${DAY}`,
  `${DAY}\\.(?<month>\\d\\d?)\\.${YEAR}`,
  `(?<one>\\d\\d?)[-/](?<other>\\d\\d?)[-/]${YEAR}`,
  `${DAY}[- ]${MONTH}[- ](?<year>(?:19|20)?\\d\\d)(?![\\d:])`,
  `${MONTH} +${DAY},? (?:[\\d:]{8} )?${YEAR}`,
].map((pattern) => new RegExp(`(?<![\\d.])${pattern}`, "i"));
const CLOCK = /(\d\d?):(\d\d)(?::(\d\d))?(?:[.,]\d+)?(?: ?([ap])\.? ?m\b)?(Z| ?UTC|[-+]\d\d:?\d\d)?/i;
/** Such a line dates something other than the test. */
const OTHER_DATE =
  /cal(?:ib|\b|[._])|kalib|\bdue|expir|valid|version|firmware|buil[dt]|compil|manufact|copyright|export|print/i;
/** LabVIEW counts from 1904, and a board with no clock from 1970. */
const EARLIEST_MS = Date.UTC(1980, 0);
const DAY_MS = 24 * 3600_000;

/** A day may lie between two computers' clocks. */
export const isPlausibleDate = (date: Date) =>
  date.getTime() >= EARLIEST_MS && date.getTime() < Date.now() + DAY_MS;

/** Undefined where day and month could be swapped, as in 03/04/2024. */
function dayOf(parts: Partial<Record<string, string>>): string | undefined {
  const [one, other] = [Number(parts.one), Number(parts.other)];
  if (one <= 12 && other <= 12 && one !== other) return undefined;
  const day = Number(parts.day ?? Math.max(one, other));
  const month =
    MONTHS.indexOf(parts.month?.toLowerCase() ?? "") + 1 || Number(parts.month ?? Math.min(one, other));
  const written = Number(parts.year);
  const year = written > 99 ? written : written + (written < 80 ? 2000 : 1900);
  const date = new Date(Date.UTC(year, month - 1, day));
  return date.getUTCMonth() === month - 1 ? date.toISOString().slice(0, 10) : undefined;
}

/** A day alone stands for its noon, which is on that day in UTC too. */
function timeOf(text: string): string {
  const found: (string | undefined)[] | null = CLOCK.exec(text);
  if (!found) return "12:00:00";
  const [, hour, minute, second = "00", half, zone = ""] = found;
  const hours = half ? (Number(hour) % 12) + (/p/i.test(half) ? 12 : 0) : Number(hour);
  return `${String(hours).padStart(2, "0")}:${minute}:${second}${zone.toUpperCase().replace(/ ?UTC/, "Z")}`;
}

/** The date in a line of text, in local time unless it names a zone. `next` may hold its time of day. */
export function dateIn(line: string, next = ""): Date | undefined {
  const found = DATES.map((pattern) => pattern.exec(line)).find((match) => match !== null);
  const day = found?.groups && dayOf(found.groups);
  if (!day) return undefined;
  const clock = `${line.slice(found.index).replace(/^[-\d/.]{6,10}/, "")} ${/^\W*(start.)?time\W+\d/i.test(next) ? next : ""}`;
  const date = new Date(`${day}T${timeOf(clock)}`);
  return isPlausibleDate(date) ? date : undefined;
}

/** Undefined unless the start of the file has a date that can be read one way only. */
export function statedDate(bytes: Buffer): Date | undefined {
  const lines = bytes
    .toString("latin1", 0, HEAD_BYTES)
    .replaceAll("\0", "")
    .split(/[\r\n]+/);
  return lines
    .map((line, index) => (OTHER_DATE.test(line) ? undefined : dateIn(line, lines[index + 1])))
    .find((date) => date !== undefined);
}

/** Undefined for a count that is too small to be from 1970: a board may run for years, but not since 2001. */
export function unixDate(seconds = 0): Date | undefined {
  const date = new Date(1000 * seconds);
  return seconds >= 1e9 && isPlausibleDate(date) ? date : undefined;
}
