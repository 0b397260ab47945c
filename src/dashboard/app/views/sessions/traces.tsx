import type { ComponentChildren } from "preact";
import { useMemo } from "preact/hooks";
import { indexAtTime } from "../../../../core/recording.ts";
import type { Outline } from "../../../../results/archive/build-index.ts";
import type { ThinnedStretch } from "../../../../results/archive/read-index.ts";
import { Card, channelLabel, Empty, Loaded, Plot, useApi, useFollowing, type Span } from "../../ui/index.ts";
import type { PlotControls } from "../../ui/plot-gestures.ts";
import type { SessionKey } from "./opened-session.ts";

/** A session's recording, ready to be zoomed through. */
export interface Opened {
  of: SessionKey;
  outline: Outline;
  whole: ThinnedStretch;
}

/** Opens the recording, and deals with the wait and with there being none. */
export function WithRecording({
  of,
  children,
}: {
  of: SessionKey;
  children: (opened: Opened) => ComponentChildren;
}) {
  const outline = useApi<Outline>("/sessions/outline", { ...of });
  const whole = useApi<ThinnedStretch>(outline.data && "/sessions/trace", {
    ...of,
    fromS: 0,
    toS: outline.data?.durationS,
  });
  if (outline.data && whole.data && outline.data.samples > 1) {
    return <>{children({ of, outline: outline.data, whole: whole.data })}</>;
  }
  return (
    <Card>
      <Loaded<unknown>
        of={outline.data ? whole : outline}
        loading="Reading the recording. The first time, an hour of it takes some seconds…"
      >
        {() => (
          <Empty title="This session holds no samples">
            The rig sent nothing that could be read as a sample.
          </Empty>
        )}
      </Loaded>
    </Card>
  );
}

/** A stretch around `range` that stays the same while the range is panned or zoomed a little. */
function stretchAround([fromS, toS]: Span): { fromS: number; toS: number } {
  const stepS = 2 ** Math.floor(Math.log2(Math.max(toS - fromS, 1e-3)) - 1);
  return { fromS: (Math.floor(fromS / stepS) - 1) * stepS, toS: (Math.ceil(toS / stepS) + 1) * stepS };
}

/** The overview with the finer stretch set into it, so that something is drawn wherever the hand goes. */
function withDetail(whole: ThinnedStretch, detail: ThinnedStretch | undefined): ThinnedStretch {
  if (!detail || detail.timeS.length === 0) return whole;
  const start = whole.timeS.findLastIndex((timeS) => timeS < detail.timeS[0]) + 1;
  const end = whole.timeS.findLastIndex((timeS) => timeS <= detail.timeS[detail.timeS.length - 1]) + 1;
  const spliced = <Item,>(all: Item[], part: Item[]) => [...all.slice(0, start), ...part, ...all.slice(end)];
  return {
    ...whole,
    timeS: spliced(whole.timeS, detail.timeS),
    values: whole.values.map((all, i) => spliced(all, detail.values[i])),
  };
}

const drawable = (values: (number | null)[]) => Float64Array.from(values, (value) => value ?? NaN);

/** A channel's extremes over the whole recording, with a margin. */
function fullScale(values: Float64Array): Span | undefined {
  const known = values.filter(Number.isFinite);
  const [least, greatest] = [Math.min(...known), Math.max(...known)];
  return greatest > least ? [least - (greatest - least) / 20, greatest + (greatest - least) / 20] : undefined;
}

interface TracesProps extends PlotControls {
  opened: Opened;
  range: Span;
  /** For a replay: nothing later is drawn, and the scales stand still. */
  untilS?: number;
}

/** Every channel over a range, drawn at once from what is at hand and sharpened as the detail arrives. */
export function Traces({ opened: { of, outline, whole }, untilS, ...controls }: TracesProps) {
  const detail = useFollowing<ThinnedStretch>("/sessions/trace", {
    ...of,
    ...stretchAround(controls.range),
  }).data;
  const { timeS, values } = useMemo(() => {
    const drawn = withDetail(whole, detail);
    return { timeS: Float64Array.from(drawn.timeS), values: drawn.values.map(drawable) };
  }, [whole, detail]);
  const scales = useMemo(() => whole.values.map(drawable).map(fullScale), [whole]);
  const [fromS, toS] = controls.range;
  const start = Math.max(0, indexAtTime(timeS, fromS) - 1);
  const end = untilS === undefined ? indexAtTime(timeS, toS) + 1 : indexAtTime(timeS, untilS);
  return (
    <>
      {outline.channels.map((channel, index) => (
        <Plot
          key={channel.name}
          {...controls}
          label={`${channel.name} against time`}
          x={timeS.subarray(start, end)}
          xLabel={index === outline.channels.length - 1 ? "Time, s" : undefined}
          yLabel={channelLabel(channel)}
          yRange={untilS === undefined ? undefined : scales[index]}
          series={[{ label: channel.name, colour: index, values: values[index].subarray(start, end) }]}
          height={outline.channels.length === 1 ? 280 : 170}
        />
      ))}
    </>
  );
}

/** The whole recording as a strip, on which the part in sight is shaded and can be dragged. */
export function Overview({ opened: { outline, whole }, ...controls }: { opened: Opened } & PlotControls) {
  const values = useMemo(() => drawable(whole.values[0]), [whole]);
  return (
    <div class="sessions-overview">
      <Plot
        {...controls}
        label="The whole recording"
        x={whole.timeS}
        range={[0, outline.durationS]}
        xLabel="The whole recording, s"
        yLabel={outline.channels[0].unit ?? ""}
        series={[{ label: outline.channels[0].name, colour: "neutral", values }]}
        height={96}
      />
    </div>
  );
}
