/** Spectra as people and scripts read them: in the terminal, on the page, in a picture, as CSV and as JSON. */
import type { Chart } from "../../charts/chart.ts";
import { csvRow, type CsvDialect } from "../../core/csv-text.ts";
import { geometricBands, minMaxIndices } from "../../core/decimate.ts";
import { withUnit } from "../../core/label-text.ts";
import { counted, formatMeasured, formatNumber } from "../../core/number-text.ts";
import type { Warning } from "../../core/warning.ts";
import type { Block, Document, TextTable } from "../../documents/document.ts";
import { csvStart } from "../../formats/export/samples.ts";
import { SIMULATED_MARK } from "../../formats/text/headings.ts";
import { UNCERTAINTY_NOTE } from "../report/summary.ts";
import type { ChannelSpectrum, Spectra } from "./spectra.ts";

/** The width of a pixel over its frequency, on a logarithmic axis. */
const PIXEL_WIDTH = 0.005;
/** 120 dB. What lies lower is rounding, and would squeeze the rest into the top of the chart. */
const LEAST_SHOWN = 1e-12;
const METHOD = "Welch's method: Hann's window, half overlap, each segment less its mean.";

const densityUnitOf = ({ densityUnit }: ChannelSpectrum) => densityUnit ?? "per Hz";

export function densityChart(channel: ChannelSpectrum, simulated: boolean): Chart {
  const { name, frequencyHz, density, peaks } = channel;
  const shown = geometricBands(density.length, PIXEL_WIDTH).flatMap(([start, end]) =>
    minMaxIndices(density.subarray(start, end), 2).map((line) => start + line),
  );
  const least = LEAST_SHOWN * Math.max(...shown.map((line) => density[line]));
  const marks = { x: peaks.map((peak) => peak.frequencyHz.value), y: peaks.map((peak) => peak.density) };
  return {
    title: `Spectral density of ${name}${peaks.length > 0 ? `: ${formatMeasured(peaks[0].frequencyHz, "Hz")}` : ""}`,
    x: { label: "Frequency, Hz", log: true, min: frequencyHz[1], max: frequencyHz.at(-1) },
    y: { label: withUnit("Density", densityUnitOf(channel)), log: true },
    series: [
      {
        label: counted(channel.averages, "average"),
        style: "line",
        colour: 0,
        x: shown.map((line) => frequencyHz[line]),
        y: shown.map((line) => Math.max(least, density[line])),
      },
      ...(peaks.length > 0 ? [{ label: "Peaks", style: "points", colour: 1, ...marks } as const] : []),
    ],
    simulated,
  };
}

function tablesOf(channel: ChannelSpectrum): TextTable[] {
  const rms = withUnit("RMS", channel.unit);
  const range = (band: { lowHz: number; highHz: number }) =>
    `${formatNumber(band.lowHz)} to ${formatNumber(band.highHz)}`;
  const tables = [
    {
      title: "Peaks, the strongest first",
      headings: ["frequency, Hz", rms, withUnit("density", densityUnitOf(channel)), "within, Hz"],
      rows: channel.peaks.map((peak) => [
        formatMeasured(peak.frequencyHz),
        formatMeasured(peak.rms),
        formatNumber(peak.density, 3),
        range(peak),
      ]),
    },
    {
      title: "Bands",
      headings: ["band, Hz", rms],
      rows: channel.bands.map((band) => [range(band), formatMeasured(band.rms)]),
    },
  ];
  return tables.filter(({ rows }) => rows.length > 0);
}

function factsOf({
  rms,
  unit,
  rateHz,
  resolutionHz,
  averages,
  segmentSamples,
  densityRelativeU,
  peaks,
}: ChannelSpectrum): [string, string][] {
  return [
    ["RMS", formatMeasured(rms, unit)],
    ["lines", `${formatNumber(resolutionHz)} Hz apart, up to ${formatNumber(rateHz / 2)} Hz`],
    ["averages", `${averages} of ${segmentSamples} samples`],
    ["density of noise", `± ${formatNumber(100 * densityRelativeU, 2)} % a line`],
    ...(peaks.length > 0 ? [] : [["peaks", "none stands clear of the noise"] as [string, string]]),
  ];
}

const warningList = (title: string, warnings: Warning[]): Block => ({
  kind: "list",
  title,
  items: warnings.map(({ message }) => message),
  caution: true,
});

export function spectraSummary({ source, simulated, assumptions, warnings, channels }: Spectra): Document {
  const blocks: Block[] = [
    { kind: "list", title: "How it was read", items: assumptions },
    ...channels.flatMap((channel): Block[] => [
      { kind: "facts", title: `Spectrum of ${channel.name}`, facts: factsOf(channel) },
      ...tablesOf(channel).map((table) => ({ kind: "table", ...table }) as const),
      warningList(`Warnings about ${channel.name}`, channel.warnings),
    ]),
    warningList("Warnings", warnings),
    { kind: "note", text: `${UNCERTAINTY_NOTE} A steady sine's amplitude is √2 times its RMS. ${METHOD}` },
  ];
  return { title: source, simulated, sections: [{ blocks }] };
}

/** What the page shows of one channel. */
export interface SpectrumView {
  chart: Chart;
  facts: [name: string, value: string][];
  tables: TextTable[];
  warnings: Warning[];
}

export function spectrumView({ channels: [channel], warnings, simulated }: Spectra): SpectrumView {
  return {
    chart: densityChart(channel, simulated),
    facts: factsOf(channel),
    tables: tablesOf(channel),
    warnings,
  };
}

export function spectraJson({ channels, ...about }: Spectra): object {
  return {
    version: 1,
    ...about,
    channels: channels.map((channel) => ({
      ...channel,
      frequencyHz: [...channel.frequencyHz],
      density: [...channel.density],
    })),
  };
}

/** One row a line, each density beside its u. A channel with other lines than the one before has its own frequencies. */
export function spectraCsv({ channels, simulated }: Spectra, dialect: CsvDialect): string {
  const columns = channels.flatMap((channel, i) => {
    const { name, frequencyHz, density, densityRelativeU, resolutionHz } = channel;
    const isAsBefore =
      i > 0 &&
      channels[i - 1].resolutionHz === resolutionHz &&
      channels[i - 1].density.length === density.length;
    return [
      ...(isAsBefore
        ? []
        : [{ heading: `frequency (Hz)${simulated ? ` ${SIMULATED_MARK}` : ""}`, values: frequencyHz }]),
      { heading: `${name} (${densityUnitOf(channel)})`, values: density },
      { heading: `${name} u`, values: density.map((value) => value * densityRelativeU) },
    ];
  });
  const length = Math.max(...columns.map(({ values }) => values.length));
  const rows = Array.from({ length }, (_, line) =>
    csvRow(
      columns.map(({ values }) => values.at(line)),
      dialect,
    ),
  );
  return (
    csvStart(dialect) +
    csvRow(
      columns.map(({ heading }) => heading),
      dialect,
    ) +
    rows.join("")
  );
}
