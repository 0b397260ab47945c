import type { ComponentChildren } from "preact";
import type { RunResult } from "../../../../analysis/run-result.ts";
import type { Measured } from "../../../../core/measured.ts";
import { formatMeasured, formatNumber } from "../../../../core/number-text.ts";
import { CheckField, Lamp, Table, type Column } from "../../ui/index.ts";
import { clockText } from "./time-text.ts";

/** One for each colour of the palette. */
export const MOST_OVERLAID = 8;

const FIGURES: Record<string, (result: RunResult) => Measured | undefined> = {
  "Frequency, Hz": ({ decay }) => decay?.frequencyHz,
  "Absorption ψ": ({ decay, stiffness }) => decay?.absorption ?? stiffness?.absorption,
  "Secant stiffness, N/µm": ({ stiffness }) => stiffness?.secant,
};

function Standing({ result, excludedBecause }: { result: RunResult; excludedBecause?: string }) {
  if (excludedBecause !== undefined) return <Lamp>Excluded: {excludedBecause}</Lamp>;
  if (result.repeatBecause !== undefined) return <Lamp tone="caution">Repeat: {result.repeatBecause}</Lamp>;
  return <Lamp tone="good">Good</Lamp>;
}

/** The columns of figures that at least one of the runs has. */
function figureColumns(results: RunResult[]): Column<RunResult>[] {
  const forceN = ({ chain, stiffness, setPointN }: RunResult) =>
    chain?.staticTensionN?.value ?? stiffness?.greatestLoad.value ?? setPointN;
  const shown = <Value,>(value: Value | undefined, format: (value: Value) => string) =>
    value === undefined ? undefined : format(value);
  const columns = [
    {
      heading: "Force, N",
      cell: (result: RunResult) => shown(forceN(result), (value) => formatNumber(value, 3)),
    },
    ...Object.entries(FIGURES).map(([heading, figure]) => ({
      heading,
      cell: (result: RunResult) => shown(figure(result), formatMeasured),
    })),
  ];
  return columns.filter(({ cell }) => results.some(cell)).map((column) => ({ ...column, numeric: true }));
}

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
    ...figureColumns(results),
    {
      heading: "Standing",
      cell: (result) => <Standing result={result} excludedBecause={excluded.get(result.run)} />,
    },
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
      maxHeight={380}
    />
  );
}
