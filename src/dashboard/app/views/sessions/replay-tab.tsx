import { useEffect, useState } from "preact/hooks";
import { Button, Card, Empty, Loaded, Notice, Segmented } from "../../ui/index.ts";
import { useResults } from "./chosen-runs.tsx";
import { clockText } from "./clock-text.ts";
import { numbersIn, type TabProps } from "./opened-session.ts";
import { RunCards } from "./run-cards.tsx";
import { roundedS, useInAddress } from "./steering.ts";
import { Traces, WithRecording, type Opened } from "./traces.tsx";

const SPEEDS = [0.25, 1, 4, 16, 64].map((value) => ({ value, label: `${value}×` }));
/** What is in sight takes this long to pass, whatever the speed. */
const IN_SIGHT_S = 5;
/** Leaves a moment of rest before a run that is jumped to. */
const LEAD_IN_S = 0.2;

/** A playhead in session time, which stops at the end. */
function usePlayhead(startS: number, durationS: number, speed: number) {
  const [atS, setAtS] = useState(Math.min(Math.max(0, startS), durationS));
  const [isWanted, setIsWanted] = useState(false);
  const isPlaying = isWanted && atS < durationS;
  useEffect(() => {
    if (!isPlaying) return undefined;
    let lastMs: number | undefined;
    let frame = requestAnimationFrame(function advance(nowMs) {
      // A hidden tab gets no frames, and should find the replay where it left it.
      const passedS = Math.min(1, (nowMs - (lastMs ?? nowMs)) / 1000);
      lastMs = nowMs;
      setAtS((beforeS) => Math.min(durationS, beforeS + passedS * speed));
      frame = requestAnimationFrame(advance);
    });
    return () => cancelAnimationFrame(frame);
  }, [isPlaying, speed, durationS]);
  const toggle = () => {
    if (atS >= durationS) setAtS(0);
    setIsWanted(!isPlaying);
  };
  const seek = (toS: number) => {
    setAtS(Math.min(Math.max(0, toS), durationS));
    setIsWanted(isPlaying);
  };
  return { atS, isPlaying, toggle, seek };
}

function LastRun({ of, run, annotations }: Pick<TabProps, "of" | "annotations"> & { run: number }) {
  return (
    <Loaded of={useResults(of, [run])}>
      {([result]) => (
        <RunCards title={`Run ${result.run}`} result={result}>
          {annotations.excluded.has(result.run) && (
            <Notice>Excluded: {annotations.excluded.get(result.run)}</Notice>
          )}
        </RunCards>
      )}
    </Loaded>
  );
}

function Player({ opened, detail: { results }, annotations, query }: TabProps & { opened: Opened }) {
  const { durationS } = opened.outline;
  const [speed, setSpeed] = useState(
    SPEEDS.find(({ value }) => String(value) === query.get("speed"))?.value ?? 1,
  );
  const { atS, isPlaying, toggle, seek } = usePlayhead(numbersIn(query, "at").at(0) ?? 0, durationS, speed);
  useInAddress({ at: isPlaying ? undefined : roundedS(atS), speed: speed === 1 ? undefined : speed });

  const inSightS = Math.min(IN_SIGHT_S * speed, durationS);
  const fromS = Math.max(0, atS - inSightS);
  const last = results.findLast(({ endS }) => endS <= atS);
  const startsS = results.map(({ startS }) => Math.max(0, startS - LEAD_IN_S));
  const [previousS, nextS] = [
    startsS.findLast((startS) => startS < atS - 1),
    startsS.find((startS) => startS > atS),
  ];
  return (
    <>
      <Card
        title="Replay"
        actions={<Segmented label="Speed" value={speed} options={SPEEDS} onChange={setSpeed} />}
      >
        <Traces opened={opened} range={[fromS, fromS + inSightS]} untilS={atS} />
        <div class="row sessions-transport">
          <Button kind="primary" shortcut="p" onClick={toggle}>
            {isPlaying ? "Pause" : "Play"}
          </Button>
          <Button disabled={previousS === undefined} onClick={() => seek(previousS ?? 0)}>
            Previous run
          </Button>
          <Button disabled={nextS === undefined} onClick={() => seek(nextS ?? 0)}>
            Next run
          </Button>
          <input
            type="range"
            aria-label="Position"
            aria-valuetext={clockText(atS)}
            max={durationS}
            step="any"
            value={atS}
            onInput={({ currentTarget }) => seek(currentTarget.valueAsNumber)}
          />
          <span role="timer">
            {clockText(atS)} / {clockText(durationS)}
          </span>
        </div>
      </Card>
      {last ? (
        <LastRun of={opened.of} run={last.run} annotations={annotations} />
      ) : (
        <Card>
          <Empty title="No run has ended yet">
            Each result appears here at the moment when it did on the bench.
          </Empty>
        </Card>
      )}
    </>
  );
}

export function ReplayTab(props: TabProps) {
  return <WithRecording of={props.of}>{(opened) => <Player {...props} opened={opened} />}</WithRecording>;
}
