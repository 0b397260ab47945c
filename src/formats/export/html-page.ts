import { chartCsv } from "../../charts/chart-csv.ts";
import type { Chart } from "../../charts/chart.ts";
import { renderChart } from "../../charts/svg/render-chart.ts";
import type { CsvDialect } from "../../core/csv-text.ts";
import { escapeMarkup } from "../../core/markup.ts";
import {
  statedFacts,
  type Block,
  type Document,
  type Section,
  type TextTable,
  type VerdictLine,
} from "../../documents/document.ts";
import { svgToPng } from "./png.ts";
import { REPORT_STYLE } from "./report-style.ts";

const WIDE = { width: 940, height: 460 };
const HALF = { width: 480, height: 330 };
/** A table of up to this many rows is kept on one page. */
const UNBROKEN_ROWS = 12;

const tag = (name: string, text: string | undefined, className?: string) =>
  text === undefined
    ? ""
    : `<${name}${className ? ` class="${className}"` : ""}>${escapeMarkup(text)}</${name}>`;

/** The files travel inside the links, so they work offline and where scripts are blocked. */
async function downloadLinks(chart: Chart, dialect?: CsvDialect): Promise<string> {
  const name = chart.title.match(/[\p{L}\p{N}]+/gu)?.join("-") ?? "chart";
  const svg = renderChart(chart);
  const files: [format: string, type: string, content: string | Uint8Array][] = [
    ["SVG", "image/svg+xml", svg],
    ["PNG", "image/png", await svgToPng(svg)],
    // Without the byte-order mark Excel garbles Greek and Cyrillic.
    ["CSV", "text/csv", `\ufeff${chartCsv(chart, dialect)}`],
  ];
  const links = files.map(([format, type, content]) => {
    const address = `data:${type};base64,${Buffer.from(content).toString("base64")}`;
    return `<a download="${name}.${format.toLowerCase()}" href="${address}">${format}</a>`;
  });
  return links.join(" ");
}

/** The first chart takes the whole width, and so does a last one that would stand alone. */
async function chartsHtml(charts: Chart[], dialect?: CsvDialect): Promise<string> {
  const figures: string[] = [];
  for (const [index, chart] of charts.entries()) {
    const isWide = index === 0 || (index === charts.length - 1 && index % 2 === 1);
    const picture = renderChart(
      chart,
      isWide ? { ...WIDE, ...(index > 0 && { height: HALF.height }) } : HALF,
    );
    const caption = `<figcaption>${await downloadLinks(chart, dialect)}</figcaption>`;
    figures.push(`<figure${isWide ? ' class="wide"' : ""}>${picture}${caption}</figure>`);
  }
  return `<div class="charts">\n${figures.join("\n")}\n</div>`;
}

function tableHtml({ title, headings, rows }: TextTable): string {
  const cell = (text: string) =>
    tag("td", text, /^[-<\d]/.test(text) && text.length < 30 ? "figure" : undefined);
  const head = `<thead><tr>${headings.map((heading) => tag("th", heading)).join("")}</tr></thead>`;
  const body = rows.map((row) => `<tr>${row.map(cell).join("")}</tr>`).join("\n");
  const table = `<div class="scrolls" tabindex="0"><table>${head}<tbody>\n${body}\n</tbody></table></div>`;
  return `<div${rows.length <= UNBROKEN_ROWS ? ' class="unbroken"' : ""}>${tag("h3", title)}${table}</div>`;
}

function verdictHtml({ subject, verdict, tone, reason }: VerdictLine): string {
  return `<p class="verdict ${tone}">${tag("strong", `${subject}: ${verdict}`)}${tag("span", reason)}</p>`;
}

/** A block with nothing in it is left out. */
async function blockHtml(block: Block, dialect?: CsvDialect): Promise<string> {
  switch (block.kind) {
    case "verdicts":
      return block.verdicts.map(verdictHtml).join("\n");
    case "facts": {
      const facts = statedFacts(block.facts)
        .map(([name, value]) => tag("dt", name) + tag("dd", value))
        .join("\n");
      return facts && `<div class="unbroken">${tag("h3", block.title)}<dl>\n${facts}\n</dl></div>`;
    }
    case "table":
      return block.rows.length > 0 ? tableHtml(block) : "";
    case "charts":
      return block.charts.length > 0 ? chartsHtml(block.charts, dialect) : "";
    case "list": {
      const items = block.items.map((item) => tag("li", item)).join("\n");
      return (
        items && `${tag("h3", block.title)}<ul${block.caution ? ' class="caution"' : ""}>\n${items}\n</ul>`
      );
    }
    case "note":
      return tag("p", block.text, "muted");
  }
}

async function sectionHtml({ title, blocks }: Section, dialect?: CsvDialect): Promise<string> {
  const parts = await Promise.all(blocks.map((block) => blockHtml(block, dialect)));
  return `<section>\n${tag("h2", title)}\n${parts.filter(Boolean).join("\n")}\n</section>`;
}

/** One HTML file that has no script and loads nothing. */
export async function htmlPage(
  { title, subtitle, simulated, sections }: Document,
  dialect?: CsvDialect,
): Promise<string> {
  const warning = "SIMULATED DATA. It shows what the software does, and says nothing about real parts.";
  const body = await Promise.all(sections.map((section) => sectionHtml(section, dialect)));
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
${tag("title", title)}
<style>${REPORT_STYLE}</style>
</head>
<body>
<main>
${tag("h1", title)}
${tag("p", subtitle, "muted")}
${simulated ? tag("p", warning, "simulated") : ""}
${body.join("\n")}
</main>
</body>
</html>
`;
}
