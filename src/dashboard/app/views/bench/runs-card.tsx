import { useMemo } from "preact/hooks";
import type { RunResult } from "../../../../runs/kinds.ts";
import { Card, runColumns, runRemark, setQuery, Table } from "../../ui/index.ts";

function RunLink({ run }: { run: number }) {
  return (
    <button type="button" class="button quiet small" onClick={() => setQuery({ run })}>
      Run {run}
    </button>
  );
}

interface RunsCardProps {
  results: RunResult[];
  excluded: Map<number, string>;
  shown?: RunResult;
}

/** The newest first. */
export function RunsCard({ results, excluded, shown }: RunsCardProps) {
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
        remark={(result) => runRemark(result, excluded)}
        columns={[
          { heading: "Run", cell: ({ run }) => <RunLink run={run} /> },
          ...runColumns(results, excluded),
        ]}
      />
    ),
    [results, excluded, shown],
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
