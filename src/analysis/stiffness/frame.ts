import type { Measured } from "../../core/measured.ts";
import { clamp, indexOfGreatest } from "../numerics/statistics.ts";
import type { Frame } from "./curve-samples.ts";
import { withoutDrift } from "./drift.ts";
import { prepareRecord, type LoadTest } from "./load-record.ts";
import { loadZero } from "./load-zero.ts";
import { loadingBranchOf } from "./loading-branch.ts";
import { loadingCurveOf } from "./loading-curve.ts";
import { rangeOf } from "./smoothing.ts";
import { splitCycles } from "./split-cycles.ts";

/** A reference run's curve is kept as this many straight pieces. */
const PIECES = 100;

export function linearFrame({ value, u }: Measured): Frame {
  return { deflectionAt: (load) => value * load, relativeU: value > 0 ? u / value : 0, knownUpTo: Infinity };
}

/** The frame's deflection from a run on a solid blank. It need not be straight: joints bed in under load. */
export function measuredFrame(reference: LoadTest): Frame | undefined {
  const cycles = splitCycles(withoutDrift(prepareRecord(reference).record).record);
  const largest = cycles.at(indexOfGreatest(cycles.map(({ force }) => rangeOf(force))));
  const branch = largest && loadingBranchOf(largest);
  const curve = branch && loadingCurveOf(branch, loadZero(branch));
  if (!curve) return undefined;
  const { law, greatestLoad } = curve;
  const [origin, top] = [law.positionAt(0), law.positionAt(1)];
  if (!(top.value > origin.value)) return undefined;
  const deflections = Array.from(
    { length: PIECES + 1 },
    (_, knot) => law.positionAt(knot / PIECES).value - origin.value,
  );
  return {
    deflectionAt(load) {
      const along = (PIECES * Math.abs(load)) / greatestLoad;
      const piece = clamp(Math.floor(along), 0, PIECES - 1);
      return (
        Math.sign(load) *
        (deflections[piece] + (along - piece) * (deflections[piece + 1] - deflections[piece]))
      );
    },
    relativeU: Math.hypot(origin.u, top.u) / (top.value - origin.value),
    knownUpTo: greatestLoad,
  };
}
