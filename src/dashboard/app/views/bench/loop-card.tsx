import type { Chart } from "../../../../charts/chart.ts";
import { indexAtTime, sliceRecording, type Recording } from "../../../../core/recording.ts";
import type { Rig } from "../../../../rig/rig-schema.ts";
import type { BenchSummary } from "../../../shared/messages.ts";
import { channelLabel, ChartCard, type LiveData } from "../../ui/index.ts";
import { spanChoice } from "./traces-card.tsx";

const POINTS = 500;

/** Samples at fixed times, so that the loop does not shimmer as it grows. Force and displacement stay paired. */
function pickedIndices(timeS: Float64Array, stepS: number): number[] {
  const stepOf = (index: number) => Math.floor(timeS[index] / stepS);
  const indices: number[] = [];
  for (let i = 0; i < timeS.length; i++) {
    if (i === timeS.length - 1 || stepOf(i) !== stepOf(i + 1)) indices.push(i);
  }
  return indices;
}

function liveLoop(samples: Recording, rig: Rig, spanS: number): Chart {
  const { timeS, channels } = sliceRecording(samples, (samples.timeS.at(-1) ?? 0) - spanS);
  const axes = ["displacement", "force"].map((role) => {
    const { name = role, unit, delayMs = 0 } = rig.channels.find((channel) => channel.role === role) ?? {};
    const values = channels.find((channel) => channel.name === name)?.values ?? [];
    return { label: channelLabel({ name, unit }), values, delayS: delayMs / 1000 };
  });
  const mostS = Math.max(...axes.map(({ delayS }) => delayS));
  const points = pickedIndices(timeS, spanS / POINTS)
    .filter((index) => timeS[index] - mostS >= timeS[0])
    .map((index) =>
      axes.map(({ values, delayS }) => values[indexAtTime(timeS, timeS[index] - mostS + delayS)]),
    )
    // A slow channel stands still between its readings, which would draw steps.
    .filter((point, i, all) =>
      axes.every(({ delayS }, axis) => !delayS || point[axis] !== all[i - 1]?.[axis]),
    );
  const [x, y] = axes.map(({ label }, axis) => ({ label, values: points.map((point) => point[axis]) }));
  return {
    title: "Live loop",
    x: { label: x.label },
    y: { label: y.label },
    series: [
      { label: "", style: "line", colour: 0, x: x.values, y: y.values },
      { label: "", style: "points", colour: 1, x: x.values.slice(-1), y: y.values.slice(-1) },
    ],
  };
}

/** Load against displacement over the seconds in sight, as the sensors read them, less their delays. */
export function LoopCard({ bench: { rig, status }, live }: { bench: BenchSummary; live: LiveData }) {
  const chart = liveLoop(live.samples.value, rig, Number(spanChoice.value));
  return <ChartCard class="bench-loop" chart={{ ...chart, simulated: status.simulated }} height={200} />;
}
