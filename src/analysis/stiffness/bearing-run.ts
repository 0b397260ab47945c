import { widened, type Measured } from "../../core/measured.ts";
import { indexAtTime } from "../../core/recording.ts";
import { metresPer, newtonsPer } from "../../core/units.ts";
import type { Bearing } from "../../models/specimen.ts";
import type { Capture, CapturedChannel, Finding } from "../capture.ts";
import { saturates } from "../decay-finding.ts";
import { analyseStiffness, type LoadCycle } from "./analyse-stiffness.ts";
import { loopTrace } from "./loop-trace.ts";
import { rings, tapFindings } from "./tap.ts";

/** A secant less certain than this is not worth keeping when the test can be repeated. */
const WORST_RELATIVE_U = 0.1;

/**
 * In a bearing with clearance one ball touches first, and carries a few newtons alone until its neighbours join it.
 * Noise can hide that stretch, which blurs the contact by about this share of the clearance, up to a limit.
 */
const FIRST_BALL = { shareOfClearance: 0.07, greatestShareOfDeflection: 0.005 };

function withBlurredContact(cycle: LoadCycle): LoadCycle {
  const { clearance, secant, greatestLoad, curve } = cycle;
  if (!clearance) return cycle;
  const deflectionUm = greatestLoad.value / secant.value;
  const blurUm = Math.min(
    FIRST_BALL.shareOfClearance * Math.abs(clearance.value),
    FIRST_BALL.greatestShareOfDeflection * deflectionUm,
  );
  return {
    ...cycle,
    clearance: { value: clearance.value, u: Math.hypot(clearance.u, blurUm) },
    secant: widened(secant, blurUm / deflectionUm),
    curve: curve.map((point) => ({ ...point, secant: widened(point.secant, blurUm / point.deflection) })),
  };
}

function unusable({ timeS }: Capture, repeatBecause: string): Finding {
  const [startS, endS] = [timeS.at(0) ?? 0, timeS.at(-1) ?? 0];
  return { test: "stiffness", startS, endS, repeatBecause, trace: { x: [], y: [] }, warnings: [] };
}

function whyRepeat(cycle: LoadCycle, timeS: Float64Array, channels: CapturedChannel[]): string | undefined {
  const [start, end] = [cycle.startS, cycle.endS].map((atS) => indexAtTime(timeS, atS));
  const clipped = channels.find((channel) => saturates(channel, start, end + 1));
  if (clipped) return `The ${clipped.name} sensor ran out of range. Use a lower load.`;
  if (cycle.secant.u > WORST_RELATIVE_U * cycle.secant.value)
    return "The stiffness is too uncertain. Load further.";
  return undefined;
}

function loadCycleFindings(capture: Capture, frameCompliance: Measured | undefined): Finding[] {
  const { timeS, displacement, force } = capture;
  const [metres, newtons] = [metresPer(displacement?.unit), newtonsPer(force?.unit)];
  if (!displacement || !force || !metres || !newtons) {
    return [unusable(capture, "A bearing needs a displacement and a force, each with its unit. Give both.")];
  }
  const test = {
    timeS,
    displacement: displacement.values.map((value) => value * metres * 1e6),
    force: force.values.map((value) => value * newtons),
  };
  const { cycles, warnings } = analyseStiffness(test, {
    frameCompliance,
    displacementRelativeU: displacement.relativeU,
    forceRelativeU: force.relativeU,
  });
  if (cycles.length === 0) {
    const finding = unusable(capture, warnings[0].message);
    return [{ ...finding, trace: loopTrace(test, finding.startS, finding.endS, "N") }];
  }
  return cycles.map(withBlurredContact).map((cycle) => {
    const { startS, endS, ...stiffness } = cycle;
    const repeatBecause = whyRepeat(cycle, timeS, [displacement, force]);
    const trace = loopTrace(test, startS, endS, "N");
    return {
      test: "stiffness",
      startS,
      endS,
      ...(repeatBecause && { repeatBecause }),
      stiffness,
      trace,
      warnings,
    };
  });
}

/** One finding for each load cycle or tap, in N and µm; where there is none, one that says why to repeat the run. */
export function analyseBearingRun(
  capture: Capture,
  bearing: Bearing | undefined,
  frame?: { complianceUmPerKn: number; relativeU: number },
): Finding[] {
  const umPerN = (frame?.complianceUmPerKn ?? 0) / 1000;
  const frameUmPerN = { value: umPerN, u: umPerN * (frame?.relativeU ?? 0) };
  const motion = capture.displacement ?? capture.vibration;
  const isTap = motion && rings(motion.values.filter(Number.isFinite));
  return isTap
    ? tapFindings(capture, bearing, frameUmPerN)
    : loadCycleFindings(capture, frame && frameUmPerN);
}
