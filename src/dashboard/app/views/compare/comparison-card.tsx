import type { ComponentChildren } from "preact";
import type { CampaignResult, ChartedComparison } from "../../../../results/compare/compare.ts";
import {
  comparisonNote,
  comparisonTables,
  comparisonTitle,
  shownVerdict,
} from "../../../../runs/comparison-text.ts";
import { Card, ChartCard, SimulatedBadge, TitledTable, Warnings } from "../../ui/index.ts";
import "./compare.css";

function OneComparison({
  comparison,
  actions,
}: {
  comparison: ChartedComparison;
  actions?: ComponentChildren;
}) {
  const [overview, ...residuals] = comparison.charts;
  const head = (
    <>
      {comparison.simulated && <SimulatedBadge />}
      {actions}
    </>
  );
  return (
    <>
      <Card title={comparisonTitle(comparison)} actions={head}>
        <div class="compare-verdicts">
          {comparison.models.map(({ id, name, verdict, summary }) => (
            <div
              key={id}
              class={`compare-verdict ${shownVerdict(verdict, comparison).tone}`}
              role="group"
              aria-label={name}
            >
              {name}
              <strong>{shownVerdict(verdict, comparison).verdict}</strong>
              {summary}
            </div>
          ))}
        </div>
        <Warnings warnings={comparison.warnings} />
      </Card>
      <ChartCard chart={overview} height={420} />
      <div class="columns">
        {residuals.map((chart) => (
          <ChartCard key={chart.title} chart={chart} height={280} />
        ))}
      </div>
      <Card title="Figures">
        {comparisonTables(comparison).map((table) => (
          <TitledTable key={table.title} {...table} />
        ))}
        <p class="muted">{comparisonNote(comparison)}</p>
      </Card>
    </>
  );
}

interface ComparisonResultProps {
  result: CampaignResult;
  /** Buttons for the comparison at this place in the list. */
  actions?: (index: number) => ComponentChildren;
}

/** The verdicts, charts and figures of every specimen in a campaign. */
export function ComparisonResult({ result, actions }: ComparisonResultProps) {
  return (
    <div class="stack">
      <Warnings warnings={result.warnings} />
      {result.comparisons.map((comparison, index) => (
        <OneComparison key={index} comparison={comparison} actions={actions?.(index)} />
      ))}
    </div>
  );
}
