const DAY_S = 86_400;

const YEAR_FIRST = /^(\d{4})[-/.](\d\d?)[-/.](\d\d?)(?:[T_ -]\s*|$)/;
const OTHER_DATE =
  /^(?:\p{L}{3},? )?(?:\d\d?[-/. ](?:\d\d?|\p{L}{3,9}\.?)[-/. ]|\p{L}{3,9} \d\d?,? )(?:\d{4}|\d\d),?[T ]\s*/u;
/** As pandas writes a duration. */
const ELAPSED_DAYS = /^\d+ days?,? /;
/** Some phone apps put a third colon before the milliseconds. */
const TIME_OF_DAY =
  /^(\d{1,3}):(\d\d?):(\d\d?)(?:[.,](\d+)|:(\d{1,3}))?\s*([AP]M)?\s*(?:Z|UTC|GMT)?(?:([+-]\d\d):?(\d\d)?)?$/i;
/** How a spreadsheet shows, and then saves, a time with a fraction of a second. */
const MINUTES_AND_SECONDS = /^(\d{1,3}):(\d\d[.,]\d+)$/;

function secondsOfDay(text: string): number | undefined {
  const short = MINUTES_AND_SECONDS.exec(text);
  if (short) return Number(short[1]) * 60 + Number(short[2].replace(",", "."));
  const match = TIME_OF_DAY.exec(text);
  if (!match) return undefined;
  const [, hour, minute, second, fraction = "0", millis = "0", half, zoneHour = "0", zoneMinute = "0"] =
    match;
  const hours = half ? (Number(hour) % 12) + (half.toUpperCase() === "PM" ? 12 : 0) : Number(hour);
  const zoneS = Number(zoneHour) * 3600 + Number(zoneMinute) * (zoneHour.startsWith("-") ? -60 : 60);
  return hours * 3600 + Number(minute) * 60 + Number(`${second}.${fraction}`) + Number(millis) / 1000 - zoneS;
}

/**
 * A clock time, with or without a date, in seconds from an origin that is the same for like cells.
 * A date such as 01/02/2024 can be read two ways. Only differences matter, so it is passed over, and
 * midnight is unwrapped later like any other wrap.
 */
export function parseClock(text: string): number | undefined {
  const date = YEAR_FIRST.exec(text);
  if (!date) return secondsOfDay(text.replace(OTHER_DATE, "").replace(ELAPSED_DAYS, ""));
  const days = Date.UTC(Number(date[1]), Number(date[2]) - 1, Number(date[3])) / 1000 / DAY_S;
  const seconds = text.length === date[0].length ? 0 : secondsOfDay(text.slice(date[0].length));
  return seconds === undefined ? undefined : days * DAY_S + seconds;
}
