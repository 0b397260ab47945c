import { useMemo } from "preact/hooks";
import { resultsChart, runSketch } from "../../../../runs/charts.ts";
import { testOf, type RunResult } from "../../../../runs/kinds.ts";
import type { BenchSummary } from "../../../shared/messages.ts";
import { Card, ChartCard, Empty, TitledTable } from "../../ui/index.ts";

export function MainChart({ bench: { rig, status }, kept }: { bench: BenchSummary; kept: RunResult[] }) {
  const chart = useMemo(() => {
    const drawn = resultsChart(kept, rig.specimen);
    return drawn && { ...drawn, simulated: status.simulated };
  }, [kept, JSON.stringify(rig.specimen), status.simulated]);
  if (chart?.series.length) return <ChartCard class="bench-main" chart={chart} height={340} />;
  return (
    <Card title={chart?.title ?? "Results"} class="bench-main">
      <Empty title="Nothing measured yet">Each good run adds its curve here.</Empty>
    </Card>
  );
}

export function RunChart({ result }: { result?: RunResult }) {
  const chart = useMemo(() => result && runSketch(result), [result]);
  if (chart) return <ChartCard class="bench-run" chart={chart} height={230} />;
  return (
    <Card title="Last run" class="bench-run">
      <Empty title="No run yet">The trigger catches each run by itself while it is armed.</Empty>
    </Card>
  );
}

/** What the average so far is made of, and what it shows. */
export function AverageCard({ average }: { average: RunResult }) {
  return (
    <Card title="Average so far">
      <div class="columns">
        {testOf(average)
          .tables?.(average)
          .map((table) => (
            <div key={table.title} class="stack">
              <TitledTable {...table} />
            </div>
          ))}
      </div>
    </Card>
  );
}
