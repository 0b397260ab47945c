import type { ComponentChildren } from "preact";
import type { RunResult } from "../../../../runs/kinds.ts";
import { CheckField, runColumns, runRemark, Table, type Column } from "../../ui/index.ts";
import { clockText } from "./clock-text.ts";

/** One for each colour of the palette. */
const MOST_OVERLAID = 8;

interface RunsTableProps {
  label: string;
  results: RunResult[];
  excluded: Map<number, string>;
  chosen: number[];
  onChoose: (runs: number[]) => void;
  action?: (result: RunResult) => ComponentChildren;
}

export function RunsTable({ label, results, excluded, chosen, onChoose, action }: RunsTableProps) {
  const tick = ({ run }: RunResult) => (
    <CheckField
      label={`Run ${run}`}
      value={chosen.includes(run)}
      onChange={(isTicked) =>
        onChoose(isTicked ? [...chosen, run].slice(-MOST_OVERLAID) : chosen.filter((other) => other !== run))
      }
    />
  );
  const columns: Column<RunResult>[] = [
    { heading: "Show", cell: tick },
    { heading: "At", numeric: true, cell: ({ startS }) => clockText(startS) },
    ...runColumns(results, excluded),
    ...(action ? [{ heading: "Action", cell: action }] : []),
  ];
  const rowClass = ({ run }: RunResult) =>
    `${chosen.includes(run) ? "selected" : ""} ${excluded.has(run) ? "struck" : ""}`;
  return (
    <Table
      label={label}
      columns={columns}
      rows={results}
      rowKey={({ run }) => run}
      rowClass={rowClass}
      remark={(result) => runRemark(result, excluded)}
      maxHeight={380}
    />
  );
}
