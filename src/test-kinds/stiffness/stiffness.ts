import { extent } from "../../analysis/numerics/statistics.ts";
import { indexOfGreatestCycle } from "../../analysis/stiffness/overall.ts";
import { scaled } from "../../core/measured.ts";
import { formatNumber } from "../../core/number-text.ts";
import { inRigUnits } from "../../kinds/capture.ts";
import { factorTo } from "../../kinds/run.ts";
import type { TestKind } from "../../kinds/test-kind.ts";
import { holdChart, loopChart, loopsOverlaid } from "./charts.ts";
import { courseCharts, stiffnessTogether } from "./course.ts";
import { figuresOfCycle, loadActivity, overallOf, peakOf, type StiffnessFinding } from "./load-cycles.ts";
import { STIFFNESS_QUANTITIES } from "./quantities.ts";
import { isLoadTest } from "./recognise.ts";
import { timedCycleFindings } from "./timing.ts";

/** Empty where the run's own units are unknown. */
function curveInRigUnits(result: StiffnessFinding) {
  const [force, travel, stiffness] = ["N", "µm", "N/µm"].map((unit) => factorTo(unit, result));
  if (Number.isNaN(stiffness)) return [];
  return (result.stiffness?.curve ?? []).map(({ load, deflection, secant, tangent }) => ({
    load: load * force,
    deflection: deflection * travel,
    secant: scaled(secant, stiffness),
    tangent: scaled(tangent, stiffness),
  }));
}

/** A load test starts and stops at the ends of its travel. A vibration comes to rest in the middle. */
function staysAtEnds(displacement: Float64Array): boolean {
  const travel = displacement.filter(Number.isFinite);
  const [min, max] = extent(travel);
  const offCentre = (value: number) => Math.abs((2 * (value - min)) / (max - min) - 1);
  const middleShare = travel.filter((value) => offCentre(value) < 0.3).length / travel.length;
  const lastTenth = travel.subarray(Math.floor(0.9 * travel.length));
  return (
    offCentre(travel[0]) > 0.9 && lastTenth.some((value) => offCentre(value) > 0.95) && middleShare < 0.4
  );
}

export const stiffness: TestKind<StiffnessFinding<"stiffness">> = {
  id: "stiffness",
  order: 2,
  words: { name: "Stiffness", run: "load cycle" },
  listName: "cycles",
  needsForce: true,
  timeIsOptional: true,
  drive: {
    command: "ramp",
    byHand: ({ forceN = 0 }) => `load it steadily to ${formatNumber(forceN, 6)} N, then unload it`,
  },
  showsInFile: staysAtEnds,
  recognises: (capture) => isLoadTest(capture) && inRigUnits(capture) !== undefined,
  analyse: timedCycleFindings,
  figures: figuresOfCycle,
  activity: loadActivity,
  overall: overallOf,
  indexOfFeatured: (results) =>
    indexOfGreatestCycle(
      results.map((result) => result.stiffness),
      results.map(peakOf),
    ),
  quantities: STIFFNESS_QUANTITIES,
  charts: (result, context) => [
    ...(result.stiffness ? [loopChart(result, context)] : []),
    ...holdChart(result, context),
  ],
  sketch: loopChart,
  together: stiffnessTogether,
  course: courseCharts,
  overlay: loopsOverlaid,
  curve: (result, units) =>
    result.stiffness && {
      x: { name: "Deflection", unit: units.displacement },
      y: { name: "Load", unit: units.force },
      points: result.stiffness.curve.map(({ deflection, load }) => [deflection, load]),
    },
  pointLists: (result) => [{ measurement: "stiffness", points: curveInRigUnits(result) }],
};
