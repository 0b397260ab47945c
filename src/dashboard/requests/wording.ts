import type { Setting, Wording } from "../../core/phrase.ts";

/** The labels of the fields in Open a file. */
const FIELDS: Partial<Record<Setting, string>> = {
  time: "Time",
  timeUnit: "Unit of time",
  rateHz: "Sample rate",
  separator: "Separator",
  decimal: "Decimal mark",
  encoding: "Code page",
  sheet: "Sheet",
  test: "Test",
  signal: "Signal",
  force: "Force",
  fromS: "From",
  toS: "To",
  run: "Run",
  setPointN: "Static tension",
  rig: "Specimen",
};

/** Settings as the page shows them. */
export const AS_FIELDS: Wording = {
  name: (setting, value) => `“${FIELDS[setting] ?? setting}${value === undefined ? "" : `: ${value}`}”`,
};
