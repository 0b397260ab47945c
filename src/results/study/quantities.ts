/** What a study can be of. */
import { groupedBy } from "../../analysis/study/observations.ts";
import { phrase, setting } from "../../core/phrase.ts";
import { RigError } from "../../core/rig-error.ts";
import { quantitiesOf } from "../../runs/figures.ts";
import { kindOf, type ResultSet } from "../../runs/kinds.ts";
import { declaredReadings, idOf, plain } from "./declared-readings.ts";
import { fittedReadings } from "./fitted-readings.ts";
import type { QuantityOptions, Readings, StudiedSet } from "./readings.ts";

const parametersOf = ({ specimen }: ResultSet) => kindOf(specimen).theory?.parameters ?? [];

/** What a study of these sets can be of: the fitted quantities, and then those that their runs have. */
export function quantityChoices(sets: ResultSet[]): { id: string; label: string }[] {
  const declared = sets.flatMap(({ results }) =>
    results.flatMap((result) =>
      quantitiesOf(result).filter((quantity) => quantity.shown !== "stored" && quantity.of(result)),
    ),
  );
  const words = (id: string) =>
    id.replace(/MPa$/, "").replace(/[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`);
  const all = [
    ...sets.flatMap(parametersOf).map((id) => ({ id, label: `${words(id)} (fitted)` })),
    ...declared.map((quantity) => ({ id: idOf(quantity), label: quantity.label })),
  ];
  return groupedBy(all, ({ id }) => id).map(([first]) => first);
}

export function readingsOf(sets: StudiedSet[], options: QuantityOptions): Readings {
  const declared = declaredReadings(sets, options);
  if (declared) return declared;
  const own = options.ownModels?.flatMap(({ parameters = {} }) => Object.keys(parameters)) ?? [];
  const asked = plain(options.quantity);
  // "modulus" and "film modulus" are modulusMPa, and "joint friction" is friction.
  const parameter = [...own, ...sets.flatMap(parametersOf)].find(
    (id) => asked === plain(id) || asked.endsWith(plain(id.replace(/MPa$/, ""))),
  );
  if (parameter !== undefined) return fittedReadings(sets, parameter, options);
  const known = quantityChoices(sets).map(({ id }) => id);
  const ifFitted = sets.some(({ specimen }) => specimen)
    ? ""
    : phrase` A fitted one needs ${setting("rig")}.`;
  throw new RigError(
    "unknown-quantity",
    phrase`These runs have no "${options.quantity}". Choose one of: ${known.join(", ")}.${ifFitted}`,
  );
}
