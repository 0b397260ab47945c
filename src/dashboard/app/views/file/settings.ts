import { setQuery } from "../../ui/index.ts";

/** What the user has chosen. It lives in the address, and goes to the server as it stands. */
export type Settings = Partial<Record<(typeof NAMES)[number], string>>;

const NAMES = [
  "file",
  "test",
  "time",
  "timeUnit",
  "rateHz",
  "signal",
  "signalUnit",
  "force",
  "forceUnit",
  "separator",
  "decimal",
  "encoding",
  "sheet",
  "specimen",
  "bench",
  "mounting",
  "frame",
  "setPointN",
  "fromS",
  "toS",
  "lowHz",
  "highHz",
  "run",
] as const;

export function settingsOf(query: URLSearchParams): Settings {
  return Object.fromEntries(NAMES.flatMap((name) => (query.get(name) ? [[name, query.get(name)]] : [])));
}

/** Any change numbers the runs afresh, so the chosen run is forgotten. */
export function change(changes: Partial<Record<keyof Settings, string | number | undefined>>): void {
  const entries = Object.entries(changes).map(
    ([name, value]) => [name, value === "" ? undefined : value] as const,
  );
  setQuery({ run: undefined, ...Object.fromEntries(entries) });
}

/** The props that tie a field to a setting. */
export function bindText(settings: Settings, name: keyof Settings) {
  return { value: settings[name] ?? "", onChange: (value: string) => change({ [name]: value }) };
}

export function bindNumber(settings: Settings, name: keyof Settings) {
  const value = settings[name] === undefined ? undefined : Number(settings[name]);
  return { value, onChange: (typed: number | undefined) => change({ [name]: typed }) };
}
