import { useMemo } from "preact/hooks";
import { summariseRepeats } from "../../../analysis/repeats.ts";
import type { RunResult } from "../../../analysis/run-result.ts";
import { BEARING_UNITS, type LoadUnits } from "../../../charts/stiffness-charts.ts";
import { withUnit } from "../../../core/label-text.ts";
import { formatMeasured, formatNumber } from "../../../core/number-text.ts";
import { forceHeading } from "./force-heading.ts";
import { Table, type Column } from "./table.tsx";

function rowsOf(results: RunResult[], units: LoadUnits) {
  return summariseRepeats(results, units).flatMap(({ forceN, quantities }) =>
    quantities.map((quantity, index) => ({ ...quantity, forceN, opensGroup: index === 0 })),
  );
}

/** Mean and scatter of the good runs at each tension or load. Pass it the runs that are not excluded. */
export function RepeatsTable({
  results,
  units = BEARING_UNITS,
}: {
  results: RunResult[];
  units?: LoadUnits;
}) {
  const rows = useMemo(() => rowsOf(results, units), [results, units]);
  if (rows.length === 0) return <p class="muted">The means appear here after the first good run.</p>;
  const force: Column<(typeof rows)[number]> = {
    heading: forceHeading(results, units.force),
    numeric: true,
    cell: ({ forceN, opensGroup }) => (opensGroup ? forceN && formatNumber(forceN, 3) : ""),
  };
  return (
    <Table
      label="Mean and scatter over repeats"
      rows={rows}
      columns={[
        ...(rows.some(({ forceN }) => forceN !== undefined) ? [force] : []),
        { heading: "Quantity", cell: ({ name, unit }) => withUnit(name, unit) },
        { heading: "Mean", numeric: true, cell: ({ mean }) => formatMeasured(mean) },
        { heading: "Scatter", numeric: true, cell: ({ scatter }) => scatter && formatNumber(scatter, 2) },
        { heading: "Runs", numeric: true, cell: ({ count }) => count },
      ]}
    />
  );
}
