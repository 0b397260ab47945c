import type { Measured } from "../../core/measured.ts";
import { counted, formatNumber } from "../../core/number-text.ts";
import type { Warning } from "../../core/warning.ts";
import { extent } from "../numerics/statistics.ts";
import type { FoundMode } from "./modes.ts";
import { CLIPPED, sliceByTime, type Series } from "./series.ts";
import type { Decay, Mode } from "./types.ts";

/** What the checks need to know besides the result. */
export interface Evidence {
  /** The samples of the whole event. */
  series: Series;
  /** The share of the energy that the decay leaves unexplained. */
  unexplained: number;
  /** Whether the amplitude falls and then grows again. */
  revives: boolean;
  disturbed: boolean;
  /** The modes and tones that were subtracted. */
  others: FoundMode[];
}

type Check = (decay: Decay, evidence: Evidence) => string | false;

const rounded = (value: number) => formatNumber(value, 3);
const percent = (share: number) => `${formatNumber(100 * share, 2)} %`;

/** The ends of the ψ curve, where they clearly differ by more than a fifth. */
function curveEnds({ curve }: Decay): [Measured, Measured] | undefined {
  const sure = curve.map(({ absorption }) => absorption).filter(({ value, u }) => u < 0.2 * value);
  const [first, last] = [sure[0], sure[sure.length - 1]];
  const leastChange =
    first && Math.max(0.2 * Math.min(first.value, last.value), 3 * Math.hypot(first.u, last.u));
  return first && Math.abs(first.value - last.value) > leastChange ? [first, last] : undefined;
}

/** The first of the other modes that is close and strong enough to beat with the main one. */
export function beatingWith(
  main: Pick<Mode, "frequencyHz" | "amplitude">,
  others: FoundMode[],
): FoundMode | undefined {
  return others.find(
    ({ frequencyHz, amplitude }) =>
      Math.abs(frequencyHz.value / main.frequencyHz.value - 1) < 0.2 && amplitude > 0.1 * main.amplitude,
  );
}

const CHECKS: Record<string, Check> = {
  clipped: ({ endS }, { series }) =>
    sliceByTime(series, series.startS, endS).flags.includes(CLIPPED) &&
    "The sensor ran out of range, and the clipped swings were left out. Pluck more gently or widen the range.",

  beats({ modes: [main] }, { revives, others }) {
    const near = beatingWith(main, others);
    if (near) {
      return `Two close modes beat, at ${formatNumber(main.frequencyHz.value)} and ${formatNumber(near.frequencyHz.value)} Hz. The figures are those of the first, with the second subtracted.`;
    }
    return (
      revives &&
      "The amplitude falls and grows again, as when close modes beat or something drives the vibration. The damping is not that of one free mode."
    );
  },

  "poor-fit": (_, { unexplained, revives }) =>
    !revives &&
    unexplained > 0.03 &&
    unexplained < Infinity &&
    `A single decay leaves ${percent(Math.min(1, unexplained))} of the vibration unexplained, so the damping is rough. Pick one mode with a band, or start after the strike.`,

  "weak-signal": ({ turningPoints }) =>
    turningPoints.length === 0 &&
    "Single swings do not stand clear of the noise or of other vibration, so a constant damping was assumed. Excite this mode more strongly.",

  "few-cycles": ({ points }) =>
    points.length > 0 &&
    points.length < 4 &&
    `Only ${counted(points.length, "half cycle")} could be used, which says little about how the damping depends on amplitude.`,

  "little-decay"({ startS, endS, frequencyHz, logDecrement }) {
    const fall = -Math.expm1(-logDecrement.value * frequencyHz.value * (endS - startS));
    return (
      fall < 0.1 &&
      `The amplitude falls by only ${percent(fall)}, so the vibration may be steady or driven. Record for longer.`
    );
  },

  uncertain: ({ logDecrement: { value, u } }) =>
    u > 0.1 * value &&
    `The damping is uncertain by ${percent(u / value)}. Record more cycles, or with less noise.`,

  disturbed: ({ endS }, { disturbed }) =>
    disturbed &&
    `A kick or a touch disturbed the vibration at ${formatNumber(endS)} s, so this decay ends there.`,

  "amplitude-dependent"(decay) {
    const ends = curveEnds(decay);
    if (!ends) return false;
    return `The damping changes with amplitude: ψ goes from ${rounded(ends[0].value)} to ${rounded(ends[1].value)} as the swings shrink. The single figures are means weighted toward the large swings; use the curve.`;
  },

  "methods-disagree"(decay) {
    const { logDecrement, crossChecks, curve } = decay;
    const [lowHz, highHz] = extent(curve.map(({ frequencyHz }) => frequencyHz ?? NaN));
    // A moving frequency widens the spectral peak by itself.
    const sweeps = Math.PI * (highHz / lowHz - 1) > 0.5 * logDecrement.value;
    const estimates = {
      "the peaks give": crossChecks.peakDecrement,
      "the half-power width gives": sweeps ? undefined : crossChecks.halfPowerDecrement,
    };
    // Where the damping changes with amplitude, any value along the curve is a fair estimate.
    const [least, greatest] = extent([
      logDecrement.value,
      ...(curveEnds(decay) ?? []).map(({ value }) => value / 2),
    ]);
    const odd = Object.entries(estimates).flatMap(([name, other]) => {
      if (!other) return [];
      const allowed = Math.max(0.2 * logDecrement.value, 3 * Math.hypot(other.u, logDecrement.u));
      return other.value < least - allowed || other.value > greatest + allowed
        ? `${name} ${rounded(other.value)}`
        : [];
    });
    return (
      odd.length > 0 &&
      `The methods disagree: the fit gives δ = ${rounded(logDecrement.value)}, but ${odd.join(" and ")}. The decay is not one plain exponential.`
    );
  },
};

/** Every reason not to take a decay's figures at face value, the gravest first. */
export function decayWarnings(decay: Decay, evidence: Evidence): Warning[] {
  return Object.entries(CHECKS).flatMap(([code, check]) => {
    const message = check(decay, evidence);
    return message ? { code, message } : [];
  });
}

/** Whether the decay fits so poorly that another reading of the same signal is worth a try. */
export function isDoubtful({ warnings }: Decay): boolean {
  return warnings.some(({ code }) => code === "poor-fit" || code === "weak-signal");
}
