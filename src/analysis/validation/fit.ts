import type { Measured } from "../../core/measured.ts";
import { studentQuantile } from "../numerics/distributions.ts";
import { predictBand, type Band } from "./bands.ts";
import type { Estimate } from "./comparison.ts";
import type { Parameter, Values } from "./model.ts";
import { bandCount, regress, type Problem } from "./regress.ts";

const MAX_STEPS = 40;
const MAX_HALVINGS = 12;
/** The fit has settled when a step would gain less χ² than this. */
const SETTLED = 0.001;
/** A step of a parameter's typical size costs this much χ², which stops the fit from straying where the data say nothing. */
const DAMPING = 1;
const DIFFERENCE_STEP = 1e-5;
/** A parameter this many times less certain than its typical size is not determined at all. */
const UNDETERMINED = 30;

export interface Fit {
  values: Values;
  estimates: Estimate[];
}

/** How a band's prediction changes when the parameter grows by its typical size. */
function slopeColumn<Conditions>({ model }: Problem<Conditions>, values: Values, { id, typical }: Parameter) {
  const moved = { ...values, [id]: (values[id] ?? 0) + DIFFERENCE_STEP * typical };
  return (band: Band<Conditions>) =>
    (predictBand(model, band, moved) - predictBand(model, band, values)) / DIFFERENCE_STEP || 0;
}

function predictsAll<Conditions>({ model, runs }: Problem<Conditions>, values: Values): boolean {
  return runs.every(({ bands }) => bands.every((band) => predictBand(model, band, values) > 0));
}

/** One damped Gauss–Newton step, or none once the fit has settled. A parameter at zero that would go below it stays out. */
function stepFrom<Conditions>(
  problem: Problem<Conditions>,
  values: Values,
  free: Parameter[],
): Values | undefined {
  const slopes = free.map((parameter) => slopeColumn(problem, values, parameter));
  const { coefficients, chiSquare } = regress(problem, values, slopes, DAMPING);
  const movable = free.filter(
    ({ id, notNegative }, index) => !(notNegative && values[id] === 0 && coefficients[index].value < 0),
  );
  if (movable.length < free.length) return stepFrom(problem, values, movable);
  if (!(regress(problem, values).chiSquare - chiSquare > SETTLED)) return undefined;

  for (let halvings = 0; halvings < MAX_HALVINGS; halvings++) {
    const next = { ...values };
    free.forEach(({ id, typical, notNegative }, index) => {
      const value = (values[id] ?? 0) + (coefficients[index].value * typical) / 2 ** halvings;
      next[id] = notNegative ? Math.max(0, value) : value;
    });
    if (predictsAll(problem, next)) return next;
  }
  return undefined;
}

function estimateOf(parameter: Parameter, fitted: Measured, coverage: number): Estimate {
  const { id, name, unit, given, typical, notNegative, reciprocal } = parameter;
  const described = { id, name, unit, given: reciprocal ? 1 / given : given };
  if (!(fitted.u < UNDETERMINED * typical)) return described;
  const low = Math.max(notNegative ? 0 : -Infinity, fitted.value - coverage * fitted.u);
  const high = fitted.value + coverage * fitted.u;
  if (!reciprocal) return { ...described, fitted, low, high };
  if (low <= 0) return { ...described, low: 1 / high };
  const inverted = { value: 1 / fitted.value, u: fitted.u / fitted.value ** 2 };
  return { ...described, fitted: inverted, low: 1 / high, high: 1 / low };
}

/** Fits the parameters. Where the residuals are larger than their uncertainty explains, the intervals widen to match. */
export function fitParameters<Conditions>(problem: Problem<Conditions>, parameters: Parameter[]): Fit {
  let values: Values = Object.fromEntries(parameters.map(({ id, given }) => [id, given]));
  for (let count = 0; count < MAX_STEPS; count++) {
    const next = stepFrom(problem, values, parameters);
    if (!next) break;
    values = next;
  }

  const degreesOfFreedom = Math.max(1, bandCount(problem) - parameters.length);
  const widening = Math.sqrt(Math.max(1, regress(problem, values).chiSquare / degreesOfFreedom));
  const coverage = studentQuantile(0.975, degreesOfFreedom);
  const slopes = parameters.map((parameter) => slopeColumn(problem, values, parameter));
  const { coefficients } = regress(problem, values, slopes);
  return {
    values,
    estimates: parameters.map((parameter, index) => {
      const u = coefficients[index].u * parameter.typical * widening;
      return estimateOf(parameter, { value: values[parameter.id] ?? parameter.given, u }, coverage);
    }),
  };
}
