import { analyseSpectra, type Density, type DensityOptions } from "../../analysis/density/analyse-spectra.ts";
import { MIN_SEGMENT } from "../../analysis/density/segment-length.ts";
import { formatNumber } from "../../core/number-text.ts";
import { RigError } from "../../core/rig-error.ts";
import type { Warning } from "../../core/warning.ts";
import { saturates, signalOf, type Capture, type CapturedChannel } from "../../kinds/capture.ts";
import { unbrokenParts } from "../incidents.ts";

/** One capture for each channel, on that channel's own times. */
export interface ChannelCaptures {
  captures: Capture[];
  assumptions: string[];
  /** What is known against the source and not already against each capture. */
  warnings: Warning[];
}

export interface ChannelSpectrum extends Density {
  name: string;
  unit?: string;
  /** Absent where the channel has no unit. */
  densityUnit?: string;
}

export interface Spectra {
  source: string;
  simulated: boolean;
  assumptions: string[];
  /** Those that hold for every channel. */
  warnings: Warning[];
  channels: ChannelSpectrum[];
}

const densityUnitOf = (unit?: string) => unit && `${/^\p{L}+$/u.test(unit) ? unit : `(${unit})`}²/Hz`;

function channelWarnings(capture: Capture, channel: CapturedChannel): Warning[] {
  const filters = channel.timing?.filters.map(({ type, hz }) => `${type} at ${formatNumber(hz)} Hz`) ?? [];
  const clipped =
    "The sensor reached the end of its range, which lowers the peaks and adds harmonics. Lower the gain.";
  return [
    ...(capture.doubts ?? []).map(({ code, message }) => ({ code, message })),
    ...(saturates(channel) ? [{ code: "clipped", message: clipped }] : []),
    ...(filters.length > 0
      ? [
          {
            code: "filtered",
            message: `This is the spectrum after the rig's filters: ${filters.join(", ")}.`,
          },
        ]
      : []),
  ];
}

/** Rejects with a RigError where no channel has samples enough. */
export function spectraOf(
  source: string,
  { captures, assumptions, warnings }: ChannelCaptures,
  options: DensityOptions,
): Spectra {
  const signals = captures.flatMap((capture) => {
    const channel = signalOf(capture);
    const breaksS = unbrokenParts(capture)
      .slice(1)
      .map(({ timeS }) => timeS[0]);
    return channel
      ? {
          ...channel,
          channel,
          capture,
          timeS: capture.timeS,
          breaksS,
          clockRelativeU: capture.clockRelativeU,
        }
      : [];
  });
  const densities = analyseSpectra(signals, options);
  const channels = signals.flatMap(({ channel, capture, name, unit }, i): ChannelSpectrum[] => {
    const density = densities[i];
    if (!density) return [];
    return [
      {
        name,
        unit,
        densityUnit: densityUnitOf(unit),
        ...density,
        warnings: [...channelWarnings(capture, channel), ...density.warnings],
      },
    ];
  });
  const tooShort = signals.flatMap(({ name }, i) => (densities[i] ? [] : `"${name}"`)).join(", ");
  const cause = `A spectrum needs ${MIN_SEGMENT} samples in a row, and there are fewer in ${tooShort}.`;
  if (channels.length === 0) throw new RigError("too-few-samples", `${cause} Choose a longer stretch.`);
  const isShared = ({ message }: Warning) =>
    channels.every((each) => each.warnings.some((other) => other.message === message));
  return {
    source,
    simulated: captures.some(({ simulated }) => simulated),
    assumptions,
    warnings: [
      ...warnings,
      ...channels[0].warnings.filter(isShared),
      ...(tooShort ? [{ code: "left-out", message: cause }] : []),
    ],
    channels: channels.map((channel) => ({
      ...channel,
      warnings: channel.warnings.filter((warning) => !isShared(warning)),
    })),
  };
}
