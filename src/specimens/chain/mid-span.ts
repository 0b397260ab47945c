/** From what a sensor reads anywhere on the span to the displacement of its middle. */
import type { Decay, HalfCycle } from "../../analysis/decay/types.ts";
import { clamp } from "../../analysis/numerics/statistics.ts";
import { amplitudeSpectrum } from "../../analysis/spectrum.ts";
import { integrated, valueAt } from "../../analysis/swings/integrate.ts";
import { metresPer, rateOfMotion } from "../../core/units.ts";
import type { Capture, CapturedChannel } from "../../kinds/capture.ts";
import type { DecayFinding } from "../../test-kinds/decay/findings.ts";
import { UNCLIPPED } from "./after-pluck.ts";

/**
 * Friction flattens a span's flanks, so off its middle it swings less than a sine would: by 0.17·|cos πx|³·ψ^0.6 of it.
 * The numbers are fitted to the link-by-link plant, and leave a fifth of that deficit unexplained.
 */
const FLATTENING = { factor: 0.17, ofPosition: 3, ofAbsorption: 0.6, relativeU: 0.2 };
/** What taking off the drift does to a swing, found on the link-by-link plant. */
const INTEGRATION_RELATIVE_U = 0.01;
/** The fit reaches this ψ, where the chain is about to stick. */
const MAX_ABSORPTION = 2.5;

function deficitAt(position: number, absorption: number): number {
  const { factor, ofPosition, ofAbsorption } = FLATTENING;
  return (
    factor *
    Math.abs(Math.cos(Math.PI * position)) ** ofPosition *
    clamp(absorption, 0, MAX_ABSORPTION) ** ofAbsorption
  );
}

/** A figure of each decay's cycles at any time, held beyond their ends. */
function alongDecays(
  findings: DecayFinding[],
  of: (point: HalfCycle, decay: Decay) => number,
): (atS: number) => number {
  const points = findings.flatMap(({ decay, startS, endS }) => {
    const own = decay?.points.map((point) => [point.timeS, of(point, decay)]) ?? [];
    return own.length > 0 ? [[startS, own[0][1]], ...own, [endS, own[own.length - 1][1]]] : [];
  });
  const course = { timeS: points.map(([atS]) => atS), values: points.map(([, value]) => value) };
  return (atS) => valueAt(course, atS);
}

const hasCycles = (findings: DecayFinding[]) => findings.some(({ decay }) => decay?.points.length);

/** The drift is first taken off over the period of the strongest tone, and then over each cycle's own. */
function asDisplacement(capture: Capture, channel: CapturedChannel, find: Finder): CapturedChannel {
  const rate = rateOfMotion(channel.unit);
  const signal = { timeS: capture.timeS, values: channel.values };
  const toneHz = rate && amplitudeSpectrum(signal).peak?.frequencyHz;
  if (!rate || !toneHz) return channel;
  const inMm = (periodAtS: (atS: number) => number): CapturedChannel => ({
    ...channel,
    unit: "mm",
    relativeU: Math.hypot(channel.relativeU, INTEGRATION_RELATIVE_U),
    clipAt: UNCLIPPED,
    values: integrated(signal, rate.integrations, periodAtS).map((value) => 1000 * rate.metres * value),
  });
  const rough = inMm(() => 1 / toneHz);
  const found = find(rough);
  return hasCycles(found) ? inMm(alongDecays(found, ({ frequencyHz }) => 1 / frequencyHz)) : rough;
}

function asMidSpan({ timeS }: Capture, channel: CapturedChannel, find: Finder): CapturedChannel {
  const { position = 0.5 } = channel;
  const found = position === 0.5 || !metresPer(channel.unit) ? [] : find({ ...channel, clipAt: UNCLIPPED });
  const decay = found.find(({ decay }) => decay?.points.length)?.decay;
  if (!decay) return channel;
  // The smooth curve's ψ, so that the factor adds no noise to the swings.
  const absorptionAtS = alongDecays(found, ({ amplitude }, { curve, absorption }) => {
    const rising = curve.toReversed();
    const course = {
      timeS: rising.map((point) => point.amplitude),
      values: rising.map((point) => point.absorption.value),
    };
    return rising.length > 0 ? valueAt(course, amplitude) : absorption.value;
  });
  const shareAt = (atS: number) =>
    Math.sin(Math.PI * position) * (1 - deficitAt(position, absorptionAtS(atS)));
  return {
    ...channel,
    clipAt: UNCLIPPED,
    relativeU: Math.hypot(
      channel.relativeU,
      FLATTENING.relativeU * deficitAt(position, decay.absorption.value),
    ),
    values: channel.values.map((value, row) => decay.centre + (value - decay.centre) / shareAt(timeS[row])),
  };
}

type Finder = (channel: CapturedChannel) => DecayFinding[];

/** The channel itself where it already is that displacement, or cannot be made it. `find` gives a channel's decays. */
export function midSpanDisplacement(
  capture: Capture,
  channel: CapturedChannel,
  find: Finder,
): CapturedChannel {
  return asMidSpan(capture, asDisplacement(capture, channel, find), find);
}
