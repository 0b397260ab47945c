import { useState } from "preact/hooks";
import { counts } from "../../../../kinds/run.ts";
import { stretchOf } from "../../../../runs/figures.ts";
import type { RunResult } from "../../../../runs/kinds.ts";
import type { DroppedAnalysis } from "../../../work/dropped-file.ts";
import {
  apiUrl,
  Button,
  Card,
  ChartCard,
  csvDialect,
  LinkButton,
  mayControl,
  RepeatsTable,
  runColumns,
  RunReadouts,
  setQuery,
  SimulatedBadge,
  Table,
  type Column,
} from "../../ui/index.ts";
import { ComparisonResult } from "../compare/comparison-card.tsx";
import { KeepDialog } from "./keep-dialog.tsx";
import { ModesCard } from "./modes-card.tsx";
import type { Settings } from "./settings.ts";

function Runs({ results, run, stiffnessUnits }: DroppedAnalysis) {
  const columns: Column<RunResult>[] = [
    {
      heading: "Run",
      cell: (result) => (
        <Button small pressed={result.run === run} onClick={() => setQuery({ run: result.run })}>
          Run {result.run}
        </Button>
      ),
    },
    { heading: "Start, s", numeric: true, cell: (result) => stretchOf(result).startS.toFixed(2) },
    ...runColumns(results, undefined, stiffnessUnits),
  ];
  return (
    <Card title="All runs">
      <Table
        label="All runs"
        columns={columns}
        rows={results}
        rowClass={(row) => (row.run === run ? "selected" : undefined)}
        maxHeight={320}
      />
    </Card>
  );
}

/** The figures of the chosen run, its charts, and the comparison with the models. */
export function Outcome({ analysis, settings }: { analysis: DroppedAnalysis; settings: Settings }) {
  const { results, run, charts, comparison, simulated, stiffnessUnits, assumptions, warnings } = analysis;
  const [keeping, setKeeping] = useState<"sessions" | "compare">();
  const result = results[run - 1];
  const modes = result.decay?.modes ?? [];
  const actions = (
    <>
      {simulated && <SimulatedBadge />}
      <Button small kind="primary" disabled={!mayControl.value} onClick={() => setKeeping("sessions")}>
        Keep
      </Button>
      {analysis.specimen && (
        <Button small disabled={!mayControl.value} onClick={() => setKeeping("compare")}>
          Compare with more runs
        </Button>
      )}
      <LinkButton small download href={apiUrl("/files/results", { ...settings, dialect: csvDialect })}>
        Results as CSV
      </LinkButton>
      <LinkButton small download href={apiUrl("/files/report", settings)}>
        Report
      </LinkButton>
    </>
  );
  return (
    <>
      <Card title={results.length > 1 ? `Run ${run} of ${results.length}` : "Result"} actions={actions}>
        <RunReadouts
          result={{ ...result, warnings: [...warnings, ...result.warnings] }}
          units={stiffnessUnits}
        />
        <p class="muted">{assumptions.join(" ")}</p>
        <p class="muted">Keep lists it among the sessions. Otherwise this copy is deleted after a week.</p>
      </Card>
      {keeping && <KeepDialog settings={settings} then={keeping} onClose={() => setKeeping(undefined)} />}
      {results.length > 1 && <Runs {...analysis} />}
      {modes.length > 1 && <ModesCard modes={modes} unit={result.trace.unit} />}
      <div class="columns">
        {charts.map((chart) => (
          <ChartCard key={chart.title} chart={chart} />
        ))}
      </div>
      {results.filter(counts).length > 1 && (
        <Card title="Mean and scatter">
          <RepeatsTable results={results} units={stiffnessUnits} />
        </Card>
      )}
      {analysis.specimen && <ComparisonResult result={comparison} />}
    </>
  );
}
