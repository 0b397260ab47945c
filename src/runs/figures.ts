/** A run's figures and warnings, whatever its kind. */
import { withUnit } from "../core/label-text.ts";
import type { Measured } from "../core/measured.ts";
import { phrase, setting } from "../core/phrase.ts";
import { RigError } from "../core/rig-error.ts";
import { distinctWarnings, type Warning } from "../core/warning.ts";
import { PROMINENCE, unitOfQuantity, type Prominence, type Quantity } from "../kinds/quantity.ts";
import { counts, type Finding, type Units } from "../kinds/run.ts";
import type { SpecimenVerdict } from "../kinds/specimen-kind.ts";
import type { Outputs } from "../kinds/test-kind.ts";
import { kindOf, ownerOf, SPECIMENS, testOf, TESTS, type RunResult, type Specimen } from "./kinds.ts";

export interface Figure {
  label: string;
  measured: Measured;
  unit?: string;
}

export const headingOf = ({ label, unit }: Pick<Figure, "label" | "unit">) => withUnit(label, unit);

/** Every kind's, for columns that several kinds share. */
export const ALL_OUTPUTS: Partial<Outputs<Finding>>[] = [...TESTS, ...SPECIMENS];

/** The quantities that a run may have, in the order in which they are shown. The force comes first. */
export function quantitiesOf(result: RunResult): Quantity<Finding>[] {
  const all = [...testOf(result).quantities, ...(ownerOf(result)?.quantities ?? [])];
  return [...all.filter(({ isForce }) => isForce), ...all.filter(({ isForce }) => !isForce)];
}

/** Those that a run has, down to a prominence. */
export function figuresOf(result: RunResult, units: Units, downTo: Prominence = "readout"): Figure[] {
  return quantitiesOf(result).flatMap((quantity) => {
    const shown = typeof quantity.shown === "function" ? quantity.shown(result) : quantity.shown;
    const isShown = PROMINENCE.indexOf(shown) <= PROMINENCE.indexOf(downTo);
    const measured = isShown && quantity.of(result);
    return measured
      ? {
          label: quantity.labelIn?.(result) ?? quantity.label,
          measured,
          unit: unitOfQuantity(quantity, units),
        }
      : [];
  });
}

export function traitsOf(result: RunResult) {
  return [...(testOf(result).traits ?? []), ...(ownerOf(result)?.traits ?? [])].flatMap((trait) => {
    const said = trait.of(result);
    return said ? { ...trait, ...said } : [];
  });
}

export const hasFigures = (result: RunResult) => testOf(result).figures(result) !== undefined;

/** When the run itself began and ended, without the rest that is shown around it. */
export function stretchOf(result: RunResult): { startS: number; endS: number } {
  const { startS = result.startS, endS = result.endS } = testOf(result).figures(result) ?? {};
  return { startS, endS };
}

/** Of the capture, and then of the figures. */
export function warningsOf(result: RunResult): Warning[] {
  return distinctWarnings([...result.warnings, ...(testOf(result).figures(result)?.warnings ?? [])]);
}

/** The static tension of a pluck or the greatest load of a cycle; failing that, the force that was set. */
export function forceOf(result: RunResult): number | undefined {
  const force = quantitiesOf(result).find(({ isForce }) => isForce);
  return force?.of(result)?.value ?? result.setPointN;
}

/** What that force is called, and its unit. */
export function forceLabel(results: RunResult[], units: Units): Pick<Figure, "label" | "unit"> {
  const owner = results.map(ownerOf).find(Boolean);
  const force = results.flatMap(quantitiesOf).find(({ isForce }) => isForce);
  return { label: owner?.words.force ?? "load", unit: force ? unitOfQuantity(force, units) : "N" };
}

export function standingOfRun({ excludedBecause, repeatBecause }: RunResult): "good" | "repeat" | "excluded" {
  if (excludedBecause) return "excluded";
  return repeatBecause ? "repeat" : "good";
}

/** The run to show in full: the one asked for, or else the longest that counts. Of a test with overall figures, the one that they are of. */
export function featuredRun(results: RunResult[], wanted?: number): RunResult {
  const usable = results.filter(hasFigures);
  if (wanted === undefined) {
    const lengthS = (result: RunResult) =>
      testOf(result).overall ? 0 : stretchOf(result).endS - stretchOf(result).startS;
    const candidates = usable.some(counts) ? usable.filter(counts) : usable;
    const longest = candidates.reduce((best, other) => (lengthS(other) > lengthS(best) ? other : best));
    const alike = candidates.filter(({ test }) => test === longest.test);
    return alike[testOf(longest).indexOfFeatured?.(alike) ?? alike.indexOf(longest)];
  }
  const found = usable.find(({ run }) => run === wanted);
  if (found) return found;
  throw new RigError(
    "no-such-run",
    phrase`Run ${wanted} has no result. Give ${setting("run")} a number up to ${usable.at(-1)?.run ?? 0}.`,
  );
}

/** How a run that counts stands to its specimen's own limit, where there is one. */
export function verdictOn(result: RunResult, specimen: Specimen | undefined): SpecimenVerdict | undefined {
  return specimen && counts(result) ? kindOf(specimen).verdict?.of(result, specimen) : undefined;
}
