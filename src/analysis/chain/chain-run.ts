import { widened, type Measured } from "../../core/measured.ts";
import { formatNumber } from "../../core/number-text.ts";
import { indexAtTime } from "../../core/recording.ts";
import type { Warning } from "../../core/warning.ts";
import { absorptionInRange, CHAIN_MODELS, modalMassKg, spanM } from "../../models/chain.ts";
import { modalStiffnessNPerM } from "../../models/damping.ts";
import type { Chain } from "../../models/specimen.ts";
import type { Capture, CapturedChannel, Finding } from "../capture.ts";
import { decayFindings, findingsOf } from "../decay-finding.ts";
import { analyseTensionDecays } from "../decay/tension-decays.ts";
import type { CurvePoint, Decay } from "../decay/types.ts";
import { fitLine } from "../numerics/least-squares.ts";
import type { ChainPoint, ChainResult } from "../run-result.ts";
import { readDisplacement, readTension, type ChainReading } from "./chain-reading.ts";

/** A set-point is not a measurement: this stands for how well a rig holds one. */
const SET_POINT_RELATIVE_U = 0.02;
const SET_POINT_MISMATCH = 0.05;
/** For the taut-string formula itself, which leaves out the links' size and the ends' give. */
const STRING_RELATIVE_U = 0.03;

type Tension = Pick<ChainResult, "staticTensionN" | "tensionFrom"> & { warnings: Warning[] };

/** F₀ = μ·(2·a·f)², with f² extrapolated to no amplitude along a line in the amplitude's square. */
function tensionFromFrequency({ points }: Decay, chain: Chain): Measured | undefined {
  if (points.length < 4) return undefined;
  const line = fitLine(
    points.map(({ amplitude }) => amplitude ** 2),
    points.map(({ frequencyHz }) => chain.massKgPerM * (2 * spanM(chain) * frequencyHz) ** 2),
  );
  if (!line || !(line.intercept.value > 5 * line.intercept.u)) return undefined;
  return widened(line.intercept, STRING_RELATIVE_U, chain.massRelativeU, 2 * chain.spanRelativeU);
}

function staticTension(
  reading: ChainReading,
  setPointN: number | undefined,
  decay: Decay,
  chain: Chain,
): Tension {
  const { staticTensionN } = reading;
  if (staticTensionN) {
    const differs = setPointN && Math.abs(staticTensionN.value / setPointN - 1) > SET_POINT_MISMATCH;
    const message = `The gauge reads ${formatNumber(staticTensionN.value)} N but ${setPointN} N was set. The gauge is used.`;
    return {
      staticTensionN,
      tensionFrom: "gauge",
      warnings: differs ? [{ code: "off-set-point", message }] : [],
    };
  }
  if (setPointN) {
    const held = { value: setPointN, u: SET_POINT_RELATIVE_U * setPointN };
    return { staticTensionN: held, tensionFrom: "set-point", warnings: [] };
  }
  const inferred = tensionFromFrequency(decay, chain);
  if (!inferred) {
    const message =
      "The static tension is unknown, so there are no model values. Give the tension that was set.";
    return { warnings: [{ code: "unknown-tension", message }] };
  }
  const message =
    "The static tension is inferred from the frequency. Give the tension that was set, if it is known.";
  return {
    staticTensionN: inferred,
    tensionFrom: "frequency",
    warnings: [{ code: "tension-from-frequency", message }],
  };
}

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

/** Adds what the decay says of the chain, if there is a decay. */
function withChain(
  finding: Finding,
  capture: Capture,
  chain: Chain,
  read: (decay: Decay) => ChainReading,
): Finding {
  const { decay } = finding;
  if (!decay) return finding;
  const reading = read(decay);
  const { warnings, ...tension } = staticTension(reading, capture.setPointN, decay, chain);
  const result: ChainResult = withoutAbsent({
    source: reading.source,
    ...tension,
    peakTensionN: reading.peakTensionN,
    amplitudeRelativeU: reading.amplitudeRelativeU,
    modalStiffnessNPerM: modalStiffnessNPerM(modalMass(chain), decay.naturalFrequencyHz),
    points: chainPoints(decay.points, reading, chain, tension.staticTensionN?.value),
    curve: chainPoints(decay.curve, reading, chain, tension.staticTensionN?.value),
  });
  return { ...finding, chain: result, warnings: [...finding.warnings, ...reading.warnings, ...warnings] };
}

function swingFindings(capture: Capture, swing: CapturedChannel, chain: Chain): Finding[] {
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

function tensionFindings(capture: Capture, force: CapturedChannel, chain: Chain): Finding[] {
  const { timeS, bandHz } = capture;
  const analyse = (start?: number, end?: number) =>
    analyseTensionDecays(
      { timeS: timeS.subarray(start, end), values: force.values.subarray(start, end) },
      { bandHz, clipAt: force.clipAt },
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
export function analyseChainRun(capture: Capture, chain: Chain): Finding[] {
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
