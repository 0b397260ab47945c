import { useEffect, useMemo, useState } from "preact/hooks";
import { specimenKind, type RunResult } from "../../../../runs/kinds.ts";
import type { BenchSummary } from "../../../shared/messages.ts";
import { connection } from "../../state/connection.ts";
import {
  address,
  Button,
  CheckField,
  command,
  mayControl,
  Notice,
  useShortcut,
  Warnings,
} from "../../ui/index.ts";
import { beep, beepChoice } from "./beep.ts";
import { Controls } from "./controls.tsx";
import { headlineOf } from "./headline.ts";

const GOOD_SHOWN_MS = 5000;

/** Sounds each result that comes while the page is open, and tells whether the latest has only just come. */
function useJustJudged({ status }: BenchSummary, latest: RunResult | undefined): boolean {
  const runsBefore = useMemo(() => status.session.runs, [status.session.name]);
  const [stale, setStale] = useState<number>();
  const run = latest && latest.run > runsBefore ? latest.run : undefined;
  useEffect(() => {
    setStale(undefined);
    if (run === undefined) return undefined;
    beep(latest?.repeatBecause ? "repeat" : "good");
    const timer = setTimeout(() => setStale(run), GOOD_SHOWN_MS);
    return () => clearTimeout(timer);
  }, [run]);
  return run !== undefined && run !== stale;
}

function BeepChoice() {
  const choose = (isOn: boolean) => {
    beepChoice.value = isOn ? "on" : "off";
    beep("good");
  };
  useShortcut("b", () => choose(beepChoice.peek() === "off"));
  return <CheckField label="Beep" value={beepChoice.value === "on"} onChange={choose} />;
}

function PlanProgress({ bench: { id, status } }: { bench: BenchSummary }) {
  const { plan } = status;
  if (!plan || plan.outcome) return null;
  const done = plan.steps.filter(({ outcome }) => outcome).length;
  return (
    <div class="row spread">
      <a href={address(["plans", id])}>
        {plan.name}: step {Math.min(done + 1, plan.steps.length)} of {plan.steps.length}
      </a>
      {plan.prompt?.confirm && (
        <Button
          kind="primary"
          shortcut="d"
          disabled={!mayControl.value}
          onClick={() => command(id, { kind: "confirm" })}
        >
          Done
        </Button>
      )}
    </div>
  );
}

function AutopilotNotice({ bench: { rig, status } }: { bench: BenchSummary }) {
  if (!status.onAutopilot) return null;
  const { run, force } = specimenKind(rig.kind).words;
  return (
    <Notice>
      The demo runs {run}s by itself. Set a {force} or press Stop to take over.
    </Notice>
  );
}

/** A missing calibration or zero comes with a link to where it is made. */
function Hints({ bench: { id, rig, status } }: { bench: BenchSummary }) {
  const uncalibrated = status.hints.find(({ code }) => code === "uncalibrated" || code === "zero-not-taken");
  const channel = rig.channels.find(({ name }) => uncalibrated?.message.startsWith(`"${name}"`))?.name;
  return (
    <>
      {uncalibrated && (
        <Notice tone="caution">
          {uncalibrated.message} <a href={address(["calibrate", id], { channel })}>Calibrate it</a>
        </Notice>
      )}
      <Warnings
        warnings={status.hints.filter((hint) => hint !== uncalibrated && hint.code !== "still-loaded")}
      />
    </>
  );
}

export function StateCard({ bench, latest }: { bench: BenchSummary; latest?: RunResult }) {
  const { alarm, link } = bench.status;
  const justJudged = useJustJudged(bench, latest);
  const { tone, word, detail } = headlineOf({
    ...bench,
    latest,
    justJudged,
    connection: connection.value,
  });
  const trouble = alarm?.message ?? (link.kind === "lost" || link.kind === "stalled" ? "link" : undefined);
  useEffect(() => {
    if (trouble) beep("alarm");
  }, [trouble]);
  return (
    <section class="card bench-state" aria-label="State and controls">
      <div class={`bench-headline ${tone}`} role="status" aria-label="State">
        <strong>{word}</strong>
        <p>{detail}</p>
      </div>
      <BeepChoice />
      <AutopilotNotice bench={bench} />
      <PlanProgress bench={bench} />
      <Hints bench={bench} />
      <Controls bench={bench} />
    </section>
  );
}
