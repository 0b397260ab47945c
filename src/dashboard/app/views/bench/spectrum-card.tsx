import type { LiveSpectrum } from "../../../../bench/live-spectrum.ts";
import { formatNumber } from "../../../../core/number-text.ts";
import { Card, channelLabel, Empty, Plot, type LiveData, type Span } from "../../ui/index.ts";

const LEAST_DECADES = 5;

/** Whole decades from below the noise, so that the axis seldom jumps. */
function amplitudeRange({ amplitude, noise }: LiveSpectrum, held: number[] = []): Span | undefined {
  if (!(noise > 0)) return undefined;
  const least = Math.floor(Math.log10(noise / 3));
  const greatest = Math.ceil(Math.log10(Math.max(...amplitude, ...held)));
  return [10 ** least, 10 ** Math.max(greatest, least + LEAST_DECADES)];
}

export function SpectrumCard({ live }: { live: LiveData }) {
  const spectrum = live.spectrum.value;
  const heldSpectrum = live.heldSpectrum.value;
  // The lines lie at other frequencies while the first seconds of a session fill up.
  const held =
    heldSpectrum?.amplitude.length === spectrum?.amplitude.length ? heldSpectrum?.amplitude : undefined;
  const peak = spectrum?.peak ?? heldSpectrum?.peak;
  const peakText = peak && (
    <span class="muted">
      {spectrum?.peak ? "Peak" : "Last peak"} at {formatNumber(peak.frequencyHz, 3)} Hz
    </span>
  );
  return (
    <Card
      title={spectrum ? `Spectrum of ${spectrum.channel}` : "Spectrum"}
      class="bench-spectrum"
      actions={peakText}
    >
      {spectrum ? (
        <Plot
          label="Live spectrum"
          x={spectrum.frequencyHz}
          series={[
            { label: "Last vibration", colour: "neutral", values: held ?? spectrum.amplitude.map(() => NaN) },
            { label: "Now", colour: 0, values: spectrum.amplitude },
          ]}
          xLabel="Frequency, Hz"
          yLabel={channelLabel({ name: "amplitude", unit: spectrum.unit })}
          yRange={amplitudeRange(spectrum, held)}
          logX
          logY
          height={180}
        />
      ) : (
        <Empty title="No spectrum yet">It needs a moment of data.</Empty>
      )}
    </Card>
  );
}
