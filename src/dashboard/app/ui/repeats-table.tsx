import { useMemo } from "preact/hooks";
import { capitalised } from "../../../core/label-text.ts";
import { formatMeasured, formatNumber } from "../../../core/number-text.ts";
import { unitsOf, type Units } from "../../../kinds/run.ts";
import { forceLabel, headingOf } from "../../../runs/figures.ts";
import type { RunResult } from "../../../runs/kinds.ts";
import { summariseRepeats } from "../../../runs/repeats.ts";
import { Table, type Column } from "./table.tsx";

function rowsOf(results: RunResult[], units: Units) {
  return summariseRepeats(results, units).flatMap(({ forceN, quantities }) =>
    quantities.map((quantity, index) => ({ ...quantity, forceN, opensGroup: index === 0 })),
  );
}

/** Mean and scatter of the good runs at each tension or load. Pass it the runs that are not excluded. */
export function RepeatsTable({ results, units = unitsOf(results) }: { results: RunResult[]; units?: Units }) {
  const rows = useMemo(() => rowsOf(results, units), [results, units]);
  if (rows.length === 0) return <p class="muted">The means appear here after the first good run.</p>;
  const force: Column<(typeof rows)[number]> = {
    heading: capitalised(headingOf(forceLabel(results, units))),
    numeric: true,
    cell: ({ forceN, opensGroup }) => (opensGroup ? forceN && formatNumber(forceN, 3) : ""),
  };
  return (
    <Table
      label="Mean and scatter over repeats"
      rows={rows}
      columns={[
        ...(rows.some(({ forceN }) => forceN !== undefined) ? [force] : []),
        { heading: "Quantity", cell: headingOf },
        { heading: "Mean", numeric: true, cell: ({ mean }) => formatMeasured(mean) },
        { heading: "Scatter", numeric: true, cell: ({ scatter }) => scatter && formatNumber(scatter, 2) },
        { heading: "Runs", numeric: true, cell: ({ count }) => count },
      ]}
    />
  );
}
