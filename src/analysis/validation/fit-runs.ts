/** One parameter fitted to each run by itself, so that the runs' scatter shows how well it is known. */
import { scaled, type Measured } from "../../core/measured.ts";
import { agreementOf } from "./agreement.ts";
import { DEFAULT_TOLERANCE, problemsOf } from "./compare-model.ts";
import type { CompareOptions } from "./comparison.ts";
import { fitParameters } from "./fit.ts";
import type { Model, ObservedRun, Point } from "./model.ts";
import { bandCount } from "./regress.ts";

/** As for a verdict. */
const MISFIT_CHANCE = 0.01;

export interface RunFitOptions extends CompareOptions {
  parameter: string;
  /** A model's id or name. By default, the first that has the parameter. */
  model?: string;
}

export interface RunFits {
  model: string;
  name: string;
  unit?: string;
  /** The names of the parameters that kept their given values. */
  held: string[];
  /** By the run's number, without shared errors. Undefined where a run in the model's range does not determine it. */
  runs: Map<number, Measured | undefined>;
  /** Standard uncertainties, as shares, from the calibration and from the model itself. */
  calibrationShare: number;
  modelShare: number;
  /** The model does not describe the first run, even fitted. */
  misses: boolean;
}

/** Within its uncertainty of zero, a compliance says nothing of the modulus. */
const inverted = (fitted?: Measured) =>
  fitted && fitted.value > fitted.u ? scaled(fitted, fitted.value ** -2) : undefined;

/** The runs are of one session. Undefined if no such model has the parameter. */
export function fitRuns<Conditions>(
  models: Model<Conditions>[],
  observed: ObservedRun<Conditions>[],
  { parameter: wanted, model: asked, fit, tolerance = DEFAULT_TOLERANCE }: RunFitOptions,
): RunFits | undefined {
  const given = models.find(
    ({ id, name, parameters }) =>
      (asked === undefined || [id, name].some((text) => text.toLowerCase() === asked.toLowerCase())) &&
      parameters.some((parameter) => parameter.id === wanted),
  );
  const parameter = given?.parameters.find(({ id }) => id === wanted);
  if (!given || !parameter) return undefined;
  const free = given.parameters.filter(({ id }) => id === wanted || (fit?.includes(id) ?? true));
  const asFitted = free.map((each) => ({ ...each, reciprocal: false }));
  // The points are chosen once, so that a shifted calibration moves none out of the range.
  const model = { ...given, relativeU: undefined, holds: () => true };
  const inRange = observed
    .map((run) => ({ ...run, points: run.points.filter(({ conditions }) => given.holds(conditions)) }))
    .filter(({ points }) => points.length > 0);

  function fitted(
    run: ObservedRun<Conditions>,
    shift?: (point: Point<Conditions>) => Partial<Point<Conditions>>,
  ) {
    const points = run.points.map((point) => ({ ...point, ...shift?.(point), sharedErrors: [] }));
    const problems = problemsOf(model, [{ ...run, points }], tolerance);
    if (bandCount(problems.banded) <= free.length) return undefined;
    const { values, estimates } = fitParameters(problems.banded, asFitted);
    const found = estimates.find(({ id }) => id === wanted)?.fitted;
    const measured = parameter?.reciprocal ? inverted(found) : found;
    return { run, problems, values, measured };
  }

  const fits = inRange.flatMap((run) => fitted(run) ?? []);
  const first = fits.find(({ measured }) => measured);
  const shares = first?.run.points[0].sharedErrors.map((_, source) => {
    const moved = fitted(first.run, ({ measured, sharedErrors }) => ({
      conditions: sharedErrors[source].conditions,
      measured: scaled(measured, sharedErrors[source].measuredFactor),
    }));
    return (moved?.values[wanted] ?? NaN) / (first.values[wanted] ?? NaN) - 1;
  });
  return {
    model: given.name,
    name: parameter.name,
    unit: parameter.unit,
    held: given.parameters.filter((each) => !free.includes(each)).map(({ name }) => name),
    runs: new Map(fits.map(({ run, measured }) => [run.run, measured])),
    calibrationShare: Math.hypot(...(shares ?? []).filter(Number.isFinite)),
    modelShare: given.relativeU ?? 0,
    misses: first !== undefined && (agreementOf(first.problems, first.values).pValue ?? 1) < MISFIT_CHANCE,
  };
}
