import { phrase, setting, type Message } from "../../core/phrase.ts";
import { RigError } from "../../core/rig-error.ts";
import { checkColumnCount, checkValueCount } from "../table/limits.ts";
import { evenTimes, listSome, type Column, type Table } from "../table/table.ts";
import { isNamed } from "../../core/vocabulary.ts";
import { nameColumn, unitIn } from "../text/headings.ts";
import { stepsOf } from "../time/steps.ts";
import { clockOf, statedRates, timeVectors, type Clock, type Series } from "./clocks.ts";
import { elementCount, isNumeric, ownName, type NumericArray, type Variable } from "./variables.ts";

/** A field whose name says nothing without its struct's. */
const PLAIN_FIELD = /^(data|values?|samples|signal)$/i;
const MAX_LISTED = 4;
const FREQUENCY_AXIS = /freq|omega|(?<!\p{L})hz(?!\p{L})/iu;

const realAxes = ({ shape }: NumericArray) => shape.filter((length) => length !== 1);

/** A matrix runs in time along its longer side, unless only the other is as long as a vector of times. */
function layoutOf(array: NumericArray, timeLengths: Set<number>) {
  const [height, width = 1] = realAxes(array);
  const runsDown =
    timeLengths.has(height) === timeLengths.has(width) ? height >= width : timeLengths.has(height);
  const [rows, count] = runsDown ? [height, width] : [width, height];
  const isContiguous = runsDown !== (array.isRowMajor ?? false);
  return {
    rows,
    count,
    runsDown,
    rowStride: isContiguous ? 1 : count,
    columnStride: isContiguous ? rows : 1,
  };
}

/** From a text beside it: `force_unit`, or `force.unit` for `force.data`. */
function unitOf({ name, unit }: NumericArray, texts: Map<string, string>): string | undefined {
  const stem = PLAIN_FIELD.test(ownName(name)) ? name.slice(0, -ownName(name).length) : undefined;
  const keys = [`${name}_`, name, stem].flatMap((start) =>
    start === undefined ? [] : [`${start}unit`, `${start}units`],
  );
  return unit ?? unitIn(keys.map((key) => texts.get(key.toLowerCase())).find(Boolean) ?? "");
}

function seriesIn(arrays: NumericArray[], variables: Variable[]): Series[] {
  const texts = new Map(
    variables.flatMap((each) => ("text" in each ? [[each.name.toLowerCase(), each.text] as const] : [])),
  );
  const timeLengths = new Set(
    arrays
      .filter((array) => realAxes(array).length === 1 && isNamed("time", ownName(array.name)))
      .map(({ shape }) => elementCount(shape)),
  );
  const layouts = arrays.map((array) => layoutOf(array, timeLengths));
  checkColumnCount(layouts.reduce((sum, { count }) => sum + count, 0));
  checkValueCount(layouts.reduce((sum, { rows, count }) => sum + rows * count, 0));
  const ownNames = arrays.map(({ name }) => ownName(name));
  let number = 0;
  return arrays.flatMap((array, index) => {
    const { rows, count, runsDown, rowStride, columnStride } = layouts[index];
    const own = ownNames[index];
    const isTelling = !PLAIN_FIELD.test(own) && ownNames.indexOf(own) === ownNames.lastIndexOf(own);
    const named = nameColumn(0, isTelling ? own : array.name, unitOf(array, texts));
    return Array.from({ length: count }, (_, i): Series => {
      const part = count === 1 ? "" : runsDown ? `(:,${i + 1})` : `(${i + 1},:)`;
      const label = array.name
        ? { ...named, name: named.name + part, heading: array.name + part, number: ++number }
        : nameColumn(++number);
      const values = array.read(i * columnStride, rowStride, rows);
      const column = { ...label, values, isClock: array.isClock, timeS: array.timeS };
      return { variable: array.name, column, startsMatrix: count > 1 && i === 0 };
    });
  });
}

/** Analysers save their spectra beside the samples. They are known by a frequency axis of their length. */
function withoutSpectra(series: Series[], times: Clock[]): Series[] {
  const axes = series.filter(
    ({ column }) => FREQUENCY_AXIS.test(column.heading) && stepsOf(column.values).rising === 1,
  );
  const lengths = new Set(axes.map(({ column }) => column.values.length));
  for (const clock of times) lengths.delete(clock.times?.length ?? 0);
  return series.filter(({ column }) => column.timeS !== undefined || !lengths.has(column.values.length));
}

/** Sorts the columns into runs, each with one length and one clock. The first is the longest of the best timed. */
function inRuns(series: Series[], clocks: Clock[]): Column[] {
  const runs = new Map<unknown, { members: Column[]; timeS?: Float64Array; merit: number }>();
  for (const each of series) {
    const { column } = each;
    const clock = column.timeS ? undefined : clockOf(each, clocks);
    const times = column.timeS ?? clock?.times;
    const key = times ?? `${column.values.length} ${clock?.stepS}`;
    const run = runs.get(key) ?? {
      members: [],
      timeS: clock?.stepS ? evenTimes(column.values.length, clock.stepS) : column.timeS,
      merit: 0,
    };
    run.members.push(clock?.stepS ? { ...column, timedBy: clock.name } : column);
    run.merit = times ? (column.timeS || run.members.length > 1 ? 1 : -1) : 0;
    runs.set(key, run);
  }
  const columns = [...runs.values()]
    .sort((a, b) => b.merit - a.merit || b.members[0].values.length - a.members[0].values.length)
    .flatMap(({ members, timeS }, run) => members.map((column) => ({ ...column, timeS, run })));
  return columns.sort((a, b) => a.number - b.number);
}

/** "H (complex)" for each variable that might have been taken for samples, and is not. */
function unusable(variables: Variable[]): string[] {
  return variables.flatMap((variable) => {
    const kind =
      "kind" in variable
        ? variable.kind
        : isNumeric(variable) && realAxes(variable).length > 2 && variable.shape.join(" × ");
    return kind ? `${variable.name ? `"${variable.name}"` : "an array"} (${kind})` : [];
  });
}

/** The vectors and matrices of a file of named arrays, as columns. `format` is what to call the file. */
export function arrayTable(variables: Variable[], format: { name: string; nextStep: string }): Table {
  const arrays = variables
    .filter(isNumeric)
    .filter((array) => elementCount(array.shape) > 1 && realAxes(array).length <= 2);
  const leftOut = listSome(unusable(variables), MAX_LISTED);
  if (arrays.length === 0) {
    throw new RigError(
      "no-numbers",
      `It holds no vector or matrix of real numbers${leftOut && `, only ${leftOut}`}. ${format.nextStep}`,
    );
  }
  const stated = statedRates(variables);
  checkColumnCount(stated.length);
  const all = seriesIn(arrays, variables);
  const times = timeVectors(all, stated);
  const series = withoutSpectra(all, times);
  if (series.length === 0) {
    throw new RigError(
      "not-time-data",
      "It holds spectra, not samples against time. Save the waveform instead.",
    );
  }
  const columns = inRuns(series, [...times, ...stated]);

  const kept = new Set(series);
  const spectra = listSome(
    [...new Set(all.flatMap((each) => (kept.has(each) ? [] : `"${each.variable}"`)))],
    MAX_LISTED,
  );
  const assumptions: Message[] = [
    `Read ${format.name}.`,
    leftOut && `Left out ${leftOut}.`,
    spectra && `Left out as spectra: ${spectra}.`,
    columns.some(({ run }) => run)
      ? phrase`Not all of its variables share their times; ${setting("signal")} picks among them all.`
      : "",
  ];
  return {
    columns,
    statedStepS: stated.length === 1 ? stated[0].stepS : undefined,
    simulated: false,
    assumptions: assumptions.filter(Boolean),
    warnings: [],
  };
}
