import type { ComponentChildren } from "preact";
import type { TextTable } from "../../../../documents/document.ts";
import type { Sheet } from "../../../../gearbox/sheet.ts";
import type { Check } from "../../../../models/gears/check.ts";
import {
  Badge,
  Card,
  ChartCard,
  Readout,
  Readouts,
  SimulatedBadge,
  Table,
  Warnings,
  type Tone,
} from "../../ui/index.ts";

const STATUSES: Record<Check["status"], { tone: Tone; word: string }> = {
  pass: { tone: "good", word: "Pass" },
  warn: { tone: "caution", word: "Caution" },
  fail: { tone: "bad", word: "Fail" },
};

/** A table with more columns than this takes a whole row. */
const NARROW_COLUMNS = 4;

/** Sets what follows _ as a subscript, and what follows ^ as a superscript. */
function typeset(text: string): ComponentChildren {
  return text.split(/(_[\p{L}\d]+|\^(?:\([^)]*\)|[−\w.]+))/u).map((piece, index) => {
    if (index % 2 === 0) return piece;
    const script = piece.slice(1).replace(/[()]/g, "");
    return piece.startsWith("_") ? <sub key={index}>{script}</sub> : <sup key={index}>{script}</sup>;
  });
}

function Checks({ checks }: { checks: Check[] }) {
  return (
    <ul class="gearbox-list" aria-label="Checks">
      {checks.map(({ code, status, message }) => (
        <li key={code}>
          <Badge tone={STATUSES[status].tone}>{STATUSES[status].word}</Badge>
          <span>{message}</span>
        </li>
      ))}
    </ul>
  );
}

/** Only the names of quantities are typeset: other tables begin their rows with names that people gave. */
function cellOf(text: string, heading: string): ComponentChildren {
  return heading === "Quantity" ? typeset(text) : text.replace(/^-(?=\d)/, "−");
}

function TableCard({ table: { title = "", headings, rows } }: { table: TextTable }) {
  const columns = headings.map((heading, column) => ({
    heading,
    cell: (row: string[]) => cellOf(row[column], heading),
    numeric: column > 0,
  }));
  return (
    <Card title={title} class={headings.length > NARROW_COLUMNS ? "gearbox-wide" : undefined}>
      <Table label={title} columns={columns} rows={rows} />
    </Card>
  );
}

/** A calculation's headline figures, checks, charts, tables and formulas. */
export function SheetCards({ sheet, actions }: { sheet: Sheet; actions?: ComponentChildren }) {
  const { charts } = sheet;
  return (
    <>
      <Card title={sheet.title} actions={sheet.simulated ? <SimulatedBadge /> : actions}>
        <Readouts>
          {sheet.headlines.map((headline) => (
            <Readout key={headline.label} {...headline} />
          ))}
        </Readouts>
        <Checks checks={sheet.checks} />
        <Warnings warnings={sheet.warnings} />
      </Card>
      <div class="gearbox-cards">
        {charts.map((chart) => (
          <ChartCard
            key={chart.title}
            chart={chart}
            height={chart.x.categories || chart.equalScale ? 440 : 320}
            class={chart.equalScale ? "gearbox-wide" : undefined}
          />
        ))}
      </div>
      <div class="gearbox-cards">
        {sheet.tables.map((table) => (
          <TableCard key={table.title} table={table} />
        ))}
      </div>
      <Card title="Where the formulas come from">
        <ul class="gearbox-list">
          {sheet.formulas.map(([source, text]) => (
            <li key={text}>
              <Badge tone={source === "published" ? "info" : "neutral"}>{source}</Badge>
              <span>{typeset(text)}</span>
            </li>
          ))}
        </ul>
      </Card>
    </>
  );
}
