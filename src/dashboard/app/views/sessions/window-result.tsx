import { useState } from "preact/hooks";
import type { RunResult } from "../../../../runs/kinds.ts";
import { Card, Loaded, Notice, useFollowing, type Span } from "../../ui/index.ts";
import type { TabProps } from "./opened-session.ts";
import { RunCards } from "./run-cards.tsx";
import { RunsTable } from "./runs-table.tsx";
import { roundedS } from "./steering.ts";

/** All of them in a table, and those that are ticked in full. */
function SeveralRuns({ results }: { results: RunResult[] }) {
  const [chosen, setChosen] = useState([results[0].run]);
  return (
    <>
      <Card title={`${results.length} runs in the window`}>
        <RunsTable
          label="Runs in the window"
          {...{ results, chosen }}
          excluded={new Map()}
          onChoose={setChosen}
        />
      </Card>
      {results
        .filter(({ run }) => chosen.includes(run))
        .map((result) => (
          <RunCards key={result.run} title={`Run ${result.run} of the window`} result={result} />
        ))}
    </>
  );
}

interface WindowResultProps extends Pick<TabProps, "of" | "detail"> {
  window: Span;
  channel: string;
}

export function WindowResult({ of, detail: { results: stored }, window, channel }: WindowResultProps) {
  const [fromS, toS] = window.map(roundedS);
  const begun = stored.filter(({ startS }) => startS < toS);
  const setPoints = new Set(begun.filter(({ startS }) => startS >= fromS).map(({ setPointN }) => setPointN));
  const setPointN = setPoints.size > 1 ? undefined : begun.at(-1)?.setPointN;
  const analysis = useFollowing<RunResult[]>("/sessions/analysis", { ...of, fromS, toS, channel, setPointN });
  return (
    <div class="stack" aria-busy={analysis.loading}>
      {setPoints.size > 1 && <Notice>The set-point changes within the window, so none is assumed.</Notice>}
      <Loaded of={analysis} loading="Analysing…">
        {(results) =>
          results.length > 1 ? (
            <SeveralRuns results={results} />
          ) : (
            <RunCards title="Result of the window" result={results[0]} />
          )
        }
      </Loaded>
    </div>
  );
}
