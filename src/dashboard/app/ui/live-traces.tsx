import { mean } from "../../../analysis/numerics/statistics.ts";
import { PALETTES, seriesColour } from "../../../charts/palette.ts";
import { extentOf } from "../../../charts/svg/scale.ts";
import { minMaxIndices } from "../../../core/decimate.ts";
import { capitalised } from "../../../core/label-text.ts";
import { indexAtTime, sliceRecording, type Recording } from "../../../core/recording.ts";
import { thinSamples } from "../../shared/samples.ts";
import { theme } from "../state/preferences.ts";
import { channelLabel } from "./channel-label.ts";
import { Plot, type Span } from "./plot.tsx";
import { Empty } from "./states.tsx";

/** About one for each pixel across. */
const BUCKETS = 700;
/** A reading that changed more often than this could not be read. */
const READING_S = 0.25;
const READING_DIGITS = 4;

/** The stretch in sight, with a sample beyond each edge so that the line reaches the frame. */
function inSight(samples: Recording, [fromS, toS]: Span): Recording {
  const { timeS } = samples;
  const stretch = sliceRecording(
    samples,
    timeS[indexAtTime(timeS, fromS) - 1],
    timeS[indexAtTime(timeS, toS) + 1],
  );
  return thinSamples(stretch, (toS - fromS) / BUCKETS);
}

/** Scaled to all that is held, so that the axis stays still between runs and noise is not blown up. */
function steadyRange(values: Float64Array): Span {
  return extentOf(
    { label: "" },
    minMaxIndices(values, 2).map((index) => values[index]),
  );
}

/** The mean of the last whole period, as a panel meter shows it: the axis sets the decimals, so they stand still. */
function readingText(timeS: Float64Array, values: Float64Array, axis: Span): string {
  const toS = Math.floor(timeS[timeS.length - 1] / READING_S) * READING_S;
  const period = values.subarray(indexAtTime(timeS, toS - READING_S), indexAtTime(timeS, toS));
  const reading = period.length > 0 ? mean(period) : values[values.length - 1];
  if (!Number.isFinite(reading)) return "–";
  const wholeDigits = Math.floor(Math.log10(Math.max(...axis.map(Math.abs)))) + 1;
  const text = Math.abs(reading).toFixed(Math.min(9, Math.max(0, READING_DIGITS - wholeDigits)));
  return reading < 0 && Number(text) > 0 ? `−${text}` : text;
}

function Readings({
  samples: { timeS, channels },
  axes,
  isStale,
}: Pick<LiveTracesProps, "samples" | "isStale"> & { axes: Span[] }) {
  return (
    <ul class="plot-legend readings" aria-label="Readings">
      {channels.map(({ name, unit, values }, index) => (
        <li key={name} style={{ "--swatch": seriesColour(index, PALETTES[theme.value]) }}>
          <span class="visually-hidden">{capitalised(name)} </span>
          <strong>{isStale ? "–" : readingText(timeS, values, axes[index])}</strong> {unit}
        </li>
      ))}
    </ul>
  );
}

interface LiveTracesProps {
  samples: Recording;
  /** No samples are coming. An old reading could pass for the present load, so none is shown. */
  isStale: boolean;
  /** The seconds in sight, up to the newest sample, unless `zoom` is given. */
  spanS: number;
  zoom?: Span;
  onZoom?: (zoom: Span | undefined) => void;
}

/** Each channel's present reading, and its latest seconds. */
export function LiveTraces({ samples, isStale, spanS, zoom, onZoom }: LiveTracesProps) {
  const newestS = samples.timeS.at(-1);
  if (newestS === undefined)
    return <Empty title="No samples yet">The traces start as soon as the rig sends data.</Empty>;
  const range = zoom ?? [Math.max(0, newestS - spanS), Math.max(spanS, newestS)];
  const { timeS, channels } = inSight(samples, range);
  const axes = samples.channels.map(({ values }) => steadyRange(values));
  return (
    <>
      <Readings samples={samples} axes={axes} isStale={isStale} />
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
          yRange={zoom ? undefined : axes[index]}
          onRange={onZoom}
        />
      ))}
    </>
  );
}
