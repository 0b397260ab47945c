import type { Measured } from "../core/measured.ts";
import { RigError } from "../core/rig-error.ts";
import type { DampingLaw, Decay } from "./decay/types.ts";
import type { RunResult, Stiffness } from "./run-result.ts";

export interface Quantity {
  name: string;
  measured: Measured;
  unit?: string;
}

type Units = { force?: string; displacement?: string } | undefined;

export const LAW_NAMES: Record<DampingLaw, string> = {
  viscous: "viscous",
  coulomb: "dry friction",
  quadratic: "quadratic",
  mixed: "mixed",
  undetermined: "undetermined",
};

const present = (list: [name: string, measured: Measured | undefined, unit?: string][]): Quantity[] =>
  list.flatMap(([name, measured, unit]) => (measured ? [{ name, measured, unit }] : []));

export function stiffnessQuantities(stiffness: Stiffness, units: Units): Quantity[] {
  const { force, displacement } = units ?? {};
  const joined = (sign: string) => (force && displacement ? `${force}${sign}${displacement}` : undefined);
  return present([
    ["greatest load", stiffness.greatestLoad, force],
    ["slope", stiffness.slope, joined("/")],
    ["secant", stiffness.secant, joined("/")],
    ["tangent", stiffness.tangent, joined("/")],
    ["energy lost", stiffness.energyLost, joined("·")],
    ["absorption ψ", stiffness.absorption],
    ["exponent", stiffness.exponent],
    ["clearance", stiffness.clearance, displacement],
  ]);
}

/** A run's figures in the order in which they are shown, the chief ones first. */
export function quantitiesOf(
  { decay, chain, stiffness, dynamicStiffnessNPerUm }: RunResult,
  units: Units,
): Quantity[] {
  if (stiffness) return stiffnessQuantities(stiffness, units);
  return present([
    ["static tension", chain?.staticTensionN, "N"],
    ["dynamic stiffness", dynamicStiffnessNPerUm, "N/µm"],
    ["frequency", decay?.frequencyHz, "Hz"],
    ["damping ratio ζ", decay?.dampingRatio],
    ["log decrement δ", decay?.logDecrement],
    ["absorption ψ", decay?.absorption],
    ["peak tension", chain?.peakTensionN, "N"],
    ["modal stiffness", chain?.modalStiffnessNPerM, "N/m"],
  ]);
}

/** "mixed (dry friction 70 %, viscous 30 %)". */
export function describeLaw({ law, lawParts }: Decay): string {
  const shares = lawParts
    .toSorted((a, b) => b.share - a.share)
    .filter(({ share }) => share >= 0.005)
    .map(({ kind, share }) => `${LAW_NAMES[kind]} ${Math.round(100 * share)} %`);
  return law === "mixed" && shares.length > 0 ? `mixed (${shares.join(", ")})` : LAW_NAMES[law];
}

/** The run to show in full: the one asked for, or else the longest decay, or else the first load cycle. */
export function featuredRun(
  results: (RunResult & { excludedBecause?: string })[],
  wanted?: number,
): RunResult {
  const usable = results.filter(({ decay, stiffness }) => decay ?? stiffness);
  const lengthS = ({ decay, excludedBecause }: (typeof usable)[number]) =>
    decay && !excludedBecause ? decay.endS - decay.startS : 0;
  if (wanted === undefined)
    return usable.reduce((best, other) => (lengthS(other) > lengthS(best) ? other : best));
  const found = usable.find(({ run }) => run === wanted);
  if (found) return found;
  throw new RigError(
    "no-such-run",
    `Run ${wanted} has no result. Give --run a number up to ${usable.at(-1)?.run}.`,
  );
}
