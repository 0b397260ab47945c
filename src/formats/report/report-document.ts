import type { Chart } from "../../charts/chart.ts";
import type { TextTable } from "../../charts/validation-tables.ts";

export interface VerdictLine {
  subject: string;
  verdict: string;
  tone: "good" | "bad" | "neutral";
  reason: string;
}

export type Block =
  | { kind: "verdicts"; verdicts: VerdictLine[] }
  | { kind: "facts"; title: string; facts: [name: string, value: string][] }
  | ({ kind: "table" } & TextTable)
  | { kind: "charts"; charts: Chart[] }
  | { kind: "list"; title: string; items: string[]; caution?: boolean }
  | { kind: "note"; text: string };

export interface Section {
  title: string;
  blocks: Block[];
}

/** A report as data. Every string in it is plain text. */
export interface Report {
  title: string;
  subtitle: string;
  simulated: boolean;
  sections: Section[];
}
