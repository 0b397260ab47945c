import type { CurvePoint, Decay } from "../../analysis/decay/types.ts";
import { widened, type Measured } from "../../core/measured.ts";
import { formatNumber } from "../../core/number-text.ts";
import type { Capture } from "../../kinds/capture.ts";
import { absorptionInRange, byModel, modalMassKg } from "../../models/chain.ts";
import { modalStiffnessNPerM } from "../../models/damping.ts";
import type { Chain } from "../../models/specimen.ts";
import type { ChainReading } from "./chain-reading.ts";
import { withReference, type ChainFinding, type ChainPoint, type ChainResult } from "./chain-result.ts";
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
      ...byModel((model) => absorptionInRange(model, chain, state)),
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
    ? `The swing reads as ${formatNumber(share, 2)} times the span, which no taut chain can do. Calibrate the sensor, and check its unit and the chain's length.`
    : undefined;
}

/** Adds what the decay says of the chain, if there is a decay. */
export function withChain(
  finding: ChainFinding,
  capture: Capture,
  chain: Chain,
  read: (decay: Decay) => ChainReading,
): ChainFinding {
  const { decay } = finding;
  if (!decay) return finding;
  const reading = read(decay);
  const { warnings, ...tension } = staticTensionOf(reading, capture.setPointN, finding, chain);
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
  const whole = {
    ...finding,
    ...(repeatBecause && { repeatBecause }),
    chain: result,
    warnings: [...finding.warnings, ...reading.warnings, ...warnings],
  };
  return withReference(whole, chain.referenceAmplitude);
}
