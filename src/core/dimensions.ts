import { metresPer, newtonsPer } from "./units.ts";

/** A unit as a multiple of a product of base units. One that is not known, such as °C, is a base unit of its own. */
export interface Dimension {
  size: number;
  powers: Record<string, number>;
}

export const PURE_NUMBER: Dimension = { size: 1, powers: {} };

const PREFIXES = new Map(
  Object.entries({ "": 1, G: 1e9, M: 1e6, k: 1e3, m: 1e-3, µ: 1e-6, μ: 1e-6, u: 1e-6, n: 1e-9 }),
);
const WITH_PREFIX = new Map<string, Dimension["powers"]>([
  ["m", { m: 1 }],
  ["s", { s: 1 }],
  ["Hz", { s: -1 }],
  ["Pa", { N: 1, m: -2 }],
  ["J", { N: 1, m: 1 }],
  ["W", { N: 1, m: 1, s: -1 }],
  ["Nm", { N: 1, m: 1 }],
  ["V", { V: 1 }],
  ["A", { A: 1 }],
  ["rad", {}],
  ["ε", {}],
]);
const OTHERS = new Map<string, Dimension>([
  // As in `rateOfMotion`, g is gravity's acceleration.
  ["g", { size: 9.80665, powers: { m: 1, s: -2 } }],
  ["kg", { size: 1, powers: { N: 1, s: 2, m: -1 } }],
  ["bar", { size: 1e5, powers: { N: 1, m: -2 } }],
  ["deg", { size: Math.PI / 180, powers: {} }],
  ["°", { size: Math.PI / 180, powers: {} }],
  ["%", { size: 0.01, powers: {} }],
  ["microstrain", { size: 1e-6, powers: {} }],
  ["1", PURE_NUMBER],
]);

/** Undefined for a symbol that is no known unit. */
export function knownDimension(symbol: string): Dimension | undefined {
  const [metres, newtons] = [metresPer(symbol), newtonsPer(symbol)];
  if (metres) return { size: metres, powers: { m: 1 } };
  if (newtons) return { size: newtons, powers: { N: 1 } };
  for (const [prefix, size] of PREFIXES) {
    const powers = symbol.startsWith(prefix) && WITH_PREFIX.get(symbol.slice(prefix.length));
    if (powers) return { size, powers };
  }
  return OTHERS.get(symbol);
}

/** `one` times `other` to a power. */
export function product(one: Dimension, other: Dimension, exponent = 1): Dimension {
  const powers = new Map(Object.entries(one.powers));
  for (const [base, power] of Object.entries(other.powers))
    powers.set(base, (powers.get(base) ?? 0) + exponent * power);
  return {
    size: one.size * other.size ** exponent,
    powers: Object.fromEntries([...powers].filter(([, power]) => Math.abs(power) > 1e-9)),
  };
}

/** Reads "N/µm", "m/s2", "N·m" and the like. */
export function dimensionOf(unit: string): Dimension {
  const factors = unit
    .replaceAll("²", "2")
    .replaceAll("³", "3")
    .matchAll(/(\/?)\s*([^\s/·*]+)/g);
  return [...factors].reduce((whole, [, slash, factor]) => {
    const [, symbol = factor, power = "1"] = /^(\D+?)\^?(-?\d)$/.exec(factor) ?? [];
    const dimension = knownDimension(symbol) ?? { size: 1, powers: { [symbol]: 1 } };
    return product(whole, dimension, (slash ? -1 : 1) * Number(power));
  }, PURE_NUMBER);
}

/** How many of `to` make one `from`. Undefined if they measure different things. */
export function ratioOf(from: Dimension, to: Dimension): number | undefined {
  const { size, powers } = product(from, to, -1);
  // Rounding leaves 1000 µm in a mm, where the division gives 1000.0000000000001.
  return Object.keys(powers).length === 0 ? Number(size.toPrecision(15)) : undefined;
}

/** "a length", or "N/m" for what has no short name. */
export function describeDimension({ powers }: Dimension): string {
  const side = (sign: number) =>
    Object.entries(powers)
      .filter(([, power]) => sign * power > 0)
      .map(([base, power]) => (sign * power === 1 ? base : `${base}^${sign * power}`));
  const text = [side(1).join("·") || "1", ...side(-1)].join("/");
  const name = { m: "a length", N: "a force", "1": "a pure number" }[text];
  return typeof name === "string" ? name : `a quantity in ${text}`;
}
