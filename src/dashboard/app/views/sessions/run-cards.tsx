import type { ComponentChildren } from "preact";
import { useMemo } from "preact/hooks";
import type { RunResult } from "../../../../analysis/run-result.ts";
import { decayCharts } from "../../../../charts/decay-charts.ts";
import { traceName } from "../../../../charts/overlay-chart.ts";
import { loopChart } from "../../../../charts/stiffness-charts.ts";
import { Card, ChartCard, Notice, RunReadouts } from "../../ui/index.ts";

interface RunCardsProps {
  title: string;
  result: RunResult;
  actions?: ComponentChildren;
  children?: ComponentChildren;
}

/** A run's figures beside its picture. */
export function RunCards({ title, result, actions, children }: RunCardsProps) {
  const chart = useMemo(
    () => (result.stiffness ? loopChart(result) : decayCharts(result, { name: traceName(result) }).at(0)),
    [result],
  );
  return (
    <div class="columns">
      <Card title={title} actions={actions}>
        {children}
        {result.repeatBecause !== undefined && <Notice tone="caution">{result.repeatBecause}</Notice>}
        <RunReadouts result={result} />
      </Card>
      {chart && <ChartCard chart={chart} height={280} />}
    </div>
  );
}
