import { csvRow, type CsvDialect } from "../../core/csv-text.ts";
import { junitXml } from "../../formats/junit.ts";
import type { PlanRecord } from "./plan-records.ts";
import type { StepReport } from "./plan-status.ts";

const HEADINGS = [
  "plan",
  "rig",
  "specimen",
  "ended",
  "simulated",
  "step",
  "set-point",
  "outcome",
  "why",
  "runs",
  "excluded runs",
];

const runsText = (runs: StepReport["runs"]) =>
  runs.map(({ session, run }) => `${session} #${run}`).join(", ");

/** The byte-order mark tells a spreadsheet that it is UTF-8. */
function outcomesCsv(
  { name, rig, specimen, endedAt, simulated, steps }: PlanRecord,
  dialect?: CsvDialect,
): string {
  const rows = steps.map((step, index) => [
    ...[name, rig, specimen, endedAt, String(simulated)],
    ...[index + 1, step.name, step.outcome, step.detail],
    runsText(step.runs.filter(({ excludedBecause }) => !excludedBecause)),
    runsText(step.runs.filter(({ excludedBecause }) => excludedBecause)),
  ]);
  return `\uFEFF${[HEADINGS, ...rows].map((row) => csvRow(row, dialect)).join("")}`;
}

/** A pass's outcomes as a file to hand on. */
export function outcomesFile(
  record: PlanRecord,
  format: "csv" | "junit" | "json",
  dialect?: CsvDialect,
): { name: string; text: string } {
  const title = record.simulated ? `${record.name} (simulated)` : record.name;
  const stem = `${title.replace(/[^\p{L}\p{N} ().,-]/gu, "-")} ${record.endedAt.slice(0, 10)}`;
  if (format === "csv") return { name: `${stem}.csv`, text: outcomesCsv(record, dialect) };
  if (format === "junit") return { name: `${stem}.xml`, text: junitXml(title, record.steps) };
  return { name: `${stem}.json`, text: `${JSON.stringify(record, null, 2)}\n` };
}
