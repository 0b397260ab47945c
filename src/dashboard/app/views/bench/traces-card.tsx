import { useSignal, type Signal } from "@preact/signals";
import { extentOf } from "../../../../charts/svg/scale.ts";
import { minMaxIndices } from "../../../../core/decimate.ts";
import { capitalised, withUnit } from "../../../../core/label-text.ts";
import { indexAtTime, sliceRecording, type Channel, type Recording } from "../../../../core/recording.ts";
import { envelope } from "../../../shared/samples.ts";
import { remembered } from "../../shell/preferences.ts";
import { Button, Card, Empty, Plot, Segmented, type Span } from "../../ui/index.ts";
import type { LiveData } from "./live-data.ts";

/** About one for each pixel across. */
const BUCKETS = 700;
/** More would be too flat to read, and too slow to draw. */
const CHANNELS_AT_ONCE = 4;
const SPANS = ["2", "5", "10", "30"] as const;

/** The seconds in sight while following. */
export const spanChoice = remembered("span", ["10", ...SPANS]);

export const channelLabel = ({ name, unit }: Pick<Channel, "name" | "unit">) =>
  capitalised(withUnit(name, unit));

/** The stretch in sight, with a sample beyond each edge so that the line reaches the frame. */
function inSight(samples: Recording, [fromS, toS]: Span): Recording {
  const { timeS } = samples;
  const stretch = sliceRecording(
    samples,
    timeS[indexAtTime(timeS, fromS) - 1],
    timeS[indexAtTime(timeS, toS) + 1],
  );
  return envelope(stretch, (toS - fromS) / BUCKETS);
}

/** Scaled to all that is held, so that the axis stays still between runs and noise is not blown up. */
function steadyRange(values: Float64Array): Span {
  return extentOf(
    { label: "" },
    minMaxIndices(values, 2).map((index) => values[index]),
  );
}

function ChannelPages({ count, first }: { count: number; first: Signal<number> }) {
  if (count <= CHANNELS_AT_ONCE) return null;
  const options = Array.from({ length: Math.ceil(count / CHANNELS_AT_ONCE) }, (_, page) => {
    const value = page * CHANNELS_AT_ONCE;
    const last = Math.min(count, value + CHANNELS_AT_ONCE);
    return { value, label: last > value + 1 ? `Channels ${value + 1}–${last}` : `Channel ${last}` };
  });
  return (
    <Segmented
      label="Channels in sight"
      value={first.value}
      options={options}
      onChange={(value) => (first.value = value)}
    />
  );
}

function Traces({ live, zoom }: { live: LiveData; zoom: Signal<Span | undefined> }) {
  const first = useSignal(0);
  const all = live.samples.value;
  const start = first.value < all.channels.length ? first.value : 0;
  const samples = { ...all, channels: all.channels.slice(start, start + CHANNELS_AT_ONCE) };
  const newestS = samples.timeS.at(-1);
  if (newestS === undefined)
    return <Empty title="No samples yet">The traces start as soon as the rig sends data.</Empty>;
  const spanS = Number(spanChoice.value);
  const range = zoom.value ?? [Math.max(0, newestS - spanS), Math.max(spanS, newestS)];
  const { timeS, channels } = inSight(samples, range);
  return (
    <>
      <ChannelPages count={all.channels.length} first={first} />
      {channels.map((channel, index) => (
        <Plot
          key={channel.name}
          label={`Live ${channel.name}`}
          x={timeS}
          series={[{ label: channel.name, colour: index, values: channel.values }]}
          xLabel={index === channels.length - 1 ? "Session time, s" : undefined}
          yLabel={channelLabel(channel)}
          height={index === channels.length - 1 ? 164 : 130}
          range={range}
          yRange={zoom.value ? undefined : steadyRange(samples.channels[index].values)}
          onRange={live.frozen.value ? (span) => (zoom.value = span) : undefined}
        />
      ))}
    </>
  );
}

/** Every channel as it comes. Frozen, the picture stands still and can be zoomed while the recording goes on. */
export function TracesCard({ live }: { live: LiveData }) {
  const zoom = useSignal<Span | undefined>(undefined);
  const frozen = live.frozen.value;
  const toggle = () => {
    zoom.value = undefined;
    live.setFrozen(!frozen);
  };
  const actions = (
    <>
      <Segmented
        label="Seconds in sight"
        value={spanChoice.value}
        options={SPANS.map((value) => ({ value, label: `${value} s` }))}
        onChange={(value) => {
          zoom.value = undefined;
          spanChoice.value = value;
        }}
      />
      <Button small kind={frozen ? "primary" : "plain"} shortcut="f" onClick={toggle}>
        {frozen ? "Follow" : "Freeze"}
      </Button>
    </>
  );
  return (
    <Card title={frozen ? "Frozen" : "Live"} class="bench-traces" actions={actions}>
      <Traces live={live} zoom={zoom} />
      {frozen && <p class="muted">Drag to zoom, and double-click to zoom out. The recording goes on.</p>}
    </Card>
  );
}
