import { useMemo } from "preact/hooks";
import type { Decay } from "../../../../analysis/decay/types.ts";
import type { RunResult } from "../../../../analysis/run-result.ts";
import type { Chart, Series } from "../../../../charts/chart.ts";
import { traceName } from "../../../../charts/overlay-chart.ts";
import { resultsChart } from "../../../../charts/results-chart.ts";
import { loopChart } from "../../../../charts/stiffness-charts.ts";
import type { BenchSummary } from "../../../shared/messages.ts";
import { Card, channelLabel, ChartCard, Empty } from "../../ui/index.ts";

export function MainChart({ bench: { rig, status }, kept }: { bench: BenchSummary; kept: RunResult[] }) {
  const chart = useMemo(
    () => ({ ...resultsChart(kept, rig.specimen), simulated: status.simulated }),
    [kept, JSON.stringify(rig.specimen), status.simulated],
  );
  if (chart.series.length > 0) return <ChartCard class="bench-main" chart={chart} height={340} />;
  return (
    <Card title={chart.title} class="bench-main">
      <Empty title="Nothing measured yet">Each good run adds its curve here.</Empty>
    </Card>
  );
}

/** The peaks joined, and the troughs joined. */
function envelopeSeries({ turningPoints }: Decay): Series[] {
  const through = (points: Decay["turningPoints"]) => ({
    x: points.map(({ timeS }) => timeS),
    y: points.map(({ value }) => value),
  });
  const side = (parity: number) => through(turningPoints.filter((_, index) => index % 2 === parity));
  return [
    { label: "Envelope", style: "dashed", colour: 1, ...side(0) },
    { label: "Envelope", style: "dashed", colour: 1, ...side(1) },
    { label: "Turning points", style: "points", colour: 1, ...through(turningPoints) },
  ];
}

function runChart(result: RunResult): Chart {
  const { run, test, trace, decay, simulated } = result;
  if (test === "stiffness") return { ...loopChart(result), title: `Load cycle of run ${run}` };
  return {
    title: `${decay ? "Decay" : "Capture"} of run ${run}`,
    x: { label: "Session time, s" },
    y: { label: channelLabel({ name: traceName(result), unit: trace.unit }) },
    series: [
      { label: "Measured", style: "line", colour: 0, x: trace.x, y: trace.y },
      ...(decay ? envelopeSeries(decay) : []),
    ],
    simulated,
  };
}

export function RunChart({ result }: { result?: RunResult }) {
  const chart = useMemo(() => result && runChart(result), [result]);
  if (chart) return <ChartCard class="bench-run" chart={chart} height={230} />;
  return (
    <Card title="Last run" class="bench-run">
      <Empty title="No run yet">The trigger catches each run by itself while it is armed.</Empty>
    </Card>
  );
}
