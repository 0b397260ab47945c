import { capitalised } from "../../../core/label-text.ts";
import { formatMeasured, formatNumber } from "../../../core/number-text.ts";
import { unitsOf, type Units } from "../../../kinds/run.ts";
import { figuresOf, forceLabel, forceOf, headingOf } from "../../../runs/figures.ts";
import type { RunResult } from "../../../runs/kinds.ts";
import { Lamp } from "./surfaces.tsx";
import type { Column } from "./table.tsx";

/** A column for each figure that at least one of the runs has. */
function figureColumns(results: RunResult[], units: Units): Column<RunResult>[] {
  const figures = (result: RunResult) => figuresOf(result, units, "list");
  return [...new Set(results.flatMap(figures).map(headingOf))].map((heading) => ({
    heading: capitalised(heading),
    numeric: true,
    cell: (result) => {
      const figure = figures(result).find((each) => headingOf(each) === heading);
      return figure && formatMeasured(figure.measured);
    },
  }));
}

function Standing({ result, isExcluded }: { result: RunResult; isExcluded: boolean }) {
  if (isExcluded) return <Lamp>Excluded</Lamp>;
  return result.repeatBecause === undefined ? (
    <Lamp tone="good">Good</Lamp>
  ) : (
    <Lamp tone="caution">Repeat</Lamp>
  );
}

/** Why a run does not count. */
export function runRemark(
  { run, repeatBecause }: RunResult,
  excluded: Map<number, string>,
): string | undefined {
  return excluded.has(run) ? `Excluded: ${excluded.get(run)}` : repeatBecause;
}

/** For a table of runs: the chief figures that at least one of them has, and whether each run counts. */
export function runColumns(
  results: RunResult[],
  excluded = new Map<number, string>(),
  units = unitsOf(results),
): Column<RunResult>[] {
  const force: Column<RunResult> = {
    heading: capitalised(headingOf(forceLabel(results, units))),
    numeric: true,
    cell: (result) => {
      const forceN = forceOf(result);
      return forceN === undefined ? undefined : formatNumber(forceN, 3);
    },
  };
  return [
    ...(results.some((result) => forceOf(result) !== undefined) ? [force] : []),
    ...figureColumns(results, units),
    {
      heading: "Standing",
      cell: (result) => <Standing result={result} isExcluded={excluded.has(result.run)} />,
    },
  ];
}
