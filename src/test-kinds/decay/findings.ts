import { analyseDecays } from "../../analysis/decay/analyse-decays.ts";
import type { Decay, DecayAnalysis } from "../../analysis/decay/types.ts";
import { minMaxIndices } from "../../core/decimate.ts";
import { indexAtTime } from "../../core/recording.ts";
import type { Warning } from "../../core/warning.ts";
import { saturates, type Capture, type CapturedChannel } from "../../kinds/capture.ts";
import { noFinding, type Finding, type Trace } from "../../kinds/run.ts";
import { endMatters } from "./activity.ts";

/** A finding that may hold a decay, whose amplitudes are in the unit of `trace`. */
export interface Ringing<Test extends string = string> extends Finding<Test> {
  decay?: Decay;
  /** When the specimen was let go, where that is before the decay starts. The time between is the pluck. */
  releaseS?: number;
}

export type DecayFinding = Ringing<"decay">;

const TRACE_POINTS = 1200;
/** How much of the rest before and after a decay is shown, as a share of its length. */
const TRACE_MARGIN = 0.15;
/** A ψ less certain than this is not worth keeping when the test can be repeated. */
const MAX_RELATIVE_U = 0.15;

const toSixDigits = (value: number) => Number(value.toPrecision(6));

export function traceOf(timeS: Float64Array, channel: CapturedChannel, fromS: number, toS: number): Trace {
  const start = indexAtTime(timeS, fromS);
  const values = channel.values.subarray(start, indexAtTime(timeS, toS) + 1);
  const indices = minMaxIndices(values, TRACE_POINTS);
  return {
    x: indices.map((index) => Math.round(timeS[start + index] * 1e7) / 1e7),
    y: indices.map((index) => toSixDigits(values[index])),
    ...(channel.unit !== undefined && { unit: channel.unit }),
  };
}

export function whyRepeat(decay: Decay, channel: CapturedChannel, clipped: boolean): string | undefined {
  if (clipped || decay.warnings.some(({ code }) => code === "clipped")) {
    return `The ${channel.name} sensor ran out of range. Pluck more gently.`;
  }
  if (decay.warnings.some(({ code }) => code === "disturbed") && endMatters(decay)) {
    return "The swings were disturbed while still large. Keep hands off until it is still.";
  }
  const tooFast = decay.warnings.find(({ code }) => code === "undersampled");
  if (decay.points.length === 0 || !(decay.absorption.u <= MAX_RELATIVE_U * decay.absorption.value)) {
    return tooFast?.message ?? "Too few swings stand clear of the noise. Pluck harder.";
  }
  return undefined;
}

/** The test that a refused vibration is of, if a drive made it and its force was recorded. */
const TEST_THAT_FITS: Record<string, string | undefined> = {
  swept: "response",
  steady: "response",
  beats: "response",
  ramped: "stiffness",
};

/** Whether a stronger blow would not mend what the analysis found. */
export const isNotForWantOfForce = ([cause]: Warning[]) =>
  ["swept", "ramped", "steady", "undersampled"].includes(cause?.code);

function withoutDecay(capture: Capture, channel: CapturedChannel, warnings: Warning[]): DecayFinding {
  const reason = isNotForWantOfForce(warnings)
    ? warnings[0].message
    : "No free decay was found. Pluck harder, let go cleanly, and keep hands off until it is still.";
  const finding = noFinding("decay", capture, reason);
  const trace = traceOf(capture.timeS, channel, finding.startS, finding.endS);
  const testThatFits = TEST_THAT_FITS[warnings[0]?.code];
  return { ...finding, trace, warnings, ...(testThatFits && { testThatFits }) };
}

/** One finding a decay, or a single one that asks for a repeat where there is none. */
export function findingsOf(
  capture: Capture,
  channel: CapturedChannel,
  analysis: DecayAnalysis,
): DecayFinding[] {
  const { timeS } = capture;
  const { decays, warnings } = analysis;
  if (decays.length === 0) return [withoutDecay(capture, channel, warnings)];
  return decays.map((decay, index) => {
    const marginS = TRACE_MARGIN * (decay.endS - decay.startS);
    const startS = Math.max(decay.startS - marginS, decays[index - 1]?.endS ?? timeS[0]);
    const endS = Math.min(decay.endS + marginS, decays[index + 1]?.startS ?? timeS[timeS.length - 1]);
    const clipped = saturates(channel, indexAtTime(timeS, startS), indexAtTime(timeS, decay.endS));
    const repeatBecause = whyRepeat(decay, channel, clipped);
    return {
      test: "decay",
      startS,
      endS,
      ...(repeatBecause && { repeatBecause }),
      decay,
      trace: traceOf(timeS, channel, startS, endS),
      warnings: [...warnings],
    };
  });
}

/** The decays of one channel, in its own unit and with no specimen in mind. */
export function decayFindings(capture: Capture, channel: CapturedChannel | undefined): DecayFinding[] {
  if (!channel) {
    const reason =
      "No channel follows the vibration. Give one the role displacement or vibration in the rig file.";
    return [noFinding("decay", capture, reason)];
  }
  const { timeS, bandHz, clockRelativeU } = capture;
  const { values, clipAt } = channel;
  return findingsOf(capture, channel, analyseDecays({ timeS, values }, { bandHz, clockRelativeU, clipAt }));
}
