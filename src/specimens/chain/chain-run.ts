import { analyseDecays } from "../../analysis/decay/analyse-decays.ts";
import type { CurvePoint } from "../../analysis/decay/types.ts";
import { extent } from "../../analysis/numerics/statistics.ts";
import { peaksNear } from "../../analysis/swings/peaks.ts";
import { widened } from "../../core/measured.ts";
import { formatNumber } from "../../core/number-text.ts";
import { indexAtTime } from "../../core/recording.ts";
import { rateOfMotion } from "../../core/units.ts";
import { saturates, type Capture, type CapturedChannel } from "../../kinds/capture.ts";
import type { Chain } from "../../models/specimen.ts";
import { decayFindings, whyRepeat, type DecayFinding } from "../../test-kinds/decay/findings.ts";
import { afterPluck, type SwingSensor } from "./after-pluck.ts";
import { readDisplacement } from "./chain-reading.ts";
import type { ChainFinding } from "./chain-result.ts";
import { tensionFindings } from "./from-gauge.ts";
import { midSpanDisplacement } from "./mid-span.ts";
import { withChain } from "./with-chain.ts";

function displacementFindings(
  capture: Capture,
  channel: CapturedChannel,
  isIndirect: boolean,
): DecayFinding[] {
  const { timeS, bandHz, clockRelativeU } = capture;
  const whole = { timeS, values: channel.values };
  const sensor: SwingSensor = {
    channel,
    isIndirect,
    decaysIn: (signal, clipAt) => analyseDecays(signal, { bandHz, clockRelativeU, clipAt }).decays,
    peaksAt: (timesS) => peaksNear(whole, timesS),
    motion: whole,
  };
  return decayFindings(capture, channel).map((finding) => afterPluck(finding, timeS, sensor));
}

/** A converted signal no longer shows where its sensor ran out of range. An accelerometer may, at the release. */
function judgedBySensor(finding: DecayFinding, { timeS }: Capture, sensed: CapturedChannel): DecayFinding {
  const { decay } = finding;
  if (!decay) return finding;
  const rows = [indexAtTime(timeS, decay.startS), indexAtTime(timeS, decay.endS)] as const;
  const clipAt = sensed.clipAt ?? extent(sensed.values);
  // With no range known, an accelerometer's is that of the release, which is far beyond any free swing.
  const isClipped = saturates({ ...sensed, clipAt }, ...rows) && (sensed.clipAt || rateOfMotion(sensed.unit));
  return isClipped ? { ...finding, repeatBecause: whyRepeat(decay, sensed, true) } : finding;
}

/** What a conversion leaves wrong changes from cycle to cycle. On the link-by-link plant, ψ errs twice as much as the amplitude. */
function withConversionU(
  finding: DecayFinding,
  sensed: CapturedChannel,
  swing: CapturedChannel,
): DecayFinding {
  const { decay } = finding;
  const relativeU = 2 * Math.sqrt(swing.relativeU ** 2 - sensed.relativeU ** 2);
  const wider = <Point extends CurvePoint>(points: Point[]) =>
    points.map((point) => ({ ...point, absorption: widened(point.absorption, relativeU) }));
  return decay
    ? { ...finding, decay: { ...decay, points: wider(decay.points), curve: wider(decay.curve) } }
    : finding;
}

/** With fewer, a finger's pluck can pass for a clean release, and the first points of the curve be off by half or more. */
const MIN_SAMPLES_PER_CYCLE = 15;

function withRateWarning(finding: DecayFinding, { timeS }: Capture): DecayFinding {
  const { decay } = finding;
  if (!decay) return finding;
  const rateHz =
    (indexAtTime(timeS, decay.endS) - indexAtTime(timeS, decay.startS)) / (decay.endS - decay.startS);
  const neededHz = MIN_SAMPLES_PER_CYCLE * decay.frequencyHz.value;
  if (rateHz >= neededHz) return finding;
  const message = `Too few samples a cycle show the pluck's higher modes, so the first points of the curve may be far off. Take ${formatNumber(neededHz, 2)} samples a second or more.`;
  return { ...finding, warnings: [...finding.warnings, { code: "low-rate", message }] };
}

function swingFindings(capture: Capture, sensed: CapturedChannel, chain: Chain): ChainFinding[] {
  const swing = midSpanDisplacement(capture, sensed, (channel) =>
    displacementFindings(capture, channel, true),
  );
  return displacementFindings(capture, swing, swing !== sensed)
    .map((finding) =>
      swing === sensed ? finding : judgedBySensor(withConversionU(finding, sensed, swing), capture, sensed),
    )
    .map((finding) =>
      withChain(withRateWarning(finding, capture), capture, chain, (decay) =>
        readDisplacement(capture, swing, finding, decay, chain),
      ),
    );
}

/** The findings of a chain rig: from the displacement or, where that shows no decay, from the tension gauge. */
export function analyseChainRun(capture: Capture, chain: Chain): ChainFinding[] {
  const { force, displacement: swing = capture.vibration } = capture;
  if (!swing) return force ? tensionFindings(capture, force, chain) : decayFindings(capture, undefined);
  const fromSwing = swingFindings(capture, swing, chain);
  if (!force || fromSwing.some(({ decay }) => decay)) return fromSwing;

  const fromTension = tensionFindings(capture, force, chain);
  if (!fromTension.some(({ decay }) => decay)) return fromSwing;
  const message = `The ${swing.name} sensor shows no decay, so the tension gauge was used. Check the sensor.`;
  return fromTension.map((finding) => ({
    ...finding,
    warnings: [{ code: "no-displacement", message }, ...finding.warnings],
  }));
}
