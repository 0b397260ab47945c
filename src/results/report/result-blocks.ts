/** The parts of a report that say what one session or file gave. */
import { groupByForce } from "../../analysis/repeats.ts";
import type { Chart } from "../../charts/chart.ts";
import { formatMeasured, formatNumber } from "../../core/number-text.ts";
import type { Block, VerdictLine } from "../../documents/document.ts";
import { forceLabel, forceOf, hasFigures, headingOf, standingOfRun, verdictOn } from "../../runs/figures.ts";
import { kindOf } from "../../runs/kinds.ts";
import { summariseRepeats } from "../../runs/repeats.ts";
import { analysisCharts } from "../analysis-charts.ts";
import { overallRuns, type Analysis } from "../analysis.ts";
import type { Source } from "../sources/read-sources.ts";
import { warningLines } from "../warning-lines.ts";
import { utcMinute } from "./provenance-blocks.ts";
import { kindTables, runTables } from "./run-tables.ts";
import { UNCERTAINTY_NOTE } from "./summary.ts";

const OUTCOME_TONES = { pass: "good", marginal: "neutral", fail: "bad" } as const;
const STANDING_MARKS = { good: "", repeat: " (to repeat)", excluded: " (excluded)" };
/** More columns than this do not fit across a page. */
const MAX_COLUMNS = 5;

function repeatsTable({ results, stiffnessUnits }: Analysis): Block {
  const groups = summariseRepeats(results, stiffnessUnits).filter(({ runs }) => runs.length > 1);
  return {
    kind: "table",
    title: "Mean and scatter over repeats",
    headings: ["runs", "quantity", "mean", "standard deviation"],
    rows: groups.flatMap(({ forceN, runs, quantities }) => {
      const { unit = "" } = forceLabel(runs, stiffnessUnits);
      const setting = forceN === undefined ? "" : ` at ${formatNumber(forceN, 3)} ${unit}`;
      return quantities.map(({ mean, scatter, ...quantity }, index) => [
        index === 0 ? `${runs.length}${setting}` : "",
        headingOf(quantity),
        formatMeasured(mean),
        scatter === undefined ? "–" : formatNumber(scatter, 2),
      ]);
    }),
  };
}

/** Against the specimen's own limit: the worst of the runs at the greatest force. */
export function limitVerdicts({ label, specimen, results }: Source, mark: string): VerdictLine[] {
  const judged = results.flatMap((result) => {
    const verdict = verdictOn(result, specimen);
    return verdict ? { result, ...verdict } : [];
  });
  const heaviest = groupByForce(judged, ({ result }) => forceOf(result)).at(-1)?.items ?? [];
  const subject = kindOf(specimen).verdict?.subject;
  if (!subject || heaviest.length === 0) return [];
  const { result, outcome, detail } = heaviest.reduce((worst, other) =>
    other.margin < worst.margin ? other : worst,
  );
  const reason = `${label}${mark}, run ${result.run}, the worst at the greatest load. ${detail}`;
  return [{ subject, verdict: outcome, tone: OUTCOME_TONES[outcome], reason }];
}

/** None for a source with no result. */
export function sourceCharts({ analysis }: Source): Chart[] {
  return analysis.results.some(hasFigures) ? analysisCharts(analysis) : [];
}

async function notesOf({ session, shared }: Source): Promise<string[]> {
  if (shared) return shared.notes;
  return ((await session?.annotations()) ?? []).flatMap((note) =>
    note.kind === "note" ? `${utcMinute(note.at)}${note.run ? `, run ${note.run}` : ""}: ${note.text}` : [],
  );
}

export async function resultBlocks(source: Source): Promise<Block[]> {
  const { analysis } = source;
  const rows = analysis.results.filter(hasFigures).map((result) => ({
    label: [result.run + STANDING_MARKS[standingOfRun(result)]],
    result,
    units: analysis.stiffnessUnits,
  }));
  const tables = runTables(rows, { labelHeadings: ["run"], downTo: "report", maxColumns: MAX_COLUMNS });
  const hasDecay = analysis.results.some(({ decay }) => decay);
  const weighting =
    " Where damping changes with amplitude, a run's figures are means weighted toward its large swings.";
  const note = tables.length > 0 ? UNCERTAINTY_NOTE + (hasDecay ? weighting : "") : "No run gave a result.";
  return [
    ...tables,
    ...overallRuns(analysis.results).flatMap(kindTables),
    repeatsTable(analysis),
    { kind: "note", text: note },
    {
      kind: "list",
      title: "Warnings",
      items: warningLines(analysis, { except: kindOf(analysis.specimen).expectedWarnings }),
      caution: true,
    },
    { kind: "list", title: "Notes", items: await notesOf(source) },
  ];
}
