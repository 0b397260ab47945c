import { analyseTensionDecays } from "../../analysis/decay/tension-decays.ts";
import type { CurvePoint, Decay } from "../../analysis/decay/types.ts";
import { widened, type Measured } from "../../core/measured.ts";
import { formatNumber } from "../../core/number-text.ts";
import { indexAtTime } from "../../core/recording.ts";
import type { Capture, CapturedChannel } from "../../kinds/capture.ts";
import { absorptionInRange, CHAIN_MODELS, modalMassKg } from "../../models/chain.ts";
import { modalStiffnessNPerM } from "../../models/damping.ts";
import type { Chain } from "../../models/specimen.ts";
import { decayFindings, findingsOf } from "../../test-kinds/decay/findings.ts";
import { readDisplacement, readTension, type ChainReading } from "./chain-reading.ts";
import type { ChainFinding, ChainPoint, ChainResult } from "./chain-result.ts";
import { staticTensionOf } from "./static-tension.ts";

/** A swing of this share of the span would stretch the chain by 10 %. */
const MAX_RELATIVE_AMPLITUDE = 0.2;

function chainPoints(
  points: CurvePoint[],
  reading: ChainReading,
  chain: Chain,
  tensionN?: number,
): ChainPoint[] {
  const { relativeAmplitude, dynamicLoadN } = reading;
  if (!relativeAmplitude) return [];
  return points.map(({ amplitude, absorption }) => {
    const swing = {
      relativeAmplitude: relativeAmplitude(amplitude),
      dynamicLoadN: dynamicLoadN?.(amplitude),
    };
    if (tensionN === undefined) return withoutAbsent({ ...swing, absorption });
    const state = { ...swing, tensionN };
    return withoutAbsent({
      ...swing,
      absorption,
      published: absorptionInRange(CHAIN_MODELS.published, chain, state),
      energyBalance: absorptionInRange(CHAIN_MODELS.energyBalance, chain, state),
    });
  });
}

/** Leaves a result as it will be after a trip through JSON. */
function withoutAbsent<Fields extends object>(fields: Fields): Fields {
  return Object.fromEntries(Object.entries(fields).filter(([, value]) => value !== undefined)) as Fields;
}

function modalMass(chain: Chain): Measured {
  return widened({ value: modalMassKg(chain), u: 0 }, chain.massRelativeU, chain.spanRelativeU);
}

function whyImpossible({ points }: ChainResult): string | undefined {
  const share = points.at(0)?.relativeAmplitude ?? 0;
  return share > MAX_RELATIVE_AMPLITUDE
    ? `The swing reads as ${formatNumber(share, 2)} times the span, which no taut chain can do. Calibrate the sensor, and check the chain's length.`
    : undefined;
}

/** Adds what the decay says of the chain, if there is a decay. */
function withChain(
  finding: ChainFinding,
  capture: Capture,
  chain: Chain,
  read: (decay: Decay) => ChainReading,
): ChainFinding {
  const { decay } = finding;
  if (!decay) return finding;
  const reading = read(decay);
  const { warnings, ...tension } = staticTensionOf(reading, capture.setPointN, decay, chain);
  const result: ChainResult = withoutAbsent({
    source: reading.source,
    ...tension,
    peakTensionN: reading.peakTensionN,
    amplitudeRelativeU: reading.amplitudeRelativeU,
    modalStiffnessNPerM: modalStiffnessNPerM(modalMass(chain), decay.naturalFrequencyHz),
    points: chainPoints(decay.points, reading, chain, tension.staticTensionN?.value),
    curve: chainPoints(decay.curve, reading, chain, tension.staticTensionN?.value),
  });
  const repeatBecause = whyImpossible(result) ?? finding.repeatBecause;
  return {
    ...finding,
    ...(repeatBecause && { repeatBecause }),
    chain: result,
    warnings: [...finding.warnings, ...reading.warnings, ...warnings],
  };
}

function swingFindings(capture: Capture, swing: CapturedChannel, chain: Chain): ChainFinding[] {
  return decayFindings(capture, swing).map((finding) =>
    withChain(finding, capture, chain, (decay) => readDisplacement(capture, swing, finding, decay, chain)),
  );
}

/** Puts the turning points where they lie on the gauge's trace: at its peaks, F₀ + Fₐ. */
function onTensionTrace(decay: Decay, staticTension: number): Decay {
  const turningPoints = decay.turningPoints.map(({ timeS, value }) => ({
    timeS,
    value: staticTension + value ** 2,
  }));
  return { ...decay, centre: staticTension, turningPoints };
}

function tensionFindings(capture: Capture, force: CapturedChannel, chain: Chain): ChainFinding[] {
  const { timeS, bandHz, clockRelativeU } = capture;
  const analyse = (start?: number, end?: number) =>
    analyseTensionDecays(
      { timeS: timeS.subarray(start, end), values: force.values.subarray(start, end) },
      { bandHz, clockRelativeU, clipAt: force.clipAt },
    );
  const whole = analyse();
  return findingsOf(capture, force, whole).map((finding) => {
    // The tension may have been changed between plucks, so each has its own F₀.
    const own =
      whole.decays.length > 1
        ? analyse(indexAtTime(timeS, finding.startS), indexAtTime(timeS, finding.endS))
        : whole;
    const staticTension = own.staticTension ?? whole.staticTension;
    const read = withChain(finding, capture, chain, (decay) =>
      readTension(force, staticTension, decay, chain),
    );
    return read.decay && staticTension
      ? { ...read, decay: onTensionTrace(read.decay, staticTension.value) }
      : read;
  });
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
