import { fitLag, type Lag } from "../../analysis/timing/lag.ts";
import { thinnedGuide } from "../../analysis/timing/paired-readings.ts";
import { turnsOf } from "../../analysis/timing/strokes.ts";
import { agree, scaled, type Measured } from "../../core/measured.ts";
import { indexAtTime } from "../../core/recording.ts";
import type { Capture } from "../../kinds/capture.ts";
import { blurS, loopChannels, thinned, type LoopChannels } from "./loop-channels.ts";

/** Enough to place a turn, and few enough to be quick. */
const READINGS_PER_STROKE = 100;
const JUDGED_STROKES = 6;
const MAX_JUDGED_READINGS = 2000;
/** A blank's readings follow a smooth curve within this share of their range. */
const MAX_BLANK_SCATTER = 0.03;
/** A loop that is wider than a lag explains, by what a lag of this share of a stroke gives (ψ ≈ 0.04), is no blank's. */
const MAX_BLANK_LOSS = 0.01;

/** The lag of the force behind the displacement, from the first few strokes. */
export function forceLag(
  channels: LoopChannels,
  { isElastic = false, fitsFilter = false } = {},
): Lag | undefined {
  const { guide, readings, strokeS, guideIsForce } = channels;
  const untilS = guide.timeS[turnsOf(guide.values).at(JUDGED_STROKES) ?? guide.timeS.length - 1];
  const [early, earlyReadings] = [guide, readings].map(({ timeS, values }) => {
    const end = indexAtTime(timeS, untilS) + 1;
    return { timeS: timeS.subarray(0, end), values: values.subarray(0, end) };
  });
  const leastStepS = Math.max(strokeS / READINGS_PER_STROKE, (untilS - guide.timeS[0]) / MAX_JUDGED_READINGS);
  const few = thinned(earlyReadings, channels.stepS, leastStepS);
  const data = { guideIsForce, guide: early, readings: few.readings };
  // Where both are averaged alike, the averaging rounds neither more than the other.
  const alike =
    few.stepS > channels.stepS && thinned(early, (untilS - early.timeS[0]) / early.timeS.length, few.stepS);
  const lag = fitLag(
    { ...data, guide: alike ? alike.readings : thinnedGuide(data, few.stepS) },
    {
      strokeS,
      isElastic,
      blurS: fitsFilter ? Math.max(blurS(channels.slowChannel), few.stepS / 2) : undefined,
    },
  );
  return lag && { ...lag, lagS: scaled(lag.lagS, guideIsForce ? -1 : 1) };
}

/**
 * How much later the force is than the displacement, beside the delays that are declared, from a load cycle on an elastic
 * blank. It is negative where the displacement is the later.
 */
export function measureLag(capture: Capture): { lagS: Measured } | { problem: string } {
  const channels = loopChannels(capture);
  const elastic = channels && forceLag(channels, { isElastic: true, fitsFilter: true });
  if (!elastic || elastic.scatter > MAX_BLANK_SCATTER) {
    return {
      problem:
        "The force and the displacement show no whole load cycle together. Load the blank and unload it again, over a few seconds each way.",
    };
  }
  const { value, u } = elastic.lagS;
  const atTurns = forceLag(channels, { fitsFilter: true })?.lagS ?? elastic.lagS;
  const lossS = agree(elastic.lagS, atTurns, 3) ? 0 : Math.abs(value - atTurns.value);
  if (lossS > MAX_BLANK_LOSS * channels.strokeS) {
    return {
      problem:
        "A lag alone does not explain this loop: what is mounted loses energy, or slips. Mount a solid steel blank, and repeat the cycle.",
    };
  }
  return { lagS: { value, u: Math.hypot(u, lossS) } };
}
