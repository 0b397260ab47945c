import { useState } from "preact/hooks";
import { counted } from "../../../../core/number-text.ts";
import { specimenKind } from "../../../../runs/kinds.ts";
import {
  Button,
  Card,
  DensityCard,
  Empty,
  Notice,
  NumberField,
  Segmented,
  SelectField,
  setQuery,
  type Span,
} from "../../ui/index.ts";
import type { TabProps } from "./opened-session.ts";
import { SpectrogramCard } from "./spectrogram-card.tsx";
import { roundedS, useSpan } from "./steering.ts";
import { Overview, Traces, WithRecording, type Opened } from "./traces.tsx";
import { WindowResult } from "./window-result.tsx";

const DRAG_TOOLS = [
  { value: "window", label: "Drag to analyse" },
  { value: "zoom", label: "Drag to zoom" },
];

/** Slides a range back inside the recording. Undefined stands for the whole of it. */
function within(range: Span | undefined, durationS: number): Span | undefined {
  const widthS = range ? range[1] - range[0] : Infinity;
  if (!range || widthS >= durationS || widthS <= 0) return undefined;
  const fromS = Math.min(Math.max(0, range[0]), durationS - widthS);
  return [fromS, fromS + widthS];
}

/** The window's edges as numbers, for the keyboard and for exact values. */
function WindowFields({
  window: [fromS, toS],
  onWindow,
}: {
  window: Span;
  onWindow: (window: Span) => void;
}) {
  const [typed, setTyped] = useState<{ over: string; edges: (number | undefined)[] }>();
  const over = `${fromS} ${toS}`;
  const edges = typed?.over === over ? typed.edges : [fromS, toS].map((edgeS) => Number(edgeS.toFixed(4)));
  const type = (first: number | undefined, last: number | undefined) => {
    if (first !== undefined && last !== undefined && last > first) onWindow([first, last]);
    else setTyped({ over, edges: [first, last] });
  };
  return (
    <>
      <NumberField
        label="Window from"
        unit="s"
        value={edges[0]}
        onChange={(edgeS) => type(edgeS, edges[1])}
      />
      <NumberField label="Window to" unit="s" value={edges[1]} onChange={(edgeS) => type(edges[0], edgeS)} />
    </>
  );
}

function Explorer({ opened, detail, query }: TabProps & { opened: Opened }) {
  const { channels, durationS, gapsS, omissionsS } = opened.outline;
  const [zoomed, setZoomed] = useSpan(query, "range");
  const [window, setWindow] = useSpan(query, "window");
  const [tool, setTool] = useState("window");
  const range = within(zoomed, durationS) ?? [0, durationS];
  const onRange = (wanted?: Span) => setZoomed(within(wanted, durationS));
  const named = (name: string | null | undefined) => channels.find((each) => each.name === name);
  const channel = named(query.get("channel")) ?? named(detail.shown.rig.trigger.channel) ?? channels[0];

  const actions = (
    <>
      <Segmented label="What a drag does" value={tool} options={DRAG_TOOLS} onChange={setTool} />
      <Button small disabled={!zoomed} onClick={() => onRange()}>
        Show all
      </Button>
    </>
  );
  return (
    <>
      <Card title="Recording" actions={actions}>
        {gapsS.length > 0 && (
          <Notice tone="caution">
            The link left {counted(gapsS.length, "gap")}. The line breaks at each.
          </Notice>
        )}
        {omissionsS.length > 0 && (
          <Notice>
            This rig keeps only the stretches around its runs. The line breaks where it was at rest.
          </Notice>
        )}
        <Traces
          opened={opened}
          range={range}
          onRange={onRange}
          window={window}
          onWindow={tool === "window" ? setWindow : undefined}
        />
        <Overview opened={opened} window={zoomed && range} onWindow={onRange} />
        <div class="row sessions-settings">
          {window ? (
            <WindowFields window={window} onWindow={setWindow} />
          ) : (
            <Button onClick={() => setWindow(range)}>Analyse what is in sight</Button>
          )}
          {window && channels.length > 1 && (
            <SelectField
              label={specimenKind(detail.shown.rig.kind).settings ? "Spectra of" : "Channel"}
              value={channel.name}
              options={channels.map(({ name }) => name)}
              onChange={(name) => setQuery({ channel: name })}
            />
          )}
          {window && <Button onClick={() => setWindow()}>Clear the window</Button>}
          <span class="muted">The wheel or + and − zoom, and the arrows pan.</span>
        </div>
      </Card>
      {window ? (
        <>
          <WindowResult of={opened.of} detail={detail} window={window} channel={channel.name} />
          <DensityCard
            path="/sessions/spectrum"
            query={{
              ...opened.of,
              fromS: roundedS(window[0]),
              toS: roundedS(window[1]),
              channel: channel.name,
            }}
          />
          <SpectrogramCard of={opened.of} span={window} channel={channel} />
        </>
      ) : (
        <Card>
          <Empty title="Drag across a pluck or a load cycle">
            Its result, spectrum and spectrogram appear here, and follow as you move the window. Nothing is
            stored.
          </Empty>
        </Card>
      )}
    </>
  );
}

export function RecordingTab(props: TabProps) {
  return <WithRecording of={props.of}>{(opened) => <Explorer {...props} opened={opened} />}</WithRecording>;
}
