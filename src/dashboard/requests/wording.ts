import { basename } from "node:path";
import { capitalised } from "../../core/label-text.ts";
import type { Key, Setting, Wording } from "../../core/phrase.ts";
import { SPECIMENS } from "../../runs/kinds.ts";
import { GROUPS } from "../shared/gearbox-fields.ts";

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
  signalUnit: "Unit of signal",
  force: "Force",
  fromS: "From",
  toS: "To",
  run: "Run",
  setPointN: "Static tension",
  rig: "Specimen",
  joints: "Joints in the span",
  film: "Film thickness",
  frame: "Frame's compliance",
};

const CALIBRATION_FIGURES = {
  unitsPerCount: "Units per count",
  gaugeFactor: "Gauge factor",
  excitationV: "Excitation",
  gain: "Amplifier's gain",
  voltsPerCount: "Converter's step",
  poisson: "Poisson's ratio",
  newtonsPerStrain: "E·A of the gauged part",
  relativeU: "Standard uncertainty",
};

const below = (parent: string, labels: Record<string, string>) =>
  Object.fromEntries(Object.entries(labels).map(([key, label]) => [`${parent}.${key}`, label]));

const DEVICE_FIELDS = {
  ...below("port", { path: "Path", baudRate: "Baud rate" }),
  ...below("poll", { send: "Poll command", everyMs: "Ask every" }),
  start: "Start command",
  ...below("binary", { sync: "Sync bytes", end: "End bytes", fields: "The fields" }),
  ...below("binary.fields.*", { name: "Name", scale: "Times", unit: "Unit" }),
  rateHz: "Sample rate",
};

const SPECIMEN_FORMS = SPECIMENS.flatMap(({ settings }) => settings?.form ?? []).map(
  ({ group, key, label }): [string, string] => [group ? `${group}.${key}` : key, label],
);

const GEARBOX_FORMS = Object.values(GROUPS)
  .flat()
  .map(({ path, label }): [string, string] => [
    path,
    label.startsWith("Or ") ? capitalised(label.slice(3)) : label,
  ]);

/** The label of the field behind each key of a request, a rig or a gearbox. A star stands for any entry of a list. */
const LABELS = new Map(
  Object.entries({
    ...FIELDS,
    forceUnit: "Unit of force",
    lowHz: "Band from",
    highHz: "Band to",
    resolutionHz: "Resolution",
    rmsFromHz: "RMS from",
    rmsToHz: "RMS to",
    topHz: "Up to",
    frameS: "Frame",
    tolerance: "Misfit allowed",
    "tension.*": "Tension",
    amplitudeMm: "Amplitude",
    operator: "Operator",
    date: "Date of the test",
    serial: "Serial number",
    name: "Name",
    reason: "Reason",
    ...below("annotation", { text: "Note", reason: "Reason" }),
    path: "Path",
    baudRate: "Baud rate",
    ...DEVICE_FIELDS,
    ...below("devices.*", { ...DEVICE_FIELDS, name: "Device name" }),
    "frame.complianceUmPerKn": "Frame's compliance",
    ...below("limits", { forceN: "Force limit", amplitudeMm: "Amplitude limit" }),
    specimen: "Specimen",
    ...Object.fromEntries(SPECIMEN_FORMS),
    ...below("specimen", { catalogue: "Specimen", ...Object.fromEntries(SPECIMEN_FORMS) }),
    ...below("channels.*", {
      name: "Name",
      unit: "Unit",
      role: "Measures",
      unitsPerCount: "Units per count",
      delayMs: "Delay",
      delayUMs: "Its standard uncertainty",
      formula: "Formula",
      "filters.*.hz": "Frequency",
    }),
    ...below("channels.*.calibration", CALIBRATION_FIGURES),
    ...below("figures", CALIBRATION_FIGURES),
    ...below("corrections.*", {
      unitsPerCount: "Sensitivity",
      relativeU: "Uncertainty",
      zero: "Zero",
      delayMs: "Delay",
    }),
    zero: "Zero",
    unit: "Unit",
    relativeU: "Standard uncertainty",
    referenceRelativeU: "Uncertainty",
    validDays: "Valid for",
    "points.*.reference": "Reference",
    gaugeOhms: "Gauge",
    shuntOhms: "Shunt",
    ...Object.fromEntries(GEARBOX_FORMS),
  }),
);

/** A force's field is named by the rig's kind and by what is done with it, so no one label would be right. */
const NOUNS = new Map([["forceN", "the force"]]);

function labelOf({ key, owner }: Key): string | undefined {
  const pattern = key.map((step) => (typeof step === "number" ? "*" : step)).join(".");
  const label = LABELS.get(key.join(".")) ?? LABELS.get(pattern);
  if (label === undefined) return NOUNS.get(pattern);
  return `“${label}”${owner === undefined ? "" : ` of "${owner}"`}`;
}

/** Settings as the page shows them. Where a file lies on the server is no concern of the browser's. */
export const AS_FIELDS: Wording = {
  name: (setting, value) => `“${FIELDS[setting] ?? setting}${value === undefined ? "" : `: ${value}`}”`,
  label: labelOf,
  path: (path) => basename(path),
};
