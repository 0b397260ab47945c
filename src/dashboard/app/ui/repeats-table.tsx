import { useMemo } from "preact/hooks";
import { summariseRepeats } from "../../../analysis/repeats.ts";
import type { RunResult } from "../../../analysis/run-result.ts";
import { withUnit } from "../../../core/label-text.ts";
import { formatMeasured, formatNumber } from "../../../core/number-text.ts";
import { Table } from "./table.tsx";

function rowsOf(results: RunResult[]) {
  return summariseRepeats(results).flatMap(({ forceN, quantities }) =>
    quantities.map((quantity, index) => ({ ...quantity, forceN, opensGroup: index === 0 })),
  );
}

/** Mean and scatter of the good runs at each tension or load. Pass it the runs that are not excluded. */
export function RepeatsTable({ results }: { results: RunResult[] }) {
  const rows = useMemo(() => rowsOf(results), [results]);
  if (rows.length === 0) return <p class="muted">The means appear here after the first good run.</p>;
  return (
    <Table
      label="Mean and scatter over repeats"
      rows={rows}
      columns={[
        {
          heading: "Force, N",
          numeric: true,
          cell: ({ forceN, opensGroup }) => (opensGroup ? forceN && formatNumber(forceN, 3) : ""),
        },
        { heading: "Quantity", cell: ({ name, unit }) => withUnit(name, unit) },
        { heading: "Mean", numeric: true, cell: ({ mean }) => formatMeasured(mean) },
        { heading: "Scatter", numeric: true, cell: ({ scatter }) => scatter && formatNumber(scatter, 2) },
        { heading: "Runs", numeric: true, cell: ({ count }) => count },
      ]}
    />
  );
}
