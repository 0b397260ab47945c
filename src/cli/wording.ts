import type { Setting, Wording } from "../core/phrase.ts";

const FLAGS: Record<Setting, string> = {
  time: "--time",
  timeUnit: "--time-unit",
  rateHz: "--rate",
  separator: "--separator",
  decimal: "--decimal",
  encoding: "--encoding",
  sheet: "--sheet",
  test: "--test",
  signal: "--signal",
  force: "--force",
  fromS: "--from",
  toS: "--to",
  run: "--run",
  signalUnit: "--signal-unit",
  setPointN: "--tension",
  frameCompliance: "--frame-compliance",
  reference: "--reference",
  specimen: "--specimen",
  fit: "--fit",
  tolerance: "--tolerance",
  rig: "--rig",
  joints: "--joints",
  film: "--film",
  frame: "--frame",
  port: "--port",
  baudRate: "--baud",
  seconds: "--seconds",
  httpPort: "--http-port",
};

/** Settings as the command line takes them. */
export const AS_FLAGS: Wording = {
  name: (setting, value) => (value === undefined ? FLAGS[setting] : `${FLAGS[setting]} ${value}`),
  hasAlternatives: true,
};
