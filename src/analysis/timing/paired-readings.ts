/**
 * A converter's filter rounds the corners of a load cycle, so that its readings near them lie off the specimen's curve even
 * once its delay is out. The faster channel shows what was rounded: each reading gets back the difference between a rough
 * model of it and that model seen through the filter. The filter's shape is not known: of those that fit the readings, the middle one is taken.
 */
import { indexAtTime, type Signal } from "../../core/recording.ts";
import { interpolated } from "../numerics/interpolate.ts";
import { clamp, extent } from "../numerics/statistics.ts";
import { possibleSmears } from "./converter-filters.ts";
import { LoopModel, type LoopData, type LoopFit } from "./loop-model.ts";
import { cellMeans } from "./strokes.ts";

/** One row for each true reading of the slower channel. */
export interface Pairs {
  timeS: Float64Array;
  guide: Float64Array;
  readings: Float64Array;
}

export interface Pairing {
  /** As if the readings were later by a further `lagS`. */
  pairs(lagS?: number): Pairs;
  /** With other filters that fit too. That share of the difference which each makes is a standard uncertainty. */
  rivals: { pairs: Pairs; share: number }[];
}

/** The guide is averaged down to this many values a reading, which still show its corners. */
const GUIDE_ROWS_PER_READING = 8;
/** A filter fits if its χ² is within three standard deviations of the best. */
const LIKELY_CHI_SQUARE = 9;
/** The model is rough, so more readings than this tell the filters apart no better. */
const TELLING_READINGS = 50;
/** The share of the whole correction by which the rough model may err. The benchmark checks it. */
const MODEL_SHARE = 0.2;

/** The guide in means, a few to each reading. */
export function thinnedGuide({ guide, readings }: LoopData, stepS: number): Signal {
  const perReading = Math.ceil(guide.timeS.length / readings.timeS.length);
  const stride = Math.floor(perReading / GUIDE_ROWS_PER_READING);
  if (stride < 2) return guide;
  const timeS = guide.timeS.filter((_, row) => row % stride === 0);
  return { timeS, values: cellMeans(guide, timeS, stepS / GUIDE_ROWS_PER_READING) };
}

/** `stepS` is the time between readings, and `blurS` the most that their filter can delay by: 0 if they have none. */
export function pairReadings(data: LoopData, stepS: number, blurS: number): Pairing {
  const { timeS, values } = data.readings;
  const guide = thinnedGuide(data, stepS);
  const model = new LoopModel({ ...data, guide });
  const means = cellMeans(data.guide, timeS, stepS);
  const first = model.first({ lagS: 0, isElastic: false });
  if (!first) {
    const earlier = (lagS: number) => timeS.map((atS) => atS - lagS);
    return {
      pairs: (lagS = 0) => ({ timeS, guide: cellMeans(data.guide, earlier(lagS), stepS), readings: values }),
      rivals: [],
    };
  }

  const rows = Array.from(timeS, (atS) => Math.min(indexAtTime(guide.timeS, atS), guide.timeS.length - 1));
  // A peak falls between two readings, so the nearer is carried along the model's curve to it.
  for (const turn of model.turns) {
    const nearest = clamp(indexAtTime(timeS, guide.timeS[turn] - stepS / 2), 0, timeS.length - 1);
    if (Math.abs(timeS[nearest] - guide.timeS[turn]) > stepS) continue;
    [rows[nearest], means[nearest]] = [turn, guide.values[turn]];
  }
  const pairsOf = (fit: LoopFit, lagS?: number): Pairs => {
    const residuals = fit.residuals(lagS);
    const known = (all: Float64Array) => all.filter((_, i) => !Number.isNaN(residuals[i]));
    const bridged = interpolated({ timeS: known(timeS), values: known(residuals) }, timeS);
    const readings = means.map((mean, i) => fit.valueAt(mean, rows[i]) + bridged[i]);
    // No line can be drawn across the touch, where the displacement leaves its slack.
    if (data.guideIsForce) return { timeS: known(timeS), guide: known(means), readings: known(readings) };
    return { timeS, guide: means, readings };
  };
  if (blurS === 0) return { pairs: (lagS) => pairsOf(first, lagS), rivals: [] };
  const withEach = (fit: LoopFit) => possibleSmears(blurS).map((smear) => ({ ...fit, smear }));
  // The contact and the filter both shape the toe, so each is sought twice.
  const refined = (fit: LoopFit) => model.first(model.best(withEach(fit)) ?? fit) ?? fit;
  const near = refined(refined(first));
  const fits = withEach(near).flatMap((trial) => model.fit(trial) ?? []);
  const [least] = extent(fits.map(({ variance }) => variance));
  const likely = fits.filter(
    ({ variance, freedom }) =>
      (variance / least - 1) * Math.min(freedom, TELLING_READINGS) <= LIKELY_CHI_SQUARE,
  );
  const fit = likely.at((likely.length - 1) >> 1) ?? near;
  const rivals = [
    { other: likely.at(0), share: 1 / 2 },
    { other: likely.at(-1), share: 1 / 2 },
    { other: first, share: MODEL_SHARE },
  ];
  return {
    pairs: (lagS) => pairsOf(fit, lagS),
    rivals: rivals.flatMap(({ other, share }) =>
      other && other.smear !== fit.smear ? { pairs: pairsOf(other), share } : [],
    ),
  };
}
