import { useSignal, type Signal } from "@preact/signals";
import { remembered } from "../../state/preferences.ts";
import { Button, Card, LiveTraces, Segmented, type LiveData, type Span } from "../../ui/index.ts";

/** More would be too flat to read, and too slow to draw. */
const CHANNELS_AT_ONCE = 4;
const SPANS = ["2", "5", "10", "30"] as const;

/** The seconds in sight while following. */
export const spanChoice = remembered("span", ["10", ...SPANS]);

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

interface TracesProps {
  live: LiveData;
  isStale: boolean;
}

function Traces({ live, isStale, zoom }: TracesProps & { zoom: Signal<Span | undefined> }) {
  const first = useSignal(0);
  const all = live.samples.value;
  const start = first.value < all.channels.length ? first.value : 0;
  const samples = { ...all, channels: all.channels.slice(start, start + CHANNELS_AT_ONCE) };
  return (
    <>
      <ChannelPages count={all.channels.length} first={first} />
      <LiveTraces
        samples={samples}
        isStale={isStale}
        spanS={Number(spanChoice.value)}
        zoom={zoom.value}
        onZoom={live.frozen.value ? (span) => (zoom.value = span) : undefined}
      />
    </>
  );
}

/** Every channel as it comes. Frozen, the picture stands still and can be zoomed while the recording goes on. */
export function TracesCard({ live, isStale }: TracesProps) {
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
    <Card
      title={frozen ? "Frozen" : isStale ? "Last received" : "Live"}
      class="bench-traces"
      actions={actions}
    >
      <Traces live={live} isStale={isStale} zoom={zoom} />
      {frozen && <p class="muted">Drag to zoom, and double-click to zoom out. The recording goes on.</p>}
    </Card>
  );
}
