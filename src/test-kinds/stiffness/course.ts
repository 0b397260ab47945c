/** How the cycles of one test change as it goes on. */
import { extent } from "../../analysis/numerics/statistics.ts";
import type { Chart, Series } from "../../charts/chart.ts";
import { capitalised, withUnit } from "../../core/label-text.ts";
import type { Measured } from "../../core/measured.ts";
import { unitOfQuantity } from "../../kinds/quantity.ts";
import type { Run } from "../../kinds/run.ts";
import type { ChartContext } from "../../kinds/test-kind.ts";
import { loopChart, pointSeries, stiffnessChart } from "./charts.ts";
import type { StiffnessFinding } from "./load-cycles.ts";
import { STIFFNESS_QUANTITIES } from "./quantities.ts";

type Cycle = Run<StiffnessFinding>;

const MIN_CYCLES = 3;
/** Amplitudes within this share of one another are one step of the test. */
const SAME_AMPLITUDE = 0.1;
/** More loops than this merge into a blot, so some are picked evenly. */
const MAX_LOOPS = 30;

const areLoops = (results: Cycle[]) =>
  results.length > 0 && results.every(({ stiffness }) => stiffness?.amplitude);

/** Whether the amplitude is what the test varies, and is not just ramped in and out. */
function stepsAmplitude(results: Cycle[]): boolean {
  const amplitudes = results.map(({ stiffness }) => stiffness?.amplitude?.value ?? NaN);
  const [, greatest] = extent(amplitudes);
  return (
    amplitudes.filter((amplitude) => amplitude < (1 - SAME_AMPLITUDE) * greatest).length >= results.length / 2
  );
}

/** The quantity with this column, against the amplitude or else the run. */
function courseOf(column: string, results: Cycle[], { units }: ChartContext): Chart {
  const [quantity] = STIFFNESS_QUANTITIES.filter(({ names }) => names.csv === column);
  const name = capitalised(quantity.labelIn?.(results[0]) ?? quantity.label);
  const byAmplitude = areLoops(results) && stepsAmplitude(results);
  const points = results.flatMap((result): [number, Measured][] => {
    const [at, figure] = [byAmplitude ? result.stiffness?.amplitude?.value : result.run, quantity.of(result)];
    return at !== undefined && figure ? [[at, figure]] : [];
  });
  return {
    title: `${name} of each cycle`,
    x: { label: byAmplitude ? withUnit("Amplitude", units.displacement) : "Run", min: 0 },
    y: { label: withUnit(name, unitOfQuantity(quantity, units)) },
    series: pointSeries(name, 0, points),
    simulated: results.some(({ simulated }) => simulated),
  };
}

function allCycles(results: Cycle[], context: ChartContext): Chart {
  const stride = Math.ceil(results.length / MAX_LOOPS);
  const between = results.slice(1, -1).filter((_, index) => (index + 1) % stride === 0);
  const drawn = (label: string, colour: Series["colour"], cycles: Cycle[]) =>
    cycles.map(({ trace: { x, y } }): Series => ({ label, style: "line", colour, x, y }));
  const series = [
    ...drawn("Between", "neutral", between),
    ...drawn("First", 0, results.slice(0, 1)),
    ...drawn("Last", 1, results.slice(-1)),
  ];
  const title = stride > 1 ? `One load cycle in ${stride}` : "All load cycles";
  return { ...loopChart(results[0], context), title, series };
}

export const stiffnessTogether = (results: Cycle[], context: ChartContext) =>
  areLoops(results) ? courseOf("secant", results, context) : stiffnessChart(results, context);

export function courseCharts(results: Cycle[], context: ChartContext): Chart[] {
  if (results.length < MIN_CYCLES) return [];
  const columns = ["secant", "energy lost", areLoops(results) ? "loss factor" : "absorption"];
  const charts = [
    allCycles(results, context),
    ...columns.map((column) => courseOf(column, results, context)),
  ];
  return charts.filter(({ series }) => series.length > 0);
}
