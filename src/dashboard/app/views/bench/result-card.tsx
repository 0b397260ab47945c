import { useState } from "preact/hooks";
import { capitalised } from "../../../../core/label-text.ts";
import { verdictOn } from "../../../../runs/figures.ts";
import type { RunResult, Specimen } from "../../../../runs/kinds.ts";
import {
  Button,
  Card,
  Empty,
  ExcludeDialog,
  mayControl,
  Notice,
  RunReadouts,
  setQuery,
  type Annotations,
} from "../../ui/index.ts";

const VERDICT_TONES = { pass: "good", marginal: "caution", fail: "bad" } as const;

interface ResultCardProps {
  result?: RunResult;
  /** With the average so far, where its test builds one. */
  average?: RunResult;
  /** It was chosen from the list, and does not give way to the next. */
  pinned: boolean;
  specimen?: Specimen;
  annotations: Annotations;
}

function Verdict({ result, specimen }: { result: RunResult; specimen?: Specimen }) {
  const verdict = verdictOn(result, specimen);
  if (!verdict) return null;
  return (
    <Notice tone={VERDICT_TONES[verdict.outcome]}>
      <strong>{capitalised(verdict.outcome)}.</strong> {verdict.detail}
    </Notice>
  );
}

function ShownResult({
  result,
  average,
  pinned,
  specimen,
  annotations,
  onExclude,
}: ResultCardProps & { onExclude: (run: number) => void }) {
  if (!result) {
    return (
      <Card title="Result" class="bench-result">
        <Empty title="No result yet">It appears as soon as a run has ended.</Empty>
      </Card>
    );
  }
  const { run } = result;
  const reason = annotations.excluded.get(run);
  const toggle = () => (reason ? annotations.add({ kind: "include", run }) : onExclude(run));
  const actions = (
    <>
      {pinned && (
        <Button small onClick={() => setQuery({ run: undefined })}>
          Latest
        </Button>
      )}
      <Button small shortcut="x" disabled={!mayControl.value} onClick={toggle}>
        {reason ? "Include" : "Exclude"}
      </Button>
    </>
  );
  return (
    <Card title={`Result of run ${run}`} class="bench-result" actions={actions}>
      <div class="stack bench-figures" role="group" aria-label="Figures and warnings" tabIndex={0}>
        {reason ? (
          <Notice tone="neutral">Excluded: {reason}</Notice>
        ) : (
          <Verdict result={result} specimen={specimen} />
        )}
        <RunReadouts result={result} average={average} />
      </div>
    </Card>
  );
}

/** The dialog keeps to the run that it was opened for, although a newer one, or a new session, may come meanwhile. */
export function ResultCard(props: ResultCardProps) {
  const [excluding, setExcluding] = useState<number>();
  return (
    <>
      <ShownResult {...props} onExclude={(run) => setExcluding(excluding ?? run)} />
      {excluding !== undefined && (
        <ExcludeDialog
          annotations={props.annotations}
          run={excluding}
          onClose={() => setExcluding(undefined)}
        />
      )}
    </>
  );
}
