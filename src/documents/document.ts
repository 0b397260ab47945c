/** What people read, as data: a report, a gear sheet, a result in the terminal. Every string in it is plain text. */
import type { Chart } from "../charts/chart.ts";

export interface TextTable {
  title?: string;
  headings: string[];
  rows: string[][];
}

export interface VerdictLine {
  subject: string;
  verdict: string;
  tone: "good" | "bad" | "neutral";
  reason: string;
}

/** One with no value is left out. */
export type Fact = [name: string, value: string | undefined];

/** A block with nothing in it is left out. */
export type Block =
  | { kind: "verdicts"; verdicts: VerdictLine[] }
  | { kind: "facts"; title?: string; facts: Fact[] }
  | ({ kind: "table" } & TextTable)
  | { kind: "charts"; charts: Chart[] }
  | { kind: "list"; title: string; items: string[]; caution?: boolean }
  | { kind: "note"; text: string };

export interface Section {
  title?: string;
  blocks: Block[];
}

export interface Document {
  title: string;
  subtitle?: string;
  simulated: boolean;
  sections: Section[];
}

/** Stands in a cell for a figure that cannot be had. */
export const ABSENT = "–";

export const statedFacts = (facts: Fact[]) => facts.filter((fact): fact is [string, string] => !!fact[1]);

export function chartsIn({ sections }: Document): Chart[] {
  return sections.flatMap(({ blocks }) =>
    blocks.flatMap((block) => (block.kind === "charts" ? block.charts : [])),
  );
}
