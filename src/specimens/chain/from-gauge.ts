import { analyseTensionDecays } from "../../analysis/decay/tension-decays.ts";
import type { Decay } from "../../analysis/decay/types.ts";
import { levelBetween, peaksNear } from "../../analysis/swings/peaks.ts";
import { indexAtTime } from "../../core/recording.ts";
import type { Capture, CapturedChannel } from "../../kinds/capture.ts";
import type { Chain } from "../../models/specimen.ts";
import { findingsOf } from "../../test-kinds/decay/findings.ts";
import { afterPluck, type SwingSensor } from "./after-pluck.ts";
import { readTension } from "./chain-reading.ts";
import type { ChainFinding } from "./chain-result.ts";
import { withChain } from "./with-chain.ts";

/** The tension swings twice as fast as the chain, so its peaks are narrower. */
const GAUGE_PEAK_SHARE = 0.7;
/** The root of a smaller rise is far from normal. */
const MIN_RISE_SIGMAS = 20;

/** Puts the turning points where they lie on the gauge's trace: at its peaks, F₀ + Fₐ. */
function onTensionTrace(decay: Decay, staticTension: number): Decay {
  const turningPoints = decay.turningPoints.map(({ timeS, value }) => ({
    timeS,
    value: staticTension + value ** 2,
  }));
  return { ...decay, centre: staticTension, turningPoints };
}

/** A gauge peaks at every turning point, at F₀ + c·y². */
function gaugeSensor(
  { timeS, bandHz, clockRelativeU }: Capture,
  channel: CapturedChannel,
  staticTension: number,
): SwingSensor {
  return {
    channel,
    decaysIn: (signal, clipAt) => analyseTensionDecays(signal, { bandHz, clockRelativeU, clipAt }).decays,
    peaksAt(timesS) {
      const signal = { timeS, values: channel.values };
      const peaks = peaksNear(signal, timesS, GAUGE_PEAK_SHARE) ?? [];
      // The level at which the chain was held is no extreme to fit.
      const held = levelBetween(signal, 2 * timesS[0] - timesS[1], timesS[0] - (timesS[1] - timesS[0]) / 10);
      if (peaks.length > 0 && held !== undefined) peaks[0] = { ...peaks[0], value: held };
      const sunk = peaks.findIndex(({ value, u }) => !(value - staticTension > MIN_RISE_SIGMAS * u));
      const swings = peaks.slice(0, sunk < 0 ? undefined : sunk).map(({ timeS, value, u }, k) => {
        const root = Math.sqrt(value - staticTension);
        return { timeS, value: (-1) ** k * root, u: u / (2 * root) };
      });
      return swings.length >= 4 ? swings : undefined;
    },
  };
}

export function tensionFindings(capture: Capture, force: CapturedChannel, chain: Chain): ChainFinding[] {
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
    const free = staticTension
      ? afterPluck(finding, timeS, gaugeSensor(capture, force, staticTension.value))
      : finding;
    const read = withChain(free, capture, chain, (decay) => readTension(force, staticTension, decay, chain));
    return read.decay && staticTension
      ? { ...read, decay: onTensionTrace(read.decay, staticTension.value) }
      : read;
  });
}
