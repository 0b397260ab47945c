/** Each run's curves: ψ against amplitude, load against deflection, or a frequency response. */
import { csvRow, type CsvCell, type CsvDialect } from "../../core/csv-text.ts";
import { RigError } from "../../core/rig-error.ts";
import { csvStart } from "../../formats/export/samples.ts";
import { uffDataset } from "../../formats/export/uff-writer.ts";
import { counts } from "../../kinds/run.ts";
import type { Curve, CurveColumn } from "../../kinds/test-kind.ts";
import { standingOfRun } from "../../runs/figures.ts";
import { testOf, type RunResult } from "../../runs/kinds.ts";
import type { SourceResults } from "./result-tables.ts";

const noCurves = () =>
  new RigError("no-results", "No run gave a curve to write. Export the samples instead.");

const curvesOf = (result: RunResult, { stiffnessUnits = {} }: SourceResults): Curve[] =>
  [testOf(result).curve?.(result, stiffnessUnits) ?? []].flat().filter(({ points }) => points.length > 0);

const partOf = ({ points }: Curve, part: number) => points.map((point) => point[part] ?? 0);

/** The step of abscissas that are even to a thousandth of it. */
function evenSteps(x: number[]) {
  const step = (x[x.length - 1] - x[0]) / (x.length - 1);
  const isEven = step > 0 && x.every((at, i) => Math.abs(at - x[0] - i * step) < step / 1000);
  return isEven ? { start: x[0], step } : undefined;
}

/** UFF 58 holds functions, so each curve is one dataset. */
export async function* resultsUff(sources: SourceResults[]): AsyncIterable<string> {
  let number = 0;
  for (const source of sources) {
    for (const result of source.results) {
      for (const curve of curvesOf(result, source)) {
        const { points, ...axes } = curve;
        const [x, y] = [partOf(curve, 0), partOf(curve, 1)];
        const isComplex = points[0].length > 2;
        const described = {
          title: `${axes.y.name}, run ${result.run}${counts(result) ? "" : ` (${standingOfRun(result)})`}`,
          source: source.source,
          simulated: result.simulated,
          even: curve.kind && evenSteps(x),
        };
        yield* uffDataset({ ...described, ...axes, number: ++number, count: x.length, isComplex }, [
          [x, y, isComplex ? partOf(curve, 2) : undefined],
        ]);
      }
    }
  }
  if (number === 0) throw noCurves();
}

function columnsOf(result: RunResult, source: SourceResults): CurveColumn[] {
  const ofCurve = (curve: Curve) =>
    [curve.x, curve.y].map((axis, part) => ({ ...axis, values: partOf(curve, part) }));
  return testOf(result).curveColumns?.(result) ?? curvesOf(result, source).flatMap(ofCurve);
}

/** One row a point. */
export function curvesCsv(sources: SourceResults[], dialect: CsvDialect = "comma"): string {
  const headingOf = ({ name, unit }: CurveColumn) => (unit ? `${name} (${unit})` : name);
  const runs = sources.flatMap((source) =>
    source.results.map((result) => ({
      about: [source.source, result.run, standingOfRun(result), result.simulated ? "yes" : "no"],
      columns: new Map(columnsOf(result, source).map((column) => [headingOf(column), column.values])),
    })),
  );
  const headings = [...new Set(runs.flatMap(({ columns }) => [...columns.keys()]))];
  const rows = runs.flatMap(({ about, columns }) =>
    ([...columns.values()].at(0) ?? []).map((_, row): CsvCell[] => [
      ...headings.map((heading) => columns.get(heading)?.[row]),
      ...about,
    ]),
  );
  if (rows.length === 0) throw noCurves();
  const lines = [[...headings, "source", "run", "standing", "simulated"], ...rows];
  return csvStart(dialect) + lines.map((cells) => csvRow(cells, dialect)).join("");
}
