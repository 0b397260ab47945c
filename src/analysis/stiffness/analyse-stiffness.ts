import { widened, type Measured } from "../../core/measured.ts";
import { counted } from "../../core/number-text.ts";
import type { Warning } from "../../core/warning.ts";
import type { Frame } from "./curve-samples.ts";
import { cycleStiffness, type TestContext } from "./cycle-stiffness.ts";
import { withoutDrift } from "./drift.ts";
import { linearFrame, measuredFrame } from "./frame.ts";
import { holdAlone } from "./hold.ts";
import { prepareRecord, type LoadRecord, type LoadTest } from "./load-record.ts";
import { loopStiffness } from "./loop-stiffness.ts";
import { overallStiffness } from "./overall.ts";
import { storedBlocks } from "./pauses.ts";
import { splitCycles } from "./split-cycles.ts";
import type { HoldFigures, Stiffness } from "./types.ts";
import { reverses, wholeLoops } from "./whole-loops.ts";

export type { LoadTest };

export interface StiffnessOptions {
  /** The rig's own give, in displacement per force. */
  frameCompliance?: Measured;
  /** In place of the compliance: a run on a solid blank, in the same units. */
  reference?: LoadTest;
  /** Relative standard uncertainties of the calibrations. */
  displacementRelativeU?: number;
  forceRelativeU?: number;
}

export interface LoadCycle extends Stiffness {
  startS: number;
  endS: number;
  /** The greatest force as read. Unlike `greatestLoad`, it does not depend on the cycle's zero. */
  peakForce: number;
}

export interface StiffnessAnalysis {
  /** In time order. */
  cycles: LoadCycle[];
  /** The cycle with the greatest load, averaged with those that repeat it. It carries the test's warnings too. */
  overall?: Stiffness;
  /** The creep or relaxation of a record that has a hold but no cycle. */
  hold?: HoldFigures & { warnings: Warning[] };
  /** About the test as a whole. With no cycle or hold, the first says why. */
  warnings: Warning[];
}

const NO_LOADING: Warning = {
  code: "no-loading",
  message: "The force never rises clear of its noise. Check that it is the right channel, and load further.",
};
const NO_YIELDING: Warning = {
  code: "no-yielding",
  message:
    "No loading has at least four samples in which the displacement, less the frame's, follows the force. Check the channels and the frame's compliance.",
};
const NO_REFERENCE: Warning = {
  code: "no-reference",
  message:
    "The reference run holds no usable loading. Load the blank as far as the specimen, and record it again.",
};
const PART_CYCLE: Warning = {
  code: "part-cycle",
  message: "Part of the test closes no loop, and was left out with any load that it reached.",
};

function withHoldCalibration<Figures extends HoldFigures>(
  figures: Figures,
  options: StiffnessOptions,
): Figures {
  const { creep, relaxation } = figures;
  return {
    ...figures,
    ...(creep && { creep: widened(creep, options.displacementRelativeU ?? 0) }),
    ...(relaxation && { relaxation: widened(relaxation, options.forceRelativeU ?? 0) }),
  };
}

function withCalibration(stiffness: Stiffness, options: StiffnessOptions): Stiffness {
  const { displacementRelativeU = 0, forceRelativeU = 0, frameCompliance } = options;
  const { greatestLoad, slope, secant, tangent, clearance, energyLost, amplitude, curve } = stiffness;
  const both = Math.hypot(displacementRelativeU, forceRelativeU);
  // The calibrations scale the whole displacement, but a stated frame's share is then taken out unscaled.
  const widen = (value: Measured) => widened(value, both * (1 + (frameCompliance?.value ?? 0) * value.value));
  return {
    ...withHoldCalibration(stiffness, options),
    greatestLoad: widened(greatestLoad, forceRelativeU),
    slope: widen(slope),
    secant: widen(secant),
    tangent: widen(tangent),
    ...(clearance && { clearance: widened(clearance, displacementRelativeU) }),
    ...(energyLost && { energyLost: widened(energyLost, both) }),
    ...(amplitude && { amplitude: widened(amplitude, displacementRelativeU) }),
    curve: curve.map((point) => ({ ...point, secant: widen(point.secant), tangent: widen(point.tangent) })),
  };
}

function oneSidedCycles(block: LoadRecord, frame?: Frame) {
  const context: TestContext = { frame, isReversed: reverses(block) };
  return splitCycles(block).map((stretch) => {
    const cycle = cycleStiffness(stretch, context);
    context.firstContact ??= cycle?.contact;
    return { stretch, cycle };
  });
}

/** Stiffness and loop energy of each load cycle, in the test's own units. It never throws on odd data. */
export function analyseStiffness(test: LoadTest, options: StiffnessOptions = {}): StiffnessAnalysis {
  const { reference, frameCompliance } = options;
  const frame = reference ? measuredFrame(reference) : frameCompliance && linearFrame(frameCompliance);
  if (reference && !frame) return { cycles: [], warnings: [NO_REFERENCE] };

  const prepared = prepareRecord(test);
  const { record, warnings: driftWarnings } = withoutDrift(prepared.record);
  const warnings = [...prepared.warnings, ...driftWarnings];
  const blocks = storedBlocks(record);
  const { loops, hasRemainder } = wholeLoops(blocks);
  const stretches =
    loops.length > 0
      ? loops.map((stretch) => ({ stretch, cycle: loopStiffness(stretch, frame) }))
      : blocks.flatMap((block) => oneSidedCycles(block, frame));
  const found = stretches.flatMap(({ stretch: { timeS }, cycle }) =>
    cycle ? { ...cycle, startS: timeS[0], endS: timeS[timeS.length - 1] } : [],
  );
  if (hasRemainder) warnings.push(PART_CYCLE);
  if (found.length === 0) {
    const hold = holdAlone(record);
    if (hold) return { cycles: [], hold: withHoldCalibration(hold, options), warnings };
    return { cycles: [], warnings: [stretches.length > 0 ? NO_YIELDING : NO_LOADING, ...warnings] };
  }
  if (found.length < stretches.length) {
    const message = `Left out ${counted(stretches.length - found.length, "load cycle")} too short or too irregular to analyse.`;
    warnings.push({ code: "cycles-left-out", message });
  }

  const peaks = found.map(({ peakForce }) => peakForce);
  const overall = withCalibration(
    overallStiffness(
      found.map(({ stiffness }) => stiffness),
      peaks,
    ),
    options,
  );
  return {
    cycles: found.map(({ stiffness, startS, endS, peakForce }) => ({
      startS,
      endS,
      ...withCalibration(stiffness, options),
      peakForce,
    })),
    overall: { ...overall, warnings: [...warnings, ...overall.warnings] },
    warnings,
  };
}
