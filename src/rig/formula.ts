// A formula is parsed into a tree, and only the operations named here are carried out. It is never run as code.
import jsep from "jsep";
import {
  describeDimension,
  dimensionOf,
  knownDimension,
  product,
  PURE_NUMBER,
  ratioOf,
  type Dimension,
} from "../core/dimensions.ts";
import { RigError } from "../core/rig-error.ts";

export interface Formula {
  /** The names of the channels that it reads. */
  inputs: string[];
  /** The one that was asked for, or else that of an input, if the result is in it. */
  unit?: string;
  /** From one value of each input, in their order. NaN where there is no finite result. */
  valueAt(inputs: Float64Array): number;
}

interface Term {
  at(inputs: Float64Array): number;
  /** Absent for a bare number, or a channel with no unit: in a sum it takes the unit of the rest. */
  dimension?: Dimension;
}

/** These take any number of values, and keep their unit. */
const OF_ONE_UNIT = new Map<string, (...values: number[]) => number>([
  ["min", Math.min],
  ["max", Math.max],
  ["hypot", Math.hypot],
  ["mean", (...values) => values.reduce((sum, value) => sum + value) / values.length],
]);
const OF_A_NUMBER = new Map<string, (value: number) => number>([
  ...(["sin", "cos", "tan", "asin", "acos", "atan", "exp", "log10"] as const).map(
    (name) => [name, (value: number) => Math[name](value)] as const,
  ),
  ["ln", Math.log],
]);
const FUNCTIONS = ["abs", "sqrt", "pow", ...OF_ONE_UNIT.keys(), ...OF_A_NUMBER.keys(), "atan2"];

const POWER_PRECEDENCE = 11;
jsep.addBinaryOp("^", POWER_PRECEDENCE, true);
jsep.addBinaryOp("**", POWER_PRECEDENCE, true);

function refuse(fault: string): never {
  throw new RigError("bad-formula", fault);
}

function inUnit(term: Term, wanted: Dimension | undefined, fault: (found: string) => string): Term {
  if (!term.dimension || !wanted) return term;
  const ratio = ratioOf(term.dimension, wanted) ?? refuse(fault(describeDimension(term.dimension)));
  return { at: (inputs) => ratio * term.at(inputs), dimension: wanted };
}

/** The terms in the unit of the first that has one. */
function alike(terms: Term[]): { terms: Term[]; dimension?: Dimension } {
  const dimension = terms.find((term) => term.dimension)?.dimension;
  const fault = (found: string) =>
    `adds or compares ${describeDimension(dimension ?? PURE_NUMBER)} and ${found}. Check the channels' units`;
  return { terms: terms.map((term) => inUnit(term, dimension, fault)), dimension };
}

function raised(base: Term, exponent: Term): Term {
  const power = inUnit(exponent, PURE_NUMBER, (found) => `has ${found} for an exponent`);
  // With no inputs to read, only a constant has a value.
  const constant = power.at(new Float64Array(0));
  const isConstant = Number.isFinite(constant);
  const term = isConstant ? base : inUnit(base, PURE_NUMBER, (found) => `raises ${found} to a varying power`);
  return {
    at: (inputs) => term.at(inputs) ** power.at(inputs),
    dimension: term.dimension && product(PURE_NUMBER, term.dimension, isConstant ? constant : 1),
  };
}

function operation(operator: string, left: Term, right: Term): Term {
  if (operator === "^" || operator === "**") return raised(left, right);
  if (operator === "+" || operator === "-") {
    const { terms, dimension } = alike([left, right]);
    const sign = operator === "+" ? 1 : -1;
    return { at: (inputs) => terms[0].at(inputs) + sign * terms[1].at(inputs), dimension };
  }
  if (operator !== "*" && operator !== "/") refuse(`has "${operator}", but may only use + - * / and ^`);
  const dimension =
    (left.dimension ?? right.dimension) &&
    product(left.dimension ?? PURE_NUMBER, right.dimension ?? PURE_NUMBER, operator === "*" ? 1 : -1);
  return operator === "*"
    ? { at: (inputs) => left.at(inputs) * right.at(inputs), dimension }
    : { at: (inputs) => left.at(inputs) / right.at(inputs), dimension };
}

function call(name: string, given: Term[]): Term {
  if (!FUNCTIONS.includes(name)) refuse(`calls "${name}", which is none of ${FUNCTIONS.join(", ")}`);
  const ofOneUnit = OF_ONE_UNIT.get(name);
  const count = name === "pow" || name === "atan2" ? 2 : 1;
  if (ofOneUnit ? given.length === 0 : given.length !== count)
    refuse(`must give ${name} ${ofOneUnit ? "some values" : count === 1 ? "one value" : "two values"}`);
  if (name === "pow") return raised(given[0], given[1]);
  if (name === "sqrt") return raised(given[0], { at: () => 0.5 });
  const ofNumber = OF_A_NUMBER.get(name);
  if (ofNumber) {
    const term = inUnit(given[0], PURE_NUMBER, (found) => `gives ${name} ${found}; it takes a pure number`);
    const isAngle = name.startsWith("a");
    return { at: (inputs) => ofNumber(term.at(inputs)), dimension: isAngle ? PURE_NUMBER : undefined };
  }
  const { terms, dimension } = alike(given);
  const apply: (...values: number[]) => number = ofOneUnit ?? (name === "abs" ? Math.abs : Math.atan2);
  return {
    at: (inputs) => apply(...terms.map((term) => term.at(inputs))),
    dimension: name === "atan2" ? PURE_NUMBER : dimension,
  };
}

/** `named` gives the term that a name stands for. */
function termOf(expression: jsep.Expression, named: (name: string) => Term): Term {
  const node = expression as jsep.CoreExpression;
  const inner = (part: jsep.Expression) => termOf(part, named);
  if (node.type === "Identifier") return named(node.name);
  if (node.type === "Literal") {
    const { value } = node;
    return typeof value === "number" ? { at: () => value } : named(String(value));
  }
  if (node.type === "UnaryExpression" && (node.operator === "-" || node.operator === "+"))
    return operation(node.operator, { at: () => 0 }, inner(node.argument));
  if (node.type === "BinaryExpression") {
    // The parser reads -a^2 as (-a)^2, and keeps no brackets by which to tell the two apart.
    if (["^", "**"].includes(node.operator) && node.left.type === "UnaryExpression")
      refuse("has a sign before a power. Write -(a^2), or leave the sign out");
    return operation(node.operator, inner(node.left), inner(node.right));
  }
  if (node.type === "CallExpression" && typeof node.callee.name === "string")
    return call(node.callee.name, node.arguments.map(inner));
  return refuse(
    node.type === "Compound" || node.type === "SequenceExpression"
      ? "lacks an operator between two of its parts. Write decimals with a point, and a name with spaces between quotes"
      : "may only hold channels, numbers, units, + - * / ^ and functions",
  );
}

/** A number with its unit, as in "120 mm", or else a name between quotes, which is left alone. */
const AMOUNT = /(["']).*?\1|(?<![\p{L}\d_.])(\d+\.?\d*(?:e[+-]?\d+)?) +(\p{L}+(?:\^\d)?)(?![\p{L}\d_(])/gu;

function parsed(text: string): jsep.Expression {
  const plain = text.replace(AMOUNT, (all, quote?: string, number?: string, unit?: string) =>
    quote ? all : `(${number} * ${unit})`,
  );
  try {
    return jsep(plain.replaceAll("−", "-"));
  } catch (error) {
    const cause = (error as Error).message.replace(/ at character \d+$/, "");
    return refuse(`cannot be read: ${cause.charAt(0).toLowerCase()}${cause.slice(1)}`);
  }
}

/**
 * `unitOf` gives the unit of each of the `names`, and is asked only about those that the formula reads.
 * Throws a RigError whose message goes on from "The formula".
 */
export function compileFormula(
  { formula, unit: wanted }: { formula: string; unit?: string },
  names: string[],
  unitOf: (name: string) => string | undefined,
): Formula {
  const inputs: string[] = [];
  const found = termOf(parsed(formula), (name) => {
    if (names.includes(name)) {
      if (!inputs.includes(name)) inputs.push(name);
      const [place, unit] = [inputs.indexOf(name), unitOf(name)];
      return { at: (values) => values[place], dimension: unit === undefined ? unit : dimensionOf(unit) };
    }
    if (name === "pi") return { at: () => Math.PI };
    const unknown = `names "${name}", which is no channel. There are: ${names.join(", ")}`;
    return { at: () => 1, dimension: knownDimension(name) ?? refuse(unknown) };
  });
  if (inputs.length === 0) refuse(`reads no channel. There are: ${names.join(", ")}`);

  const { dimension } = found;
  const fits = (unit?: string) => unit && dimension && ratioOf(dimension, dimensionOf(unit));
  const unit = wanted ?? inputs.map(unitOf).find((own) => fits(own) === 1);
  const fault = (gives: string) => `gives ${gives}, which cannot be in ${unit ?? ""}. Check it, and the unit`;
  const result = inUnit(found, unit ? dimensionOf(unit) : fits("1") ? PURE_NUMBER : undefined, fault);
  return {
    inputs,
    unit,
    valueAt(values) {
      const value = result.at(values);
      return Number.isFinite(value) ? value : NaN;
    },
  };
}
