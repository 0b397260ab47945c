import "./bench.css";
import type { ComponentChildren } from "preact";
import { useEffect, useMemo, useRef, useState } from "preact/hooks";
import { identificationText } from "../../../../core/identification.ts";
import { averageUpTo } from "../../../../runs/charts.ts";
import { cyclesLoad, specimenKind } from "../../../../runs/kinds.ts";
import type { BenchSummary } from "../../../shared/messages.ts";
import {
  Badge,
  Button,
  Card,
  isLive,
  mayControl,
  NoteDialog,
  NoteList,
  Page,
  RepeatsTable,
  setQuery,
  SimulatedBadge,
  useAnnotations,
  useLiveData,
  WithBench,
  type Annotations,
  type View,
} from "../../ui/index.ts";
import { LoopCard } from "./loop-card.tsx";
import { RefitButton } from "./refit-dialog.tsx";
import { ResultCard } from "./result-card.tsx";
import { AverageCard, MainChart, RunChart } from "./result-charts.tsx";
import { RunsCard } from "./runs-card.tsx";
import { LinkLamp, NewSessionButton, SessionCard, specimenText } from "./session-card.tsx";
import { SpectrumCard } from "./spectrum-card.tsx";
import { StateCard } from "./state-card.tsx";
import { TracesCard } from "./traces-card.tsx";

function NoteButton({ annotations, run }: { annotations: Annotations; run?: number }) {
  const [opened, setOpened] = useState<{ run?: number }>();
  return (
    <>
      <Button shortcut="n" disabled={!mayControl.value} onClick={() => setOpened(opened ?? { run })}>
        Note
      </Button>
      {opened && (
        <NoteDialog annotations={annotations} run={opened.run} onClose={() => setOpened(undefined)} />
      )}
    </>
  );
}

/** The number of a run that was chosen means another run in the next session. */
function useUnpinning(session: string): void {
  const shown = useRef(session);
  useEffect(() => {
    if (shown.current !== session) setQuery({ run: undefined });
    shown.current = session;
  }, [session]);
}

interface LiveBenchProps {
  bench: BenchSummary;
  tabs: ComponentChildren;
  /** The run that the address names. Otherwise the latest is shown. */
  pinnedRun: number;
}

function LiveBench({ bench, tabs, pinnedRun }: LiveBenchProps) {
  const { id, rig, status } = bench;
  const showsLoop = cyclesLoad(specimenKind(rig.kind));
  const live = useLiveData(id);
  const annotations = useAnnotations(status.session.name);
  const { excluded, notes } = annotations;
  const identification = annotations.corrections.at(-1) ?? status.session;
  useUnpinning(status.session.name);

  const results = live.results.value;
  const kept = useMemo(() => results.filter(({ run }) => !excluded.has(run)), [results, excluded]);
  const pinned = results.find(({ run }) => run === pinnedRun);
  const shown = pinned ?? results.at(-1);
  const average = useMemo(() => {
    const marked = results.map((result) => ({ ...result, excludedBecause: excluded.get(result.run) }));
    return shown && averageUpTo(shown, marked);
  }, [shown, results, excluded]);

  const badges = (
    <>
      {rig.specimen && <Badge>{specimenText(rig)}</Badge>}
      {identificationText(identification) && <Badge>{identificationText(identification)}</Badge>}
      {status.simulated && <SimulatedBadge />}
      <span class="muted bench-link">
        <LinkLamp bench={bench} />
      </span>
    </>
  );
  const actions = (
    <>
      {tabs}
      <NoteButton annotations={annotations} run={shown?.run} />
      <RefitButton key={id} bench={bench} identification={identification} />
      <NewSessionButton bench={bench} identification={identification} />
    </>
  );
  return (
    <Page title={rig.name} badges={badges} actions={actions}>
      <div class="bench-screen">
        <StateCard bench={bench} latest={results.at(-1)} />
        <ResultCard
          result={shown}
          average={average}
          pinned={pinned !== undefined}
          specimen={rig.specimen}
          annotations={annotations}
        />
        <MainChart bench={bench} kept={kept} />
        <TracesCard live={live} isStale={!isLive(bench)} />
        <RunChart result={average ?? shown} />
        {showsLoop ? <LoopCard bench={bench} live={live} /> : <SpectrumCard live={live} />}
      </div>
      {average && <AverageCard average={average} />}
      <div class="columns">
        <RunsCard results={results} excluded={excluded} shown={shown} />
        <Card title="Mean and scatter">
          <RepeatsTable results={kept} />
        </Card>
      </div>
      <div class="columns">
        <SessionCard bench={bench} />
        <Card title="Notes">
          <NoteList notes={notes} />
        </Card>
        {showsLoop && <SpectrumCard live={live} />}
      </div>
    </Page>
  );
}

export const view: View = {
  path: "bench",
  title: "Bench",
  order: 1,
  component: ({ parts, query }) => (
    <WithBench path="bench" title="Bench" benchId={parts.at(0)}>
      {(bench, tabs) => <LiveBench bench={bench} tabs={tabs} pinnedRun={Number(query.get("run"))} />}
    </WithBench>
  ),
};
