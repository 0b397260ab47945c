import { useMemo } from "preact/hooks";
import type { Decay } from "../../../../analysis/decay/types.ts";
import type { RunResult } from "../../../../analysis/run-result.ts";
import { absorptionChart } from "../../../../charts/chain-charts.ts";
import type { Chart, Series } from "../../../../charts/chart.ts";
import { absorptionCurvesChart } from "../../../../charts/decay-charts.ts";
import { loopChart, stiffnessChart } from "../../../../charts/stiffness-charts.ts";
import { metresPer, newtonsPer } from "../../../../core/units.ts";
import type { Specimen } from "../../../../models/specimen.ts";
import type { BenchSummary } from "../../../shared/messages.ts";
import { Card, ChartCard, Empty } from "../../ui/index.ts";
import { channelLabel } from "./traces-card.tsx";

/** As many as there are colours. */
const CURVES_SHOWN = 8;

function mainChart(kept: RunResult[], specimen: Specimen | undefined): Chart {
  if (specimen?.kind === "chain") return absorptionChart(kept, specimen);
  if (specimen?.kind === "bearing") return stiffnessChart(kept, specimen);
  const good = kept.filter(({ decay, repeatBecause }) => decay && !repeatBecause).slice(-CURVES_SHOWN);
  return absorptionCurvesChart(good.map((result) => ({ ...result, label: `Run ${result.run}` })));
}

/** What the session has measured so far, over the theory where the rig has one. */
export function MainChart({ bench: { rig, status }, kept }: { bench: BenchSummary; kept: RunResult[] }) {
  const chart = useMemo(
    () => ({ ...mainChart(kept, rig.specimen), simulated: status.simulated }),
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
  const name = metresPer(trace.unit) ? "displacement" : newtonsPer(trace.unit) ? "force" : "signal";
  return {
    title: `${decay ? "Decay" : "Capture"} of run ${run}`,
    x: { label: "Session time, s" },
    y: { label: channelLabel({ name, unit: trace.unit }) },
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
