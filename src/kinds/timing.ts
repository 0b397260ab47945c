/** What a channel's own rate, delay and filters mean for a vibration. */
import { isWithinBand, passedShare } from "../analysis/numerics/filters.ts";
import { interpolated } from "../analysis/numerics/interpolate.ts";
import { ROLES, type Capture, type CapturedChannel } from "./capture.ts";

/** A channel follows a vibration if it shows this share of its amplitude. */
export const MIN_FOLLOWED_SHARE = 0.95;
/** A boxcar's standard deviation over its delay. Few converters' filters are wider. */
const SPREAD_OVER_DELAY = 1 / Math.sqrt(3);

/** The share of a tone that the rig file's filters let through. */
export function shareAfterFilters({ timing }: CapturedChannel, frequencyHz: number): number {
  return (timing?.filters ?? [])
    .filter((filter) => isWithinBand(filter, filter.stepS))
    .reduce((share, filter) => share * passedShare(filter, frequencyHz, filter.stepS), 1);
}

/** Whether a channel shows a tone at nearly its height, through its filters and the lines between its readings. */
export function follows(channel: CapturedChannel, frequencyHz: number): boolean {
  const { readAtS, stepS = 0, delayS = 0 } = channel.timing ?? {};
  // Straight lines between readings are a triangular filter, whose variance is a sixth of the step's square.
  const variance = (SPREAD_OVER_DELAY * delayS) ** 2 + (readAtS ? stepS ** 2 / 6 : 0);
  const share = Math.exp(-2 * (Math.PI * frequencyHz) ** 2 * variance);
  return share * shareAfterFilters(channel, frequencyHz) >= MIN_FOLLOWED_SHARE;
}

/** With a row for each true reading of one channel, so that a fit to it counts those and no more. */
export function atReadingsOf(capture: Capture, slow?: CapturedChannel): Capture {
  const rowsS = capture.timeS;
  const timeS = slow?.timing?.readAtS?.filter((atS) => atS >= rowsS[0] && atS <= rowsS[rowsS.length - 1]);
  if (!timeS) return capture;
  const atReadings = { ...capture, timeS };
  for (const role of ROLES) {
    const channel = capture[role];
    if (!channel) continue;
    const values = interpolated({ timeS: rowsS, values: channel.values }, timeS);
    const timing =
      channel === slow && channel.timing ? { ...channel.timing, readAtS: undefined } : channel.timing;
    atReadings[role] = { ...channel, values, timing };
  }
  return atReadings;
}
