import { interpolated } from "../../analysis/numerics/interpolate.ts";
import type { LoopData } from "../../analysis/timing/loop-model.ts";
import { cellMeans, strokeS } from "../../analysis/timing/strokes.ts";
import type { Signal } from "../../core/recording.ts";
import type { Capture, CapturedChannel } from "../../kinds/capture.ts";

/** A load test's two channels: the one that follows the test more closely guides, and the other is the slow one. */
export interface LoopChannels extends LoopData {
  guideChannel: CapturedChannel;
  slowChannel: CapturedChannel;
  /** Between the slow channel's readings. */
  stepS: number;
  strokeS: number;
}

/** A zero-phase low-pass spreads a corner about as far as a converter that delays by this share of its period. */
const LOW_PASS_BLUR = 0.4;

const lowPassPeriodS = ({ timing }: CapturedChannel) =>
  Math.max(0, ...(timing?.filters ?? []).map(({ type, hz }) => (type === "low-pass" ? 1 / hz : 0)));

/** The most that a channel's filters, its converter's and the rig file's, can have spread it, as a delay. */
export const blurS = (channel: CapturedChannel) =>
  Math.max(channel.timing?.delayS ?? 0, LOW_PASS_BLUR * lowPassPeriodS(channel));

const slownessS = (channel: CapturedChannel) =>
  Math.max(blurS(channel), channel.timing?.readAtS ? channel.timing.stepS : 0);

function withoutHoles({ timeS, values }: Signal): Signal {
  if (!values.includes(NaN)) return { timeS, values };
  const kept = (all: Float64Array) => all.filter((_, row) => !Number.isNaN(values[row]));
  return { timeS: kept(timeS), values: kept(values) };
}

/** Means of several readings, so that they are at least `leastStepS` apart. */
export function thinned(
  readings: Signal,
  stepS: number,
  leastStepS: number,
): { readings: Signal; stepS: number } {
  const stride = Math.floor(leastStepS / stepS);
  if (!(stride > 1)) return { readings, stepS };
  const timeS = readings.timeS.filter((_, row) => row % stride === 0);
  return { readings: { timeS, values: cellMeans(readings, timeS, stride * stepS) }, stepS: stride * stepS };
}

/** Undefined without both channels, or a stroke. */
export function loopChannels({ timeS, displacement, force }: Capture): LoopChannels | undefined {
  if (!displacement || !force) return undefined;
  const guideIsForce = slownessS(displacement) > slownessS(force);
  const [guideChannel, slowChannel] = guideIsForce ? [force, displacement] : [displacement, force];
  const guide = withoutHoles({ timeS, values: guideChannel.values });
  const [fromS, toS] = [guide.timeS[0], guide.timeS[guide.timeS.length - 1]];
  const { readAtS, stepS = (toS - fromS) / guide.timeS.length } = slowChannel.timing ?? {};
  const ownS = readAtS?.filter((atS) => atS >= fromS && atS <= toS) ?? timeS;
  const values = interpolated({ timeS, values: slowChannel.values }, ownS);
  // A low-pass leaves two independent values to its period, and a slow converter's filter a few to its delay.
  const independentS = Math.max(lowPassPeriodS(slowChannel) / 2, blurS(slowChannel) / 4);
  const slow = thinned(withoutHoles({ timeS: ownS, values }), stepS, independentS);
  const found = { guide, guideIsForce, guideChannel, slowChannel, ...slow, strokeS: strokeS(guide) };
  return found.strokeS > 0 && slow.readings.timeS.length > 1 ? found : undefined;
}
