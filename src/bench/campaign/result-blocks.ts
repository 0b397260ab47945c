/** The parts of a report that say what one session or file gave. */
import { forceOf, groupByForce, summariseRepeats } from "../../analysis/repeats.ts";
import { describeLaw, quantitiesOf, type Quantity } from "../../analysis/run-quantities.ts";
import { stiffnessVerdict } from "../../analysis/stiffness/verdict.ts";
import type { Chart } from "../../charts/chart.ts";
import { withUnit } from "../../core/label-text.ts";
import type { Measured } from "../../core/measured.ts";
import { formatMeasured, formatNumber } from "../../core/number-text.ts";
import type { Block, VerdictLine } from "../../formats/report/report-document.ts";
import { qualityFactor } from "../../models/damping.ts";
import { analysisCharts } from "../analyse/analysis-charts.ts";
import type { Analysis } from "../analyse/analysis.ts";
import { warningLines } from "../analyse/warning-lines.ts";
import { utcMinute } from "./provenance-blocks.ts";
import type { Source } from "./sources.ts";

type Result = Analysis["results"][number];

const TEST_TITLES = { decay: "Decays", stiffness: "Load cycles", tap: "Taps" };
const OUTCOME_TONES = { pass: "good", marginal: "neutral", fail: "bad" } as const;
/** More columns than this do not fit across a page, so a table goes on in a second one. */
const MAX_COLUMNS = 5;

const headingOf = ({ name, unit }: Pick<Quantity, "name" | "unit">) => withUnit(name, unit);
const counts = ({ excludedBecause, repeatBecause }: Result) => !excludedBecause && !repeatBecause;

/** No-break spaces keep a value with its uncertainty in print, where a long damping law squeezes the other columns. */
const unbroken = (measured: Measured) => formatMeasured(measured).replaceAll(" ", "\u00a0");

function cellsOf(result: Result, units: Analysis["stiffnessUnits"]): Map<string, string> {
  const cells = new Map(
    quantitiesOf(result, units).map((quantity) => [headingOf(quantity), unbroken(quantity.measured)]),
  );
  const { decay } = result;
  if (!decay) return cells;
  const quality = qualityFactor(decay.dampingRatio);
  cells.set("energy fraction lost", unbroken(decay.energyFractionLost));
  if (quality) cells.set("Q", unbroken(quality));
  return cells.set("damping law", describeLaw(decay));
}

function runTables({ results, stiffnessUnits }: Analysis): Block[] {
  return Object.entries(TEST_TITLES).flatMap(([test, title]) => {
    const runs = results.filter((result) => result.test === test && (result.decay ?? result.stiffness));
    const cells = runs.map((result) => cellsOf(result, stiffnessUnits));
    const all = [...new Set(cells.flatMap((ofRun) => [...ofRun.keys()]))];
    const width = Math.ceil(all.length / Math.ceil(all.length / MAX_COLUMNS));
    return Array.from({ length: Math.ceil(all.length / MAX_COLUMNS) }, (_, part): Block => {
      const headings = all.slice(part * width, (part + 1) * width);
      return {
        kind: "table",
        title: part === 0 ? title : `${title}, continued`,
        headings: ["run", "start, s", ...headings],
        rows: runs.map((result, index) => [
          `${result.run}${result.excludedBecause ? " (excluded)" : result.repeatBecause ? " (to repeat)" : ""}`,
          (result.decay?.startS ?? result.startS).toFixed(2),
          ...headings.map((heading) => cells[index].get(heading) ?? "–"),
        ]),
      };
    });
  });
}

function repeatsTable({ results, stiffnessUnits }: Analysis): Block {
  const groups = summariseRepeats(results.filter(counts), stiffnessUnits).filter(
    ({ runs }) => runs.length > 1,
  );
  return {
    kind: "table",
    title: "Mean and scatter over repeats",
    headings: ["runs", "quantity", "mean", "standard deviation"],
    rows: groups.flatMap(({ forceN, test, runs, quantities }) => {
      const unit = test === "stiffness" ? (stiffnessUnits?.force ?? "") : "N";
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

/** Against the least stiffness allowed: the worst of the cycles that reach the greatest load. */
export function limitVerdicts({ label, specimen, results }: Source, mark: string): VerdictLine[] {
  if (specimen?.kind !== "bearing") return [];
  const heaviest = groupByForce(
    results.filter((result) => counts(result) && result.stiffness),
    forceOf,
  ).at(-1);
  const [softest] = (heaviest?.items ?? []).sort(
    (first, second) => (first.stiffness?.secant.value ?? 0) - (second.stiffness?.secant.value ?? 0),
  );
  const verdict = softest && stiffnessVerdict(softest, specimen);
  if (!verdict) return [];
  const { outcome, detail } = verdict;
  const reason = `${label}${mark}, run ${softest.run}, the softest at the greatest load. ${detail}`;
  return [{ subject: "Least stiffness allowed", verdict: outcome, tone: OUTCOME_TONES[outcome], reason }];
}

/** None for a source with no result. */
export function sourceCharts({ analysis }: Source): Chart[] {
  return analysis.results.some(({ decay, stiffness }) => decay ?? stiffness) ? analysisCharts(analysis) : [];
}

/** A chain's damping always changes with amplitude, and the note under the tables says what that means. */
function withoutTheExpected(result: Result): Result {
  const { chain, decay } = result;
  if (!chain || !decay) return result;
  const warnings = decay.warnings.filter(({ code }) => code !== "amplitude-dependent");
  return { ...result, decay: { ...decay, warnings } };
}

async function notesOf({ session }: Source): Promise<string[]> {
  return ((await session?.annotations()) ?? []).flatMap((note) =>
    note.kind === "note" ? `${utcMinute(note.at)}${note.run ? `, run ${note.run}` : ""}: ${note.text}` : [],
  );
}

export async function resultBlocks(source: Source): Promise<Block[]> {
  const { analysis } = source;
  const tables = runTables(analysis);
  const hasDecay = analysis.results.some(({ decay }) => decay);
  const weighting =
    " Where damping changes with amplitude, a run's figures are means weighted toward its large swings.";
  const note =
    tables.length > 0
      ? `± is the standard uncertainty.${hasDecay ? weighting : ""}`
      : "No run gave a result.";
  return [
    ...tables,
    repeatsTable(analysis),
    { kind: "note", text: note },
    {
      kind: "list",
      title: "Warnings",
      items: warningLines({ ...analysis, results: analysis.results.map(withoutTheExpected) }),
      caution: true,
    },
    { kind: "list", title: "Notes", items: await notesOf(source) },
  ];
}
