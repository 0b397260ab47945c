/** A study in words and tables, the same in the terminal, the dashboard and a report. */
import type { Interval } from "../../analysis/study/inference.ts";
import type { Replicate } from "../../analysis/study/observations.ts";
import { csvRow, type CsvDialect } from "../../core/csv-text.ts";
import { capitalised, withUnit } from "../../core/label-text.ts";
import { counted, formatMeasured, formatNumber } from "../../core/number-text.ts";
import { ABSENT, type Block, type Section, type TextTable } from "../../documents/document.ts";
import { chanceText } from "../../runs/comparison-text.ts";
import { MS_PER_DAY } from "./factors.ts";
import { groupName, studyChart, studyTitle } from "./study-chart.ts";
import type { Factors, Study } from "./study.ts";

type Compared = Study["differences"][number];

/** More differences than this are not put in a sentence, and beside a trend are left to the CSV and the JSON. */
const MOST_LISTED = 4;
/** A date further off than this many days means nothing. */
const FARTHEST_DAYS = 36_500;

/** Both ends to the place of the second digit of its half width. */
function intervalText({ low, high }: Interval): string {
  return [low, high]
    .map((value) => formatMeasured({ value, u: (high - low) / 2 }).split(" ")[0])
    .join(" to ");
}

const forcesText = (forces: number[]) => forces.map((force) => formatNumber(force, 3)).join(", ");

function groupTable({ by, groups, quantity, force }: Study): TextTable {
  const hasForce = groups.some(({ forces }) => forces.length > 0) && !by.includes(force.label);
  const ifForce = (cell: string) => (hasForce ? [cell] : []);
  return {
    title: "Groups",
    headings: [
      ...by.map(capitalised),
      ...["Specimens", "Sessions", "Runs"],
      ...ifForce(capitalised(withUnit(force.label, force.unit))),
      ...[withUnit("Mean", quantity.unit), "95 % interval"],
    ],
    rows: groups.map(({ factors, specimens, sessions, runs, forces, mean, interval }) => [
      ...by.map((name) => factors[name]),
      ...[specimens, sessions, runs].map(String),
      ...ifForce(forcesText(forces) || ABSENT),
      ...[formatMeasured(mean), intervalText(interval)],
    ]),
  };
}

function findingOf({ significant, pValue }: Compared): string {
  if (pValue === undefined) return "not tested";
  return significant ? "differ" : "no difference shown";
}

const repeatsOf = ({ replicate, paired }: Compared) => replicate && `${paired ? "paired " : ""}${replicate}s`;

function differenceTable({ differences, quantity, trends }: Study): TextTable {
  const listed = trends.length > 0 && differences.length > MOST_LISTED ? [] : differences;
  return {
    title: "Differences",
    headings: [
      "From",
      "To",
      withUnit("Difference", quantity.unit),
      "95 % interval",
      "Repeats",
      "p (Holm)",
      "Finding",
    ],
    rows: listed.map((compared) => [
      ...compared.between.map(groupName),
      formatMeasured(compared.difference),
      compared.interval ? intervalText(compared.interval) : ABSENT,
      repeatsOf(compared) ?? "none",
      chanceText(compared.adjustedPValue),
      findingOf(compared),
    ]),
  };
}

function trendText({ axis, quantity, limit }: Study, trend: Study["trends"][number]): string {
  const { factors, slope, significant, pValue, crossing, range, band } = trend;
  const step = axis?.unit ?? `unit of ${axis?.factor}`;
  const size = formatMeasured(
    { ...slope, value: significant ? Math.abs(slope.value) : slope.value },
    quantity.unit,
  );
  const rate = `${size} per ${step} (p ${pValue < 0.001 ? "" : "= "}${chanceText(pValue)})`;
  const subject = groupName(factors) ? `${groupName(factors)}: ` : "";
  const course = significant
    ? `${subject}${capitalised(quantity.label)} ${slope.value > 0 ? "rises" : "falls"} by ${rate}.`
    : `${subject}No trend is shown: the slope is ${rate}.`;
  if (limit === undefined) return course;
  const named = `the limit of ${formatNumber(limit)} ${quantity.unit ?? ""}`.trim();
  if (!crossing) {
    const sides = new Set(band.map(({ value }) => (value > limit ? "above" : "below")));
    const side = sides.size === 1 ? `: the line lies ${[...sides][0]} it throughout` : "";
    return `${course} No crossing of ${named} is shown${side}.`;
  }
  const place = (at: number) => {
    if (!axis?.since) return formatNumber(at);
    if (Math.abs(at) > FARTHEST_DAYS) return `over a century ${at > 0 ? "on" : "before"}`;
    return new Date(Date.parse(axis.since) + Math.round(at) * MS_PER_DAY).toISOString().slice(0, 10);
  };
  const at = axis?.unit ? `${place(crossing.at)} ${axis.unit}` : `${axis?.factor} = ${place(crossing.at)}`;
  const when = axis?.since ? `on ${place(crossing.at)}` : `at ${at}`;
  const isFar = crossing.at > band[band.length - 1].at;
  const interval = `(95 % interval ${place(crossing.low)} to ${place(crossing.high)})`;
  return crossing.at > range[1]
    ? `${course} If it keeps to a straight line, it crosses ${named} ${when} ${interval}${isFar ? ", which is far beyond what was measured" : ""}.`
    : `${course} It crossed ${named} ${when} ${interval}.`;
}

function differencesText({ differences, groups, by, quantity }: Study): string {
  const tested = differences.filter(({ pValue }) => pValue !== undefined);
  const shown = tested.filter(({ significant }) => significant);
  if (groups.length === 1)
    return `All the runs that count have one ${by.join(" and ")}, so there is nothing to set them against.`;
  if (tested.length === 0) return "No difference can be tested. Repeat the runs of each group.";
  if (shown.length === 0)
    return "No difference is shown. That is no proof of none: the intervals say how large one could be.";
  if (shown.length > MOST_LISTED)
    return `${shown.length} of ${counted(tested.length, "pair")} of groups differ.`;
  const order = ({ between, difference }: Compared) =>
    (difference.value > 0 ? between.toReversed() : between).map(groupName).join(" than for ");
  return `${capitalised(quantity.label)} is higher ${shown.map((compared) => `for ${order(compared)}`).join(", and ")}.`;
}

const SCOPES: Partial<Record<Replicate, string>> = {
  session:
    "What rests on repeated sessions of one part holds for these specimens only. To learn about their type, test several parts, each with its serial number.",
  run: "What rests on repeated runs of one session holds for these specimens only, as they were mounted. To learn about their type, test several parts, each with its serial number.",
};

function forceText({
  force: { label, unit = "", averagedOver },
  groups,
  quantity,
  by,
}: Study): string | undefined {
  if (averagedOver) {
    return `The effect of the ${label} is taken out: every value is an average over ${forcesText(averagedOver)} ${unit}`
      .trim()
      .concat(".");
  }
  const forces = groups.flatMap((group) => group.forces);
  if (by.includes(label) || !(Math.max(...forces) > 1.03 * Math.min(...forces))) return undefined;
  return quantity.model === undefined
    ? `The groups differ in ${label} too, and the runs do not show its effect, so only a difference too large for it counts. Measure them at one ${label}.`
    : `The model allows for the ${label}.`;
}

/** What the study found and how far that holds, in sentences. */
export function studyFindings(study: Study): string[] {
  const { trends, differences } = study;
  const replicates = new Set((trends.length > 0 ? trends : differences).map(({ replicate }) => replicate));
  return [
    ...(trends.length > 0 ? trends.map((trend) => trendText(study, trend)) : [differencesText(study)]),
    forceText(study),
    replicates.has("run") ? SCOPES.run : replicates.has("session") ? SCOPES.session : undefined,
  ].flatMap((text) => text ?? []);
}

function methodText({ quantity: { model } }: Study): string {
  return (
    (model === undefined ? "" : `Fitted to each run with the model "${model}". `) +
    "± is the standard uncertainty. Differences are by Welch's t, or the paired t, and p allows for their number (Holm). " +
    "An error that groups share, such as one calibration's, is in their means but cancels between them."
  );
}

/** `mark` follows its title. */
export function studySection(study: Study, mark = ""): Section {
  const tables = [groupTable(study), differenceTable(study)];
  return {
    title: studyTitle(study) + mark,
    blocks: [
      { kind: "list", title: "Findings", items: studyFindings(study) },
      { kind: "charts", charts: [studyChart(study)] },
      ...tables.map((table): Block => ({ kind: "table", ...table })),
      { kind: "note", text: methodText(study) },
      { kind: "list", title: "Warnings", items: study.warnings.map(({ message }) => message), caution: true },
    ],
  };
}

/** One row for each mean, difference, slope and crossing. Without the byte-order mark Excel garbles Greek. */
export function studyCsv(study: Study, dialect?: CsvDialect): string {
  const { by, quantity, groups, differences, trends, axis } = study;
  const named = (factors: Factors) =>
    by.map((name) => (Object.hasOwn(factors, name) ? factors[name] : undefined));
  const ends = (interval?: Interval) => [interval?.low, interval?.high];
  const step = axis?.since ? `days since ${axis.since}` : (axis?.unit ?? axis?.factor);
  const none = undefined;
  const rows = [
    ...groups.map(({ factors, mean, interval, runs }) => [
      ...["mean", ...named(factors), none, quantity.unit, mean.value, mean.u, ...ends(interval)],
      ...[runs, none, none, none],
    ]),
    ...differences.map((compared) => {
      const { between, difference, interval, adjustedPValue } = compared;
      return [
        ...[
          "difference",
          ...named(between[1]),
          groupName(between[0]),
          quantity.unit,
          difference.value,
          difference.u,
        ],
        ...[...ends(interval), none, repeatsOf(compared), adjustedPValue, findingOf(compared)],
      ];
    }),
    ...trends.flatMap(({ factors, slope, interval, replicate, pValue, significant, crossing }) => [
      [
        ...[
          "slope",
          ...named(factors),
          none,
          `${quantity.unit ?? 1} per ${axis?.unit ?? step}`,
          slope.value,
          slope.u,
        ],
        ...[...ends(interval), none, `${replicate}s`, pValue, significant ? "trend" : "no trend shown"],
      ],
      ...(crossing
        ? [
            [
              "crossing",
              ...named(factors),
              none,
              step,
              crossing.at,
              none,
              ...ends(crossing),
              none,
              none,
              none,
              none,
            ],
          ]
        : []),
    ]),
  ];
  const headings = [
    "row",
    ...by,
    "less",
    "unit",
    "value",
    "u",
    "low",
    "high",
    "runs",
    "repeats",
    "p",
    "finding",
  ];
  const about = [quantity.label, study.simulated ? "simulated" : "real"];
  const table = [[...headings, "quantity", "data"], ...rows.map((row) => [...row, ...about])];
  return `\uFEFF${table.map((row) => csvRow(row, dialect)).join("")}`;
}
