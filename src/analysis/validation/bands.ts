import { mean } from "../numerics/statistics.ts";
import type { Model, ObservedRun, Point, Values } from "./model.ts";

/** Each band spans 15 % in amplitude or load, so a long decay weighs no more than a short one over the same range. */
const BAND_RATIO = 1.15;

export const cellOf = (at: number, bandRatio = BAND_RATIO) => Math.floor(Math.log(at) / Math.log(bandRatio));

export interface Band<Conditions> {
  /** Its place on a grid that all runs share. */
  cell: number;
  points: Point<Conditions>[];
  measured: number;
  /** The mean of the run's pattern over these points. */
  pattern: number;
}

/** The points of a run that lie in a model's range, pooled. */
export interface BandedRun<Conditions> extends Pick<ObservedRun<Conditions>, "set" | "run" | "setting"> {
  bands: Band<Conditions>[];
  /** Of the bands' measured values, from the points' own uncertainties and their correlation. */
  covariance: number[][];
}

function isUsable<Conditions>(
  model: Model<Conditions>,
  { at, conditions, measured }: Point<Conditions>,
): boolean {
  const isMeasured = at > 0 && Number.isFinite(measured.value) && Number.isFinite(measured.u);
  return isMeasured && model.holds(conditions) && (model.predict(conditions, {}) ?? 0) > 0;
}

export function bandRun<Conditions>(
  model: Model<Conditions>,
  observed: ObservedRun<Conditions>,
  bandRatio = BAND_RATIO,
): BandedRun<Conditions> {
  const { points, correlation, pattern, set, run, setting } = observed;
  const placesByCell = new Map<number, number[]>();
  points.forEach((point, place) => {
    if (!isUsable(model, point)) return;
    const cell = cellOf(point.at, bandRatio);
    const places = placesByCell.get(cell) ?? [];
    places.push(place);
    placesByCell.set(cell, places);
  });

  const covarianceOfMeans = (firstPlaces: number[], secondPlaces: number[]) => {
    let sum = 0;
    for (const first of firstPlaces) {
      for (const second of secondPlaces) {
        const share = first === second ? 1 : correlation(Math.abs(first - second));
        sum += share * points[first].measured.u * points[second].measured.u;
      }
    }
    return sum / (firstPlaces.length * secondPlaces.length);
  };
  const allPlaces = [...placesByCell.values()];
  return {
    set,
    run,
    setting,
    bands: [...placesByCell].map(([cell, places]) => ({
      cell,
      points: places.map((place) => points[place]),
      measured: mean(places.map((place) => points[place].measured.value)),
      pattern: mean(places.map((place) => pattern?.[place] ?? 0)),
    })),
    covariance: allPlaces.map((first) => allPlaces.map((second) => covarianceOfMeans(first, second))),
  };
}

/** The model's mean over the band's own points, so that its curvature leaves no bias. NaN where it has no value. */
export function predictBand<Conditions>(
  model: Model<Conditions>,
  band: Band<Conditions>,
  values: Values,
): number {
  return mean(band.points.map(({ conditions }) => model.predict(conditions, values) ?? NaN));
}

/** How far each shared error, at one standard uncertainty, would move the band's residual. */
export function sharedShifts<Conditions>(
  model: Model<Conditions>,
  band: Band<Conditions>,
  values: Values,
): Map<string, number> {
  const { points } = band;
  const shifts = new Map<string, number>();
  for (const point of points) {
    const predicted = model.predict(point.conditions, values) ?? NaN;
    for (const { source, conditions, measuredFactor } of point.sharedErrors) {
      const shift = predicted * measuredFactor - (model.predict(conditions, values) ?? predicted);
      shifts.set(source, (shifts.get(source) ?? 0) + shift / points.length);
    }
  }
  if (model.relativeU) shifts.set("the model itself", model.relativeU * predictBand(model, band, values));
  return shifts;
}
