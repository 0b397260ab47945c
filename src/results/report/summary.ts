/** What `analyze` says of its sources. */
import { counted, formatMeasured, formatNumber } from "../../core/number-text.ts";
import { phrase, setting, worded, type Wording } from "../../core/phrase.ts";
import type { Block, Document, Fact } from "../../documents/document.ts";
import { counts } from "../../kinds/run.ts";
import {
  featuredRun,
  figuresOf,
  hasFigures,
  stretchOf,
  traitsOf,
  verdictOn,
  warningsOf,
} from "../../runs/figures.ts";
import { ownerOf, testOf, type RunResult } from "../../runs/kinds.ts";
import { overallRuns, type Analysis } from "../analysis.ts";
import { warningLines } from "../warning-lines.ts";
import { kindTables, runTables, type RunRow } from "./run-tables.ts";

export const UNCERTAINTY_NOTE = "± is the standard uncertainty.";

function noteOn(result: RunResult): string {
  if (result.excludedBecause) return "excluded";
  if (!hasFigures(result)) return "no result";
  const codes = warningsOf(result).map(({ code }) => code);
  return [...new Set([...(result.repeatBecause ? ["REPEAT"] : []), ...codes])].join(", ");
}

const briefTables = (labelHeadings: string[], rows: RunRow[]) =>
  runTables(rows, { labelHeadings, downTo: "line", last: ["warnings", noteOn] });

function runBlocks(title: string, result: RunResult, { stiffnessUnits }: Analysis): Block[] {
  const test = testOf(result);
  const facts: Fact[] = [
    ...figuresOf(result, stiffnessUnits).map(({ label, measured, unit }): Fact => [
      label,
      formatMeasured(measured, unit),
    ]),
    ...traitsOf(result).map(({ label, text }): Fact => [label, text]),
    ...(test.facts?.(result) ?? []),
  ];
  return [
    { kind: "facts", title: result.repeatBecause ? `${title}: TO BE REPEATED` : title, facts },
    ...kindTables(result),
    ...(ownerOf(result)?.details?.(result) ?? test.details?.(result) ?? []),
  ];
}

function overallBlocks(analysis: Analysis): Block[] {
  return overallRuns(analysis.results).flatMap((overall) => {
    const { words } = testOf(overall);
    const runs = analysis.results.filter((result) => result.test === overall.test && hasFigures(result));
    const count = runs.filter(counts).length || runs.length;
    const verdict = verdictOn(overall, analysis.specimen);
    return [
      ...runBlocks(`${words.name}, from ${counted(count, words.run)}`, overall, analysis),
      ...(verdict ? [{ kind: "note", text: verdict.detail } as const] : []),
    ];
  });
}

function featuredBlocks(analysis: Analysis, featured: RunResult, wasAsked: boolean): Block[] {
  const { words } = testOf(featured);
  if (testOf(featured).overall && !wasAsked) return [];
  const { startS, endS } = stretchOf(featured);
  const longest = wasAsked ? "" : `, the longest ${words.run}`;
  const which = analysis.results.length > 1 ? `Run ${featured.run}${longest}` : `One ${words.run}`;
  return runBlocks(
    `${which}, from ${formatNumber(startS, 5)} to ${formatNumber(endS, 5)} s`,
    featured,
    analysis,
  );
}

/** One file or session, with one run in full. */
export function summary(analysis: Analysis, run?: number, wording?: Wording): Document {
  const { source, simulated, specimen, assumptions, results, stiffnessUnits: units } = analysis;
  const featured = featuredRun(results, run);
  const rows = results.map((result) => ({ label: [String(result.run)], result, units }));
  const another = worded(phrase` ${setting("run", "N")} shows another run in full.`, wording);
  const blocks: Block[] = [
    { kind: "list", title: "How it was read", items: assumptions },
    ...(results.length > 1 ? briefTables(["run"], rows) : []),
    ...(run === undefined ? overallBlocks(analysis) : []),
    ...featuredBlocks(analysis, featured, run !== undefined),
    { kind: "list", title: "Warnings", items: warningLines(analysis, featured), caution: true },
    { kind: "note", text: UNCERTAINTY_NOTE + (results.length > 1 ? another : "") },
  ];
  return { title: source + (specimen ? `: ${specimen.name}` : ""), simulated, sections: [{ blocks }] };
}

/** Every run of several files in one table. */
export function filesSummary(analyses: Analysis[]): Document {
  const rows = analyses.flatMap(
    ({ source, simulated, columns, results, stiffnessUnits: units, warnings }) => {
      const file = [simulated ? `${source} (simulated)` : source, columns?.signal.name ?? ""];
      return results.map((result, index) => ({
        label: [...(index > 0 ? ["", ""] : file), String(result.run)],
        result: { ...result, warnings: [...result.warnings, ...warnings] },
        units,
      }));
    },
  );
  const text = `${UNCERTAINTY_NOTE} Analyse a file alone to read its assumptions and warnings.`;
  const blocks: Block[] = [...briefTables(["file", "signal", "run"], rows), { kind: "note", text }];
  return { title: counted(analyses.length, "file"), simulated: false, sections: [{ blocks }] };
}
