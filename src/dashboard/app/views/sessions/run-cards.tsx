import type { ComponentChildren } from "preact";
import { useMemo } from "preact/hooks";
import { runCharts } from "../../../../runs/charts.ts";
import type { RunResult } from "../../../../runs/kinds.ts";
import { Card, ChartCard, RunReadouts } from "../../ui/index.ts";

interface RunCardsProps {
  title: string;
  result: RunResult;
  actions?: ComponentChildren;
  children?: ComponentChildren;
}

/** A run's figures beside its picture. */
export function RunCards({ title, result, actions, children }: RunCardsProps) {
  const chart = useMemo(() => runCharts(result).at(0), [result]);
  return (
    <div class="columns">
      <Card title={title} actions={actions}>
        {children}
        <RunReadouts result={result} />
      </Card>
      {chart && <ChartCard chart={chart} height={280} />}
    </div>
  );
}
