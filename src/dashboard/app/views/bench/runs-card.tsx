import { useMemo } from "preact/hooks";
import { forceOf } from "../../../../analysis/repeats.ts";
import type { RunResult } from "../../../../analysis/run-result.ts";
import type { Measured } from "../../../../core/measured.ts";
import { formatMeasured, formatNumber } from "../../../../core/number-text.ts";
import type { Rig } from "../../../../rig/rig-schema.ts";
import { Badge, Card, setQuery, Table, type Column } from "../../ui/index.ts";

function figure(heading: string, of: (result: RunResult) => Measured | undefined): Column<RunResult> {
  const cell = (result: RunResult) => {
    const measured = of(result);
    return measured && formatMeasured(measured);
  };
  return { heading, numeric: true, cell };
}

function force(heading: string): Column<RunResult> {
  const cell = (result: RunResult) => {
    const forceN = forceOf(result);
    return forceN === undefined ? undefined : formatNumber(forceN, 3);
  };
  return { heading, numeric: true, cell };
}

const FREQUENCY = figure("Frequency, Hz", ({ decay }) => decay?.frequencyHz);
const ABSORPTION = figure(
  "Absorption ψ",
  ({ decay, stiffness }) => decay?.absorption ?? stiffness?.absorption,
);

const FIGURES: Record<Rig["kind"], Column<RunResult>[]> = {
  chain: [force("Tension, N"), FREQUENCY, ABSORPTION],
  bearing: [
    force("Load, N"),
    figure("Secant, N/µm", ({ stiffness }) => stiffness?.secant),
    figure("Tangent or tap, N/µm", (result) => result.stiffness?.tangent ?? result.dynamicStiffnessNPerUm),
  ],
  generic: [FREQUENCY, figure("Damping ratio ζ", ({ decay }) => decay?.dampingRatio), ABSORPTION],
};

function Standing({ result, reason }: { result: RunResult; reason?: string }) {
  if (reason === undefined && !result.repeatBecause) return <Badge tone="good">Good</Badge>;
  return (
    <>
      {reason === undefined ? <Badge tone="caution">Repeat</Badge> : <Badge>Excluded</Badge>}{" "}
      {reason ?? result.repeatBecause}
    </>
  );
}

function RunLink({ run }: { run: number }) {
  return (
    <button type="button" class="button quiet small" onClick={() => setQuery({ run })}>
      Run {run}
    </button>
  );
}

interface RunsCardProps {
  kind: Rig["kind"];
  results: RunResult[];
  excluded: Map<number, string>;
  shown?: RunResult;
}

/** The newest first. */
export function RunsCard({ kind, results, excluded, shown }: RunsCardProps) {
  const table = useMemo(
    () => (
      <Table
        label="Runs"
        maxHeight={460}
        rows={results.toReversed()}
        rowKey={({ run }) => run}
        rowClass={(result) =>
          `${result === shown ? "selected" : ""} ${excluded.has(result.run) ? "struck" : ""}`
        }
        columns={[
          { heading: "Run", cell: ({ run }) => <RunLink run={run} /> },
          ...FIGURES[kind],
          {
            heading: "Standing",
            cell: (result) => <Standing result={result} reason={excluded.get(result.run)} />,
          },
        ]}
      />
    ),
    [kind, results, excluded, shown],
  );
  const isCut = results.length > 0 && results[0].run > 1;
  return (
    <Card title="Runs" class="bench-runs">
      {results.length > 0 ? table : <p class="muted">This session has no runs yet.</p>}
      {isCut && (
        <p class="muted">
          This page shows and counts the latest {results.length} runs. Sessions has them all.
        </p>
      )}
    </Card>
  );
}
