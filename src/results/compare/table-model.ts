import type { OwnModel } from "../../analysis/validation/own-model.ts";
import { RigError } from "../../core/rig-error.ts";
import { MEASURED_TENSION_SLACK } from "../../models/chain.ts";
import { SPECIMENS } from "../../runs/kinds.ts";

type Columns = { heading: string; values: ArrayLike<number> }[];

type Curve = { at: number; value: number }[];

/** A power law between neighbouring rows, which is how damping and stiffness run; nothing beyond the ends. */
function interpolate(curve: Curve, at: number): number | undefined {
  const index = curve.findIndex((row) => row.at >= at);
  if (index < 0 || (index === 0 && curve[0].at > at)) return undefined;
  const [below, above] = [curve[index - 1], curve[index]];
  if (above.at === at) return above.value;
  return (
    below.value * (above.value / below.value) ** (Math.log(at / below.at) / Math.log(above.at / below.at))
  );
}

/** One curve for each setting, both in rising order. */
function curvesOf(
  name: string,
  at: ArrayLike<number>,
  values: ArrayLike<number>,
  settings?: ArrayLike<number>,
) {
  const curves = new Map<number, Curve>();
  for (let row = 0; row < at.length; row++) {
    const setting = settings?.[row] ?? 0;
    const curve = curves.get(setting) ?? [];
    const fault = !(at[row] > 0 && values[row] > 0 && setting >= 0)
      ? "needs a number above zero in every column"
      : curve.some((earlier) => earlier.at === at[row]) && "repeats an earlier row's conditions";
    if (fault)
      throw new RigError("bad-model", `Data row ${row + 1} of the model ${name} ${fault}. Correct it.`);
    curve.push({ at: at[row], value: values[row] });
    curves.set(setting, curve);
  }
  if (curves.size === 0 || [...curves.values()].some(({ length }) => length < 2)) {
    throw new RigError("bad-model", `The model ${name} has a curve of fewer than two rows. Add more.`);
  }
  return [...curves]
    .map(([setting, curve]) => ({ setting, curve: curve.sort((first, second) => first.at - second.at) }))
    .sort((first, second) => first.setting - second.setting);
}

/** Linear between the curves on either side of a setting. The outer curves also serve just beyond it. */
function between(curves: ReturnType<typeof curvesOf>, setting: number, at: number): number | undefined {
  const index = curves.findIndex((curve) => curve.setting >= setting);
  const below = index < 0 ? curves.at(-1) : curves[index - 1];
  const above = curves.at(index < 0 ? curves.length : index);
  const [low, high] = [below, above].map((side) => side && interpolate(side.curve, at));
  if (below && above && low !== undefined && high !== undefined) {
    return low + ((high - low) * (setting - below.setting)) / (above.setting - below.setting);
  }
  const near = curves.find(
    (curve) => Math.abs(setting - curve.setting) <= MEASURED_TENSION_SLACK * curve.setting,
  );
  return near && interpolate(near.curve, at);
}

/** So that "Tension (N)" and "tension_n" both name tensionN. */
const lettersOf = (heading: string) => heading.toLowerCase().replace(/[^a-z]/g, "");

/** A model given as values. The headings say which kind of specimen it is of; docs/validation.md lists them. */
export function tableModel(name: string, columns: Columns): OwnModel {
  const column = (wanted: string) =>
    columns.find(({ heading }) => lettersOf(heading) === lettersOf(wanted))?.values;
  const layouts = SPECIMENS.flatMap(({ id, theory }) => (theory ? { kind: id, table: theory.table } : []));
  for (const { kind, table } of layouts) {
    const [at, values, settings] = [table.at, table.value, table.setting].map(column);
    if (!at || !values) continue;
    const curves = curvesOf(name, at, values, settings);
    const predict = (conditions: object) => {
      const [setting, position] = table.place(conditions);
      return between(curves, settings ? setting : 0, position);
    };
    return { kind, name, predict };
  }
  const wanted = layouts.map(({ table }) => `${table.at} and ${table.value}`).join(", or ");
  throw new RigError(
    "bad-model",
    `The model ${name} needs the columns ${wanted}. Name them in its first row.`,
  );
}
