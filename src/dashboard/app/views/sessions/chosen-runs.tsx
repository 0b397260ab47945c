import { useMemo } from "preact/hooks";
import { localTimeText } from "../../../../core/label-text.ts";
import { labelledByRun, overlayCharts } from "../../../../runs/charts.ts";
import type { RunResult } from "../../../../runs/kinds.ts";
import {
  ChartCard,
  LinkButton,
  Loaded,
  SelectField,
  setQuery,
  useAnnotations,
  useApi,
} from "../../ui/index.ts";
import { numbersIn, tabAddress, type SessionKey } from "./opened-session.ts";
import { RunCards } from "./run-cards.tsx";
import { RunsTable } from "./runs-table.tsx";
import { useSessionCatalogue, useSessionDetail } from "./stored-lists.ts";

/** Whole, with their traces. */
export function useResults(of: SessionKey | undefined, runs: number[]) {
  return useApi<RunResult[]>(of && runs.length > 0 ? "/sessions/results" : undefined, { ...of, run: runs });
}

function OtherRuns({ session, chosen }: { session: string; chosen: number[] }) {
  const detail = useSessionDetail({ session });
  const { excluded } = useAnnotations(session);
  const onChoose = (otherRun: number[]) => setQuery({ otherRun });
  return (
    <Loaded of={detail}>
      {({ results }) => (
        <RunsTable label="Runs of the other session" {...{ results, excluded, chosen, onChoose }} />
      )}
    </Loaded>
  );
}

/** Brings runs of a second session into the overlay. */
export function OtherSession({ of, query }: { of: SessionKey; query: URLSearchParams }) {
  const other = query.get("other") ?? "";
  const sessions = useSessionCatalogue().data?.sessions ?? [];
  const options = sessions
    .filter(({ name, runs }) => name !== of.session && runs > 0)
    .map(({ name, startedAt, specimen, rig }) => ({
      value: name,
      label: `${localTimeText(startedAt)}, ${specimen ?? rig}`,
    }));
  if (options.length === 0) return null;
  return (
    <>
      <div class="row">
        <SelectField
          label="Overlay runs of another session"
          value={other}
          options={[{ value: "", label: "None" }, ...options]}
          onChange={(name) => setQuery({ other: name || undefined, otherRun: undefined })}
        />
      </div>
      {other && <OtherRuns key={other} session={other} chosen={numbersIn(query, "otherRun")} />}
    </>
  );
}

function Overlay({ own, others = [] }: { own: RunResult[]; others?: RunResult[] }) {
  const charts = useMemo(
    () => overlayCharts([...labelledByRun(own), ...labelledByRun(others, "Other session, run")]),
    [own, others],
  );
  return (
    <div class="columns">
      {charts.map((chart, index) => (
        <ChartCard key={index} chart={chart} />
      ))}
    </div>
  );
}

/** One run in full, or several overlaid. */
export function ChosenRuns({ of, runs, query }: { of: SessionKey; runs: number[]; query: URLSearchParams }) {
  const other = query.get("other");
  const own = useResults(of, runs);
  const others = useResults(other ? { session: other } : undefined, numbersIn(query, "otherRun")).data;
  const show = (results: RunResult[]) => {
    if (results.length !== 1 || others?.length) return <Overlay own={results} others={others} />;
    const [result] = results;
    const { startS, endS } = result;
    const marginS = (endS - startS) / 2;
    const inRecording = { range: [startS - marginS, endS + marginS], window: [startS, endS] };
    const link = (
      <LinkButton small href={tabAddress(of, "recording", inRecording)}>
        Show in the recording
      </LinkButton>
    );
    return <RunCards title={`Run ${result.run}`} result={result} actions={link} />;
  };
  return runs.length === 0 ? show([]) : <Loaded of={own}>{show}</Loaded>;
}
