/** Which runs one fit may pool. */
import { groupBy } from "../../core/group-by.ts";
import { RigError } from "../../core/rig-error.ts";
import { counts, type Finding } from "../../kinds/run.ts";
import type { AnySpecimen } from "../../kinds/specimen-kind.ts";
import type { SetOf, Theory } from "../../kinds/theory.ts";
import { kindOf, type ResultSet, type RunResult, type Specimen } from "../../runs/kinds.ts";

export type Campaign = (SetOf<Specimen, RunResult> & {
  /** The stated values that part it from other runs on the same specimen. */
  variant?: string;
})[];

export function theoryOf(specimen: Specimen): Theory<AnySpecimen, Finding> {
  const { theory } = kindOf(specimen);
  if (theory) return theory;
  throw new RigError("no-models", `There are no models of a ${specimen.kind}. Leave it out.`);
}

/** A set that states no value, as a bearing with no film, stays with the others for as long as they agree. */
function splitByStated(sets: Campaign): Campaign[] {
  const stated = sets.map(({ specimen }) => theoryOf(specimen).stated(specimen));
  const differing = Object.keys(stated[0]).filter(
    (name) => new Set(stated.flatMap((values) => values[name] ?? [])).size > 1,
  );
  if (differing.length === 0) return [sets];
  const named = sets.map((set, place) => ({
    ...set,
    variant: differing
      .map((name) => (stated[place][name] ? `${name} ${stated[place][name]}` : `no ${name}`))
      .join(", "),
  }));
  return [...groupBy(named, ({ variant }) => variant).values()];
}

/**
 * The good runs that a model can speak of, in one list of sets for each specimen. Simulated runs are apart from real,
 * and so are those that state different values where a fit would put one.
 */
export function campaignsOf(sets: ResultSet[]): Campaign[] {
  const usable = sets.flatMap(({ specimen, ...set }) => {
    const { theory } = kindOf(specimen);
    if (!specimen || !theory) return [];
    const good = set.results.filter((result) => counts(result) && theory.covers(result));
    return [...groupBy(good, ({ simulated }) => simulated).values()].map((results) => ({
      ...set,
      specimen,
      results,
    }));
  });
  const bySpecimen = groupBy(usable, ({ specimen, results }) =>
    JSON.stringify([results[0].simulated, specimen.kind, ...theoryOf(specimen).identity(specimen)]),
  );
  return [...bySpecimen.values()].flatMap(splitByStated);
}
