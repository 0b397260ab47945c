import { extent } from "../../analysis/numerics/statistics.ts";
import { analyseStiffness, type StiffnessAnalysis } from "../../analysis/stiffness/analyse-stiffness.ts";
import type { LoadTest } from "../../analysis/stiffness/load-record.ts";
import { overallStiffness } from "../../analysis/stiffness/overall.ts";
import type { Stiffness } from "../../analysis/stiffness/types.ts";
import { indexAtTime } from "../../core/recording.ts";
import { RigError } from "../../core/rig-error.ts";
import { metresPer, newtonsPer } from "../../core/units.ts";
import { sharedWarnings } from "../../core/warning.ts";
import { converted, sliceCapture, type Capture, type CapturedChannel } from "../../kinds/capture.ts";
import { counts, noFinding, type Finding, type Run } from "../../kinds/run.ts";
import type { Activity, TestContext } from "../../kinds/test-kind.ts";
import { clippedChannel } from "./clipping.ts";
import { loopTrace } from "./loop-trace.ts";

export interface StiffnessFinding<Test extends string = string> extends Finding<Test> {
  stiffness?: Stiffness;
  /** In its place, where the samples show a hold but not the load coming on. */
  hold?: StiffnessAnalysis["hold"];
  /** The greatest force as read, by which cycles with different zeros are compared. */
  peakForce?: number;
}

export const figuresOfCycle = ({ stiffness, hold }: StiffnessFinding) => stiffness ?? hold;

/** A channel with no unit is taken to be in the other's. */
function inUnitOf(
  channel: CapturedChannel | undefined,
  wanted: string | undefined,
  sizeOf: typeof metresPer,
) {
  if (!channel?.unit || !wanted || channel.unit === wanted) return channel;
  const [from, to] = [sizeOf(channel.unit), sizeOf(wanted)];
  if (from && to) return converted(channel, wanted, from / to);
  throw new RigError(
    "other-units",
    `The reference run is in ${channel.unit} and the test in ${wanted}. Save both in the same units.`,
  );
}

function referenceRecord(reference: Capture, capture: Capture): LoadTest | undefined {
  const displacement = inUnitOf(reference.displacement, capture.displacement?.unit, metresPer);
  const force = inUnitOf(reference.force, capture.force?.unit, newtonsPer);
  return (
    displacement &&
    force && { timeS: reference.timeS, displacement: displacement.values, force: force.values }
  );
}

/** Stiffness in the capture's own units, with one finding a load cycle. Clipping is looked for in `asRead`. */
export function loadCycleFindings(
  capture: Capture,
  { frameCompliance, reference }: TestContext,
  asRead = capture,
): StiffnessFinding<"stiffness">[] {
  const { timeS, displacement, force } = capture;
  if (!displacement || !force) {
    return [noFinding("stiffness", capture, "Stiffness needs a displacement and a force. Give both.")];
  }
  const record = { timeS, displacement: displacement.values, force: force.values };
  const { cycles, hold, warnings } = analyseStiffness(record, {
    frameCompliance,
    reference: reference && referenceRecord(reference, capture),
    displacementRelativeU: displacement.relativeU,
    forceRelativeU: force.relativeU,
  });
  if (hold) {
    const [startS, endS] = [timeS[0], timeS[timeS.length - 1]];
    return [
      { test: "stiffness", startS, endS, hold, trace: loopTrace(record, startS, endS, force.unit), warnings },
    ];
  }
  if (cycles.length === 0) {
    const finding = noFinding("stiffness", capture, warnings[0].message);
    return [{ ...finding, trace: loopTrace(record, finding.startS, finding.endS, force.unit) }];
  }
  return cycles.map(({ startS, endS, peakForce, ...stiffness }) => {
    const cycle = sliceCapture(
      asRead,
      indexAtTime(asRead.timeS, startS),
      indexAtTime(asRead.timeS, endS) + 1,
    );
    const clipped = clippedChannel(cycle);
    const message = clipped && `The ${clipped.name} sensor ran out of range. Use a lower load.`;
    return {
      test: "stiffness",
      startS,
      endS,
      ...(message && { repeatBecause: message }),
      stiffness,
      peakForce,
      trace: loopTrace(record, startS, endS, force.unit),
      warnings: message ? [{ code: "clipped", message }, ...warnings] : warnings,
    };
  });
}

/** A specimen is at rest within this share of the cycle's range of force from its unloaded level. */
const UNLOADED_SHARE = 0.1;

/** While the load is on. */
export function loadActivity(
  { stiffness, startS, endS }: StiffnessFinding,
  { timeS, force }: Capture,
): Activity | undefined {
  if (!stiffness || !force) return undefined;
  const start = indexAtTime(timeS, startS);
  const end = indexAtTime(timeS, endS);
  // A loop that has closed lacks nothing, whatever came just before or after it.
  if (stiffness.amplitude)
    return { fromS: timeS[start + 1], toS: timeS[end - 1], leadS: 0, isCutShort: false };
  const forces = force.values.subarray(start, end + 1);
  const [min, max] = extent(forces);
  const unloaded = Math.abs(min) < Math.abs(max) ? min : max;
  const isLoaded = (value: number) => Math.abs(value - unloaded) > UNLOADED_SHARE * (max - min);
  const [fromS, toS] = [forces.findIndex(isLoaded), forces.findLastIndex(isLoaded)].map(
    (row) => timeS[start + row],
  );
  // A test that only loads is whole.
  return { fromS, toS, leadS: 0, isCutShort: false };
}

export const peakOf = ({ peakForce, stiffness }: StiffnessFinding) =>
  peakForce ?? stiffness?.greatestLoad.value ?? 0;

/** Over the cycles that count or, if none does, over all. It carries the warnings that they share. */
export function overallOf(
  results: Run<StiffnessFinding>[],
): Pick<StiffnessFinding, "stiffness" | "hold"> | undefined {
  const all = results.flatMap(({ stiffness, ...result }) => (stiffness ? { ...result, stiffness } : []));
  const cycles = all.some(counts) ? all.filter(counts) : all;
  if (cycles.length === 0) {
    const hold = results.findLast((result) => result.hold)?.hold;
    return hold && { hold };
  }
  const overall = overallStiffness(
    cycles.map(({ stiffness }) => stiffness),
    cycles.map(peakOf),
  );
  return { stiffness: { ...overall, warnings: [...sharedWarnings(cycles), ...overall.warnings] } };
}
