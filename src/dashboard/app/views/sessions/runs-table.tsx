import type { ComponentChildren } from "preact";
import { useState } from "preact/hooks";
import type { RunResult } from "../../../../runs/kinds.ts";
import { Button, CheckField, runColumns, runRemark, Table, type Column } from "../../ui/index.ts";
import { clockText } from "./clock-text.ts";

/** One for each colour of the palette. */
const MOST_OVERLAID = 8;
const ROWS_A_PAGE = 100;

const pageStart = (row: number) => Math.max(0, row - (row % ROWS_A_PAGE));

interface RunsTableProps {
  label: string;
  results: RunResult[];
  excluded: Map<number, string>;
  chosen: number[];
  onChoose: (runs: number[]) => void;
  action?: (result: RunResult) => ComponentChildren;
}

interface PagerProps {
  first: number;
  total: number;
  onTurn: (first: number) => void;
}

function Pager({ first, total, onTurn }: PagerProps) {
  const last = pageStart(total - 1);
  const turn = (label: string, to: number) => (
    <Button small disabled={to === first} onClick={() => onTurn(to)}>
      {label}
    </Button>
  );
  return (
    <div class="row spread">
      <span class="muted" role="status">
        {first + 1} to {Math.min(total, first + ROWS_A_PAGE)} of {total} runs
      </span>
      <div class="row">
        {turn("First", 0)}
        {turn("Earlier", Math.max(0, first - ROWS_A_PAGE))}
        {turn("Later", Math.min(last, first + ROWS_A_PAGE))}
        {turn("Last", last)}
      </div>
    </div>
  );
}

/** It opens on the page of the first run that is chosen. */
export function RunsTable({ label, results, excluded, chosen, onChoose, action }: RunsTableProps) {
  const [turnedTo, setTurnedTo] = useState<number>();
  const first = pageStart(
    Math.min(results.length - 1, turnedTo ?? results.findIndex(({ run }) => run === chosen[0])),
  );
  const choose = (runs: number[]) => {
    setTurnedTo(first);
    onChoose(runs);
  };
  const tick = ({ run }: RunResult) => (
    <CheckField
      label={`Run ${run}`}
      value={chosen.includes(run)}
      onChange={(isTicked) =>
        choose(isTicked ? [...chosen, run].slice(-MOST_OVERLAID) : chosen.filter((other) => other !== run))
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
    <>
      <Table
        key={first}
        label={label}
        columns={columns}
        rows={results.slice(first, first + ROWS_A_PAGE)}
        rowKey={({ run }) => run}
        rowClass={rowClass}
        remark={(result) => runRemark(result, excluded)}
        maxHeight={380}
      />
      {results.length > ROWS_A_PAGE && <Pager first={first} total={results.length} onTurn={setTurnedTo} />}
    </>
  );
}
