import { useMemo, useState } from "preact/hooks";
import { resultsChart } from "../../../../runs/charts.ts";
import type { RunResult } from "../../../../runs/kinds.ts";
import {
  address,
  Button,
  Card,
  ChartCard,
  Empty,
  ExcludeDialog,
  LinkButton,
  Loading,
  mayControl,
  RepeatsTable,
  setQuery,
} from "../../ui/index.ts";
import { ChosenRuns, OtherSession } from "./chosen-runs.tsx";
import {
  CalibrationCard,
  IdentificationCard,
  LinkCard,
  NotesCard,
  OriginalCard,
  RevisionsCard,
} from "./history-cards.tsx";
import { isLatest, numbersIn, tabAddress, type TabProps } from "./opened-session.ts";
import { RunsTable } from "./runs-table.tsx";

function RunsCard({ of, detail, annotations, query, chosen }: TabProps & { chosen: number[] }) {
  const [excluding, setExcluding] = useState<number>();
  const { excluded } = annotations;
  const action = ({ run }: RunResult) =>
    excluded.has(run) ? (
      <Button
        small
        kind="quiet"
        label={`Include run ${run}`}
        onClick={() => annotations.add({ kind: "include", run })}
      >
        Include
      </Button>
    ) : (
      <Button small kind="quiet" label={`Exclude run ${run}`} onClick={() => setExcluding(run)}>
        Exclude
      </Button>
    );
  return (
    <Card
      title="Runs"
      class="sessions-runs"
      actions={<span class="muted">Tick several to overlay them.</span>}
    >
      <RunsTable
        label="Runs"
        results={detail.results}
        excluded={excluded}
        chosen={chosen}
        onChoose={(runs) => setQuery({ run: runs.length > 0 ? runs : "" })}
        action={mayControl.value && isLatest(detail) ? action : undefined}
      />
      <OtherSession of={of} query={query} />
      {excluding !== undefined && (
        <ExcludeDialog annotations={annotations} run={excluding} onClose={() => setExcluding(undefined)} />
      )}
    </Card>
  );
}

export function RunsTab(props: TabProps) {
  const { of, detail, hasAllRuns, annotations, query } = props;
  const { results, shown } = detail;
  const chosen = query.has("run") ? numbersIn(query, "run") : results.slice(0, 1).map(({ run }) => run);
  const kept = useMemo(
    () => results.filter(({ run }) => !annotations.excluded.has(run)),
    [results, annotations.excluded],
  );
  const chart = useMemo(() => resultsChart(kept, shown.rig.specimen), [kept]);
  const compare = shown.rig.specimen && (
    <LinkButton small href={address(["compare"], { session: of.session })}>
      Compare with theory
    </LinkButton>
  );
  return (
    <>
      {results.length === 0 ? (
        <Card>
          <Empty title="The trigger caught no run">
            <p>
              {shown.rig.keep === "runs"
                ? "This rig keeps only the stretches around its runs, so little of the recording is there."
                : "The samples are all there. You can pick a stretch and analyse it yourself."}
            </p>
            <LinkButton kind="primary" href={tabAddress(of, "recording")}>
              Open the recording
            </LinkButton>
          </Empty>
        </Card>
      ) : (
        <>
          <div class="columns">
            <RunsCard {...props} chosen={chosen} />
            {hasAllRuns && chart && chart.series.length > 0 && <ChartCard chart={chart} actions={compare} />}
          </div>
          <ChosenRuns of={of} runs={chosen} query={query} />
        </>
      )}
      <div class="columns">
        <div class="stack">
          {results.length > 0 && (
            <Card title="Mean and scatter">{hasAllRuns ? <RepeatsTable results={kept} /> : <Loading />}</Card>
          )}
          <NotesCard {...props} run={chosen.length === 1 ? chosen[0] : undefined} />
        </div>
        <div class="stack">
          <IdentificationCard {...props} />
          <CalibrationCard {...props} />
          <RevisionsCard {...props} />
          <LinkCard {...props} />
          <OriginalCard {...props} />
        </div>
      </div>
    </>
  );
}
