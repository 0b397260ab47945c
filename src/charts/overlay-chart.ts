import type { RunResult } from "../analysis/run-result.ts";
import { withUnit } from "../core/label-text.ts";
import { metresPer, newtonsPer } from "../core/units.ts";
import type { Chart, Series } from "./chart.ts";

export type LabelledResult = RunResult & { label: string };

/** What a run's trace is of, as far as the result itself tells. */
export function traceName({ test, chain, trace }: RunResult): string {
  if (test === "stiffness") return "Load";
  if (chain?.source === "tension") return "Tension";
  if (metresPer(trace.unit)) return "Displacement";
  return newtonsPer(trace.unit) ? "Force" : "Signal";
}

function seriesOf({ label, test, trace, decay, startS }: LabelledResult, colour: number): Series {
  const zeroS = test === "stiffness" ? 0 : (decay?.startS ?? startS);
  return { label, style: "line", colour, x: trace.x.map((x) => x - zeroS), y: trace.y };
}

/** Runs drawn over one another: decays from their release, and load cycles as loops. One chart for each kind and unit. */
export function overlayCharts(results: LabelledResult[]): Chart[] {
  const groups = new Map<string, LabelledResult[]>();
  for (const result of results) {
    const key = `${result.test === "stiffness"} ${result.trace.unit}`;
    groups.set(key, [...(groups.get(key) ?? []), result]);
  }
  return [...groups.values()].map((group) => {
    const [{ test, trace }] = group;
    const isLoop = test === "stiffness";
    return {
      title: isLoop ? "Load cycles overlaid" : "Decays overlaid",
      x: { label: isLoop ? "Displacement, µm" : "Time from the release, s" },
      y: { label: withUnit(traceName(group[0]), trace.unit) },
      series: group.map((result) => seriesOf(result, results.indexOf(result))),
      simulated: group.some(({ simulated }) => simulated),
    };
  });
}
