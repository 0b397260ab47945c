/** What a rig file adds to the columns of another instrument's file. */
import { Deriver } from "../../acquisition/deriver.ts";
import { formatNumber } from "../../core/number-text.ts";
import { RigError } from "../../core/rig-error.ts";
import { listColumns } from "../../formats/table/find-column.ts";
import type { Column, Table } from "../../formats/table/table.ts";
import { ROLES, type Capture } from "../../kinds/capture.ts";
import { formulasOver, named } from "../../pipeline/channels/source.ts";
import { derivedChannels, sensorsOf } from "../../rig/derived-channels.ts";
import type { Rig } from "../../rig/rig-schema.ts";

/** A delay or a filter means nothing where each row counts as a second. */
export const needsTime = (rig?: Rig) =>
  rig?.channels.some(({ delayMs, filters }) => Boolean(delayMs) || Boolean(filters?.length)) ?? false;

/** One probe must not stand in for the mean of two, because the other has another name in the file. */
function refuseMissingSensors(columns: Column[], { channels }: Rig): void {
  const { formulas } = derivedChannels(channels);
  for (const { name, role } of channels) {
    if (role === "other" || !formulas.has(name) || named(columns, name)) continue;
    const missing = sensorsOf(name, formulas).find((sensor) => !named(columns, sensor));
    if (missing === undefined) continue;
    throw new RigError(
      "no-column",
      `The rig's "${name}" is worked out from "${missing}", and no column has either name. Name the channels in the rig file after ${listColumns(columns)}.`,
    );
  }
}

/**
 * Adds a column for each of the rig's formulas, in place of any that has its name, so that it can be chosen like any other.
 * `ofFormulas` are those and the columns that they read.
 */
export function withDerivedColumns(table: Table, rig?: Rig): { table: Table; ofFormulas: Column[] } {
  if (!rig) return { table, ofFormulas: [] };
  refuseMissingSensors(table.columns, rig);
  const columns = [...table.columns];
  const assumptions = [...table.assumptions];
  const ofFormulas: Column[] = [];
  for (const [name, formula] of formulasOver(columns, rig.channels)) {
    const inputs = formula.inputs.flatMap((input) => named(columns, input) ?? []);
    const [first] = inputs;
    const asNamed = inputs.map(({ values }, i) => ({ name: formula.inputs[i], values }));
    // The rows have no times yet. The formula is worked out again once its inputs are aligned.
    const timeS = new Float64Array(Math.min(...inputs.map(({ values }) => values.length)));
    const [{ values }] = new Deriver(new Map([[name, formula]])).derive(timeS, [
      { name, values: timeS },
      ...asNamed,
    ]);
    const replaced = named(columns, name);
    const number = replaced?.number ?? Math.max(...columns.map((column) => column.number)) + 1;
    const derived = { ...first, number, name, heading: name, unit: formula.unit, values };
    columns[replaced ? columns.indexOf(replaced) : columns.length] = derived;
    ofFormulas.push(...inputs, derived);
    assumptions.push(
      `Column ${number} "${name}" is worked out as ${named(rig.channels, name)?.formula ?? ""}.`,
    );
  }
  return { table: { ...table, columns, assumptions }, ofFormulas };
}

const BETWEEN = { empty: "its cells are empty", repeated: "it repeats itself" };

/** What was found out about the channels' own rates, and what was done about their delays. */
export function describeTiming(capture: Capture): string[] {
  return ROLES.flatMap((role) => {
    const { name, timing } = capture[role] ?? {};
    if (!timing) return [];
    const { between, stepS, delayS } = timing;
    return [
      between &&
        `"${name}" is read ${formatNumber(1 / stepS, 3)} times a second; in between ${BETWEEN[between]}.`,
      delayS && `Took a delay of ${formatNumber(1e3 * delayS)} ms out of "${name}".`,
    ].filter((text) => typeof text === "string");
  });
}
