const twoDigits = (count: number) => String(count).padStart(2, "0");

/** The local day as a date field writes it: 2026-03-31. */
export function dayOf(iso: string): string {
  const date = new Date(iso);
  return `${date.getFullYear()}-${twoDigits(date.getMonth() + 1)}-${twoDigits(date.getDate())}`;
}

/** In local time: 2026-03-31 14:05. */
export function momentOf(iso: string): string {
  const date = new Date(iso);
  return `${dayOf(iso)} ${twoDigits(date.getHours())}:${twoDigits(date.getMinutes())}`;
}

/** 0:07, 12:34 or 1:02:03. */
export function clockText(seconds: number): string {
  const whole = Math.floor(seconds);
  const [hours, minutes] = [Math.floor(whole / 3600), Math.floor(whole / 60) % 60];
  return `${hours > 0 ? `${hours}:${twoDigits(minutes)}` : minutes}:${twoDigits(whole % 60)}`;
}
