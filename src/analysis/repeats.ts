import { widened, type Measured } from "../core/measured.ts";
import { formatNumber } from "../core/number-text.ts";
import { mean, standardDeviation } from "./numerics/statistics.ts";
import type { ChainPoint, RunResult } from "./run-result.ts";

/** One quantity over runs that repeat each other. */
export interface Repeated {
  /** Its u is the scatter over √n, but never less than the best run's own: repeats share their calibration. */
  mean: Measured;
  /** The sample standard deviation; absent for a single run. */
  scatter?: number;
  count: number;
}

export interface RepeatGroup {
  /** The tension or greatest load that the runs share, where it is known. */
  forceN?: number;
  test: RunResult["test"];
  runs: number[];
  quantities: ({ name: string; unit?: string } & Repeated)[];
}

/** Forces within this share of each other count as one setting. */
const SAME_FORCE = 0.03;

export function meanOverRepeats(values: Measured[]): Repeated {
  const numbers = values.map(({ value }) => value);
  const leastU = Math.min(...values.map(({ u }) => u));
  if (values.length === 1) return { mean: values[0], count: 1 };
  const scatter = standardDeviation(numbers);
  const u = Math.max(scatter / Math.sqrt(values.length), leastU);
  return { mean: { value: mean(numbers), u }, scatter, count: values.length };
}

/** Items of like force together, in rising order, and then those whose force is unknown. */
export function groupByForce<Item>(
  items: Item[],
  forceOf: (item: Item) => number | undefined,
): { forceN?: number; items: Item[] }[] {
  const known = items
    .flatMap((item) => {
      const forceN = forceOf(item);
      return forceN === undefined ? [] : { item, forceN };
    })
    .sort((first, second) => first.forceN - second.forceN);
  const groups: (typeof known)[] = [];
  for (const entry of known) {
    const last = groups.at(-1);
    if (last && entry.forceN - last[0].forceN <= SAME_FORCE * Math.abs(entry.forceN)) last.push(entry);
    else groups.push([entry]);
  }
  const unknown = items.filter((item) => forceOf(item) === undefined);
  return [
    ...groups.map((group) => {
      const members = new Set(group.map(({ item }) => item));
      return {
        forceN: mean(group.map(({ forceN }) => forceN)),
        items: items.filter((item) => members.has(item)),
      };
    }),
    ...(unknown.length > 0 ? [{ items: unknown }] : []),
  ];
}

/** The static tension of a pluck, or the greatest load of a cycle. */
export function forceOf({ chain, stiffness, setPointN }: RunResult): number | undefined {
  return chain?.staticTensionN?.value ?? stiffness?.greatestLoad.value ?? setPointN;
}

/**
 * ψ on a run's pooled curve, interpolated on logarithmic axes; absent beyond its ends. Where the curve slopes,
 * an error in the scale of ȳ is one in ψ, so the run's `amplitudeRelativeU` adds to the uncertainty.
 */
export function absorptionAt(
  curve: ChainPoint[],
  relativeAmplitude: number,
  amplitudeRelativeU = 0,
): Measured | undefined {
  const index = curve.findIndex((point, place) => place > 0 && point.relativeAmplitude <= relativeAmplitude);
  if (index < 0 || relativeAmplitude > curve[0].relativeAmplitude) return undefined;
  const [above, below] = [curve[index - 1], curve[index]];
  const logWidth = Math.log(above.relativeAmplitude / below.relativeAmplitude);
  const logRise = Math.log(above.absorption.value / below.absorption.value);
  const share = Math.log(relativeAmplitude / below.relativeAmplitude) / logWidth;
  const value = below.absorption.value * Math.exp(share * logRise);
  const u = below.absorption.u + share * (above.absorption.u - below.absorption.u);
  return Number.isFinite(value)
    ? widened({ value, u }, (amplitudeRelativeU * logRise) / logWidth)
    : undefined;
}

/** The largest round ȳ that every run's curve covers. A chain's ψ can only be compared at one amplitude. */
function commonAmplitude(results: RunResult[]): number | undefined {
  const round = [0.02, 0.015, 0.01, 0.0075, 0.005, 0.0025, 0.001];
  return round.find((at) => results.every(({ chain }) => chain && absorptionAt(chain.curve, at)));
}

interface Quantity {
  name: string;
  unit?: string;
  of: (result: RunResult) => Measured | undefined;
}

interface LoadUnits {
  force?: string;
  displacement?: string;
}

function repeatedQuantities(results: RunResult[], { force, displacement }: LoadUnits): Quantity[] {
  const unit = force && displacement && `${force}/${displacement}`;
  const at = commonAmplitude(results);
  const absorption: Quantity =
    at === undefined
      ? { name: "Absorption ψ", of: ({ decay, stiffness }) => decay?.absorption ?? stiffness?.absorption }
      : {
          name: `ψ at ȳ = ${formatNumber(at)}`,
          of: ({ chain }) => chain && absorptionAt(chain.curve, at, chain.amplitudeRelativeU),
        };
  return [
    { name: "Secant stiffness", unit, of: ({ stiffness }) => stiffness?.secant },
    { name: "Tangent stiffness", unit, of: ({ stiffness }) => stiffness?.tangent },
    { name: "Dynamic stiffness", unit: "N/µm", of: (result) => result.dynamicStiffnessNPerUm },
    absorption,
    { name: "Frequency", unit: "Hz", of: ({ decay }) => decay?.frequencyHz },
    { name: "Damping ratio ζ", of: ({ decay, chain }) => (chain ? undefined : decay?.dampingRatio) },
  ];
}

/** Mean and scatter of the good runs of a rig, for each kind of test at each force. */
export function summariseRepeats(
  results: RunResult[],
  units: LoadUnits = { force: "N", displacement: "µm" },
): RepeatGroup[] {
  const good = results.filter(({ repeatBecause }) => !repeatBecause);
  return [...new Set(good.map(({ test }) => test))].flatMap((test) => {
    const ofTest = good.filter((result) => result.test === test);
    return groupByForce(ofTest, forceOf).map(({ forceN, items }) => ({
      forceN,
      test,
      runs: items.map(({ run }) => run),
      quantities: repeatedQuantities(items, units).flatMap(({ of, ...named }) => {
        const values = items.flatMap((result) => of(result) ?? []);
        return values.length === 0 ? [] : { ...named, ...meanOverRepeats(values) };
      }),
    }));
  });
}
