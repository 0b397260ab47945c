import { basename } from "node:path";
import type { Chart } from "../../charts/chart.ts";
import type { CsvDialect } from "../../core/csv-text.ts";
import { counted } from "../../core/number-text.ts";
import { VERSION } from "../../core/package-files.ts";
import type { Warning } from "../../core/warning.ts";
import type { Block, Section } from "../../documents/document.ts";
import { htmlPage } from "../../formats/export/html-page.ts";
import {
  comparisonNote,
  comparisonTables,
  comparisonTitle,
  shownVerdict,
} from "../../runs/comparison-text.ts";
import { featuredRun } from "../../runs/figures.ts";
import { compareMeasurements, type CampaignResult, type ChartedComparison } from "../compare/compare.ts";
import { readSource, type Source } from "../sources/read-sources.ts";
import { studySection } from "../study/present.ts";
import type { Study } from "../study/study.ts";
import { provenanceBlocks, utcMinute } from "./provenance-blocks.ts";
import { limitVerdicts, resultBlocks, sourceCharts } from "./result-blocks.ts";

/** With more sources than this, only the comparisons have charts. */
const MAX_CHARTED_SOURCES = 4;

/** The report says these in its own way: by its banner, and by having no comparison. */
const UNSAID = ["simulated", "no-specimen"];

const messagesOf = (warnings: Warning[]) =>
  warnings.filter(({ code }) => !UNSAID.includes(code)).map(({ message }) => message);

/** What follows a name. Real data are marked only beside simulated, whose banner heads the whole report. */
function markOf({ simulated }: { simulated: boolean }, isMixed: boolean): string {
  if (simulated) return " (simulated)";
  return isMixed ? " (real)" : "";
}

function mixedSection(sources: Source[]): Section {
  const labels = (simulated: boolean) =>
    sources.flatMap(({ label, analysis }) => (analysis.simulated === simulated ? label : []));
  const text =
    "The warning above is of the simulated sources alone. No comparison mixes them with the real ones.";
  return {
    title: "Real and simulated sources",
    blocks: [
      { kind: "note", text },
      { kind: "list", title: "Real", items: labels(false) },
      { kind: "list", title: "Simulated", items: labels(true) },
    ],
  };
}

export function comparisonSection(comparison: ChartedComparison, isMixed = false): Section {
  const verdicts = comparison.models.map(({ name, verdict, summary }) => ({
    subject: `${name} model`,
    ...shownVerdict(verdict, comparison),
    reason: summary,
  }));
  const sources = comparison.sets.map(({ label, runs }) => `${label} (${counted(runs, "run")})`);
  return {
    title: comparisonTitle(comparison) + markOf(comparison, isMixed),
    blocks: [
      { kind: "verdicts", verdicts },
      { kind: "charts", charts: comparison.charts },
      ...comparisonTables(comparison).map((table): Block => ({ kind: "table", ...table })),
      { kind: "note", text: `${comparisonNote(comparison)} Compared: ${sources.join(", ")}.` },
      { kind: "list", title: "Warnings", items: messagesOf(comparison.warnings), caution: true },
    ],
  };
}

/** A source's charts, without any that a comparison shows already. */
function ownCharts(source: Source, { comparisons }: CampaignResult): Chart[] {
  const shown = new Set(comparisons.flatMap(({ charts }) => charts.map(({ title }) => title)));
  return sourceCharts(source).filter(({ title }) => !shown.has(title));
}

function chartBlocks({ analysis }: Source, charts: Chart[]): Block[] {
  if (charts.length === 0) return [];
  const text = `Charts of a single run show run ${featuredRun(analysis.results).run}.`;
  return [
    { kind: "charts", charts },
    { kind: "note", text },
  ];
}

async function sourceSection(source: Source, charts: Chart[], isMixed: boolean): Promise<Section> {
  return {
    title: `${(source.session ?? source.shared) ? "Session" : "File"} ${source.label}${markOf(source.analysis, isMixed)}`,
    blocks: [
      ...(await provenanceBlocks(source)),
      ...(await resultBlocks(source)),
      ...chartBlocks(source, charts),
    ],
  };
}

function titleOf(sources: Source[], { comparisons }: CampaignResult): string {
  const specimens = [...comparisons, ...sources].flatMap(({ specimen }) => specimen?.name ?? []);
  const names = [...new Set(specimens.length > 0 ? specimens : sources.map(({ label }) => basename(label)))];
  return `Test report: ${names.length <= 2 ? names.join(" and ") : counted(sources.length, "source")}`;
}

/** One HTML file: the verdicts first, and then each source with all that is needed to check it. */
export async function campaignReport(
  sources: Source[],
  result = compareMeasurements(sources),
  dialect?: CsvDialect,
  study?: Study,
): Promise<string> {
  const isMixed = new Set(sources.map(({ analysis }) => analysis.simulated)).size > 1;
  const limits = sources.flatMap((source) => limitVerdicts(source, markOf(source.analysis, isMixed)));
  const leftOut = messagesOf(result.warnings);
  const sections: Section[] = result.comparisons.map((comparison) => comparisonSection(comparison, isMixed));
  if (limits.length > 0)
    sections.unshift({ title: "Limits", blocks: [{ kind: "verdicts", verdicts: limits }] });
  sections.at(-1)?.blocks.push({ kind: "list", title: "Not compared", items: leftOut, caution: true });
  if (study) sections.unshift(studySection(study, markOf(study, isMixed)));
  if (isMixed) sections.unshift(mixedSection(sources));
  for (const source of sources) {
    const charts = sources.length > MAX_CHARTED_SOURCES ? [] : ownCharts(source, result);
    sections.push(await sourceSection(source, charts, isMixed));
  }
  const report = {
    title: titleOf(sources, result),
    subtitle: `Written ${utcMinute(new Date().toISOString())} by rigscope ${VERSION}`,
    simulated: [...result.comparisons, ...sources.map(({ analysis }) => analysis)].some(
      ({ simulated }) => simulated,
    ),
    sections,
  };
  return htmlPage(report, dialect);
}

const readNamed = (path: string) => readSource({ path, label: basename(path) });

export async function sessionReport(path: string, dialect?: CsvDialect): Promise<string> {
  return campaignReport([await readNamed(path)], undefined, dialect);
}

/** The figures of a session's report. */
export async function sessionCharts(path: string): Promise<Chart[]> {
  const source = await readNamed(path);
  const result = compareMeasurements([source]);
  return [...result.comparisons.flatMap(({ charts }) => charts), ...ownCharts(source, result)];
}
