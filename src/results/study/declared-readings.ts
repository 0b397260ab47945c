/** A quantity that a kind of test or specimen declares. */
import { groupByForce } from "../../analysis/repeats.ts";
import { groupedBy } from "../../analysis/study/observations.ts";
import { scaled } from "../../core/measured.ts";
import { counted, formatNumber } from "../../core/number-text.ts";
import { RigError } from "../../core/rig-error.ts";
import { unitRatio } from "../../core/units.ts";
import { unitOfQuantity, type Quantity } from "../../kinds/quantity.ts";
import type { Finding } from "../../kinds/run.ts";
import { quantitiesOf } from "../../runs/figures.ts";
import { ownerOf, testOf, type RunResult } from "../../runs/kinds.ts";
import {
  sharingCalibrations,
  warningsAmong,
  type QuantityOptions,
  type Readings,
  type StudiedSet,
} from "./readings.ts";

/** Without case, spaces or a unit in brackets. */
export const plain = (name = "") => name.toLowerCase().replace(/\(.*\)|[^\p{L}\p{N}]/gu, "");
const withoutSymbol = (label: string) => label.replace(/ \p{Script=Greek}$/u, "");
export const idOf = ({ names, label }: Quantity<Finding>) => names.plan ?? names.csv ?? label;

function isCalled({ names, label, symbol, averagedAs }: Quantity<Finding>, name: string): boolean {
  return [...Object.values(names), label, withoutSymbol(label), symbol, averagedAs].some(
    (known) => known !== undefined && plain(known) === plain(name),
  );
}

/** One that depends on the amplitude is taken at the one asked for, or else at one that every run passes. */
function atOneAmplitude(quantity: Quantity<Finding>, results: RunResult[], at?: number) {
  const owner = ownerOf(results[0]);
  const atAmplitude = owner?.atAmplitude;
  if (!atAmplitude || atAmplitude.plan !== quantity.names.plan) return undefined;
  if (at !== undefined) {
    const label = `${quantity.label} at ${atAmplitude.symbol} = ${formatNumber(at)}`;
    return { ...quantity, label, of: (result: Finding) => atAmplitude.of(result, at) };
  }
  const usual = owner?.averaged?.(results).find(({ names }) => names.plan === atAmplitude.plan);
  if (usual && usual.of !== quantity.of) return { ...usual, label: usual.averagedAs ?? usual.label };
  throw new RigError(
    "no-common-amplitude",
    `The ${quantity.label} depends on the amplitude, and no round one is in every run. State the amplitude to take it at.`,
  );
}

/** From one unit to another, where they may be a force over a length or times one. */
function compoundRatio(from = "", to = ""): number | undefined {
  if (from === to) return 1;
  const [[force, sign, length], [toForce, , toLength]] = [from, to].map((unit) => unit.split(/([/·])/));
  const ratio =
    (unitRatio(force, toForce) ?? NaN) * (unitRatio(length, toLength) ?? NaN) ** (sign === "/" ? -1 : 1);
  return ratio || undefined;
}

export function declaredReadings(
  sets: StudiedSet[],
  { quantity: name, referenceAmplitude: at }: QuantityOptions,
): Readings | undefined {
  const all = sets.flatMap((set) =>
    set.results.flatMap((result) => {
      const quantity = quantitiesOf(result).find((each) => isCalled(each, name) && each.of(result));
      return quantity ? { set, result, quantity } : [];
    }),
  );
  if (all.length === 0) return undefined;
  // A pluck's ψ and a load cycle's share a name, and nothing else.
  const [runs] = groupedBy(all, ({ result }) => `${result.test} ${ownerOf(result)?.atAmplitude?.plan}`).sort(
    (a, b) => b.length - a.length,
  );
  const results = runs.map(({ result }) => result);
  const restated = atOneAmplitude(runs[0].quantity, results, at);
  const quantity = restated ?? runs[0].quantity;
  const labels = new Set(results.map((result) => quantity.labelIn?.(result) ?? quantity.label));
  const unit = unitOfQuantity(quantity, runs[0].set.units);
  const measured = runs.flatMap(({ set, result }) => {
    const [figure, own] = [quantity.of(result), unitOfQuantity(quantity, set.units)];
    const ratio = compoundRatio(own, unit);
    if (ratio !== undefined) return figure ? { set, result, ...scaled(figure, ratio) } : [];
    const [one, other] = [unit, own].map((text = "unknown units") => text);
    throw new RigError(
      "mixed-units",
      `The ${quantity.label} is in ${one} in ${runs[0].set.label}, and in ${other} in ${set.label}. Give the units of both.`,
    );
  });
  // A run's u does not say how much of it is calibration, so all of it may be.
  const readings = sharingCalibrations(measured, ({ value, u }) => Math.abs(u / value) || 0);
  const parting = quantitiesOf(results[0]).find(({ partsRepeats }) => partsRepeats);
  const isParted = parting && groupByForce(results, (result) => parting.of(result)?.value).length > 1;
  const warnings = warningsAmong({
    "other-test":
      runs.length < all.length &&
      `Only the ${testOf(results[0]).words.run}s are studied, and not ${counted(all.length - runs.length, "run")} of another kind.`,
    "option-unused":
      at !== undefined &&
      !restated &&
      !quantity.labelIn &&
      `The ${quantity.label} is not stated at an amplitude here.`,
    unlike: labels.size > 1 && `The runs give unlike figures: ${[...labels].join("; ")}.`,
    "other-setting": isParted && `The runs differ in ${parting.label}, which is not allowed for.`,
  });
  const [own] = labels;
  const inFull = restated
    ? undefined
    : quantity.averagedAs?.replace(/^\p{Lu}/u, (first) => first.toLowerCase());
  const label = labels.size === 1 && own !== quantity.label ? own : (inFull ?? quantity.label);
  return { quantity: { id: idOf(quantity), label, unit }, readings, warnings };
}
