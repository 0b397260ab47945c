import { groupByForce, meanOverRepeats } from "../analysis/repeats.ts";
import type { Stiffness } from "../analysis/stiffness/types.ts";
import type { Measured } from "../core/measured.ts";
import { formatNumber } from "../core/number-text.ts";
import { RigError } from "../core/rig-error.ts";
import type { Warning } from "../core/warning.ts";
import { interpolate, leastBy } from "../models/gears/numerics.ts";
import type { Bearing } from "../models/specimen.ts";
import type { RunResult } from "../runs/kinds.ts";
import { isBearing } from "../specimens/bearing/bearing.ts";
import { secantFromTouch } from "../specimens/bearing/verdict.ts";
import { keptResults } from "../storage/annotations.ts";
import { openSession } from "../storage/session-reader.ts";

export interface MeasuredStiffness {
  /** The one that was tested. */
  bearing: Bearing;
  secantNPerUm: Measured;
  runs: number[];
  simulated: boolean;
  warnings: Warning[];
}

/** A Hertz contact's stiffness goes as the cube root of load, so within this share it differs by under 1 %. */
const SAME_LOAD = 0.03;

/** The secant at the load nearest to `loadN` that the cycle passed through. */
function secantNear(stiffness: Stiffness, loadN: number) {
  const top = secantFromTouch(stiffness);
  if (!top) return undefined;
  const points = [...stiffness.curve.filter(({ load }) => load < top.load), top];
  const atN = Math.min(Math.max(loadN, points[0].load), top.load);
  const logLoads = points.map(({ load }) => Math.log(load));
  const read = (of: (secant: Measured) => number) =>
    interpolate(
      logLoads,
      points.map((point) => of(point.secant)),
      Math.log(atN),
    );
  // Stiffness goes as a power of load, which is straight on logarithmic axes.
  return { atN, secant: { value: Math.exp(read(({ value }) => Math.log(value))), u: read(({ u }) => u) } };
}

function goodCycles(results: RunResult[], run?: number) {
  return results.flatMap(({ stiffness, ...result }) =>
    stiffness && !result.repeatBecause && result.run === (run ?? result.run) ? { ...result, stiffness } : [],
  );
}

/**
 * A support's secant stiffness under `loadN`, from the load cycles of a bearing session: the mean of those that are
 * kept and came nearest to that load, or of one run.
 */
export async function measuredStiffness(
  path: string,
  loadN: number,
  run?: number,
): Promise<MeasuredStiffness> {
  const session = await openSession(path);
  const { rig, simulated } = session.manifest;
  if (!isBearing(rig.specimen)) {
    throw new RigError(
      "not-a-bearing",
      `That session is of a ${rig.kind} rig, "${rig.name}". Choose one of a bearing rig.`,
    );
  }
  const cycles = goodCycles(await keptResults(session), run).flatMap((cycle) => {
    const near = secantNear(cycle.stiffness, loadN);
    return near ? { ...cycle, ...near } : [];
  });
  if (cycles.length === 0) {
    const lack =
      run === undefined
        ? "The session has no good load cycle"
        : `Run ${run} is not a good load cycle of the session`;
    throw new RigError("no-stiffness", `${lack}. Choose another, or type the stiffness in.`);
  }
  const groups = groupByForce(cycles, ({ atN }) => atN);
  const { forceN = loadN, items } = leastBy(groups, (group) => Math.abs((group.forceN ?? 0) - loadN));
  const message =
    `The stiffness was measured at ${formatNumber(forceN)} N, but the support carries ${formatNumber(loadN)} N, ` +
    "and stiffness grows with load. Test it through that load.";
  return {
    bearing: rig.specimen,
    secantNPerUm: meanOverRepeats(items.map(({ secant }) => secant)).mean,
    runs: items.map((cycle) => cycle.run),
    simulated: simulated || items.some((cycle) => cycle.simulated),
    warnings: [
      ...(Math.abs(forceN / loadN - 1) > SAME_LOAD ? [{ code: "other-load", message }] : []),
      ...items.flatMap((cycle) => [...cycle.warnings, ...cycle.stiffness.warnings]),
    ],
  };
}
