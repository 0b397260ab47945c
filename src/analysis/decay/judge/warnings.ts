import type { Measured } from "../../../core/measured.ts";
import { counted, formatNumber } from "../../../core/number-text.ts";
import { extent } from "../../numerics/statistics.ts";
import { CLIPPED, sliceByTime } from "../../numerics/series.ts";
import { POOR_FIT } from "../candidates/candidates.ts";
import type { Estimate } from "../estimate/estimate.ts";
import type { Decay } from "../result/decay.ts";
import { samplesPerCycle } from "../signal/resample.ts";
import { beatingMode, revival } from "./beats.ts";
import { fasterRate } from "./refusals.ts";

/** `revives` is whether the amplitude falls and then grows again. */
type Check = (decay: Decay, estimate: Estimate, revives: boolean) => string | false | undefined;

// These limits only say when a reader should be told. None of them changes a figure.
const MAX_REVIVAL = 0.04;
const MIN_HALF_CYCLES = 4;
const MIN_SAMPLES_PER_CYCLE = 4;
const MIN_FALL = 0.1;
const MAX_RELATIVE_U = 0.1;
/** Two figures differ if they do by both a fifth and three uncertainties. */
const [MIN_DIFFERENCE, DIFFERENCE_SIGMAS] = [0.2, 3];

const rounded = (value: number) => formatNumber(value, 3);
const percent = (share: number) => `${formatNumber(100 * share, 2)} %`;

const allowedDifference = (size: number, first: Measured, second: Measured) =>
  Math.max(MIN_DIFFERENCE * size, DIFFERENCE_SIGMAS * Math.hypot(first.u, second.u));

/** The ends of the ψ curve, where they clearly differ. */
function curveEnds({ curve }: Decay): [Measured, Measured] | undefined {
  const sure = curve.map(({ absorption }) => absorption).filter(({ value, u }) => u < MIN_DIFFERENCE * value);
  if (sure.length === 0) return undefined;
  const [first, last] = [sure[0], sure[sure.length - 1]];
  const allowed = allowedDifference(Math.min(first.value, last.value), first, last);
  return Math.abs(first.value - last.value) > allowed ? [first, last] : undefined;
}

const CHECKS: Record<string, Check> = {
  clipped: ({ endS }, { event: { series } }) =>
    sliceByTime(series, series.startS, endS).flags.includes(CLIPPED) &&
    "The sensor ran out of range, and the clipped swings were left out. Pluck more gently or widen the range.",

  undersampled: ({ modes, frequencyHz }, { event: { series, bandHz } }) =>
    [{ frequencyHz }, ...modes.filter(({ amplitude }) => !bandHz && amplitude > modes[0].amplitude / 2)].some(
      (mode) => samplesPerCycle(series, mode.frequencyHz.value) < MIN_SAMPLES_PER_CYCLE,
    ) &&
    `It rings so near half the sample rate that its frequencies may be aliases of faster ones, unless the instrument filters those out. ${fasterRate(series)}`,

  beats({ modes: [main] }, estimate, revives) {
    const near = beatingMode(estimate);
    if (near) {
      return `Two close modes beat, at ${formatNumber(main.frequencyHz.value)} and ${formatNumber(near.frequencyHz.value)} Hz. The figures are those of the first, with the second subtracted.`;
    }
    return (
      revives &&
      "The amplitude falls and grows again, as when close modes beat or something drives the vibration. The damping is not that of one free mode."
    );
  },

  "poor-fit": (_, { unexplained }, revives) =>
    !revives &&
    unexplained > POOR_FIT &&
    `A single decay leaves ${percent(Math.min(1, unexplained))} of the vibration unexplained, so the damping is rough. Pick one mode with a band, or start after the strike.`,

  "weak-signal": ({ turningPoints }) =>
    turningPoints.length === 0 &&
    "Single swings do not stand clear of the noise or of other vibration, so a constant damping was assumed. Excite this mode more strongly.",

  "few-cycles": ({ points }) =>
    points.length > 0 &&
    points.length < MIN_HALF_CYCLES &&
    `Only ${counted(points.length, "half cycle")} could be used, which says little about how the damping depends on amplitude.`,

  "little-decay"({ startS, endS, frequencyHz, logDecrement }) {
    const fall = -Math.expm1(-logDecrement.value * frequencyHz.value * (endS - startS));
    return (
      fall < MIN_FALL &&
      `The amplitude falls by only ${percent(fall)}, so the vibration may be steady or driven. Record for longer.`
    );
  },

  uncertain: ({ logDecrement: { value, u } }) =>
    u > MAX_RELATIVE_U * value &&
    `The damping is uncertain by ${percent(u / value)}. Record more cycles, or with less noise.`,

  disturbed: ({ endS }, { swings }) =>
    swings?.trace.disturbed &&
    `A kick or a touch disturbed the vibration at ${formatNumber(endS)} s, so this decay ends there.`,

  "amplitude-dependent": amplitudeDependence,

  "methods-disagree"(decay) {
    const { logDecrement, crossChecks, curve } = decay;
    const [lowHz, highHz] = extent(curve.map(({ frequencyHz }) => frequencyHz ?? NaN));
    // A moving frequency widens the spectral peak by itself, here by half of its own width.
    const sweeps = Math.PI * (highHz / lowHz - 1) > 0.5 * logDecrement.value;
    const estimates = {
      "the peaks give": crossChecks.peakDecrement,
      "the half-power width gives": sweeps ? undefined : crossChecks.halfPowerDecrement,
    };
    // Where the damping changes with amplitude, any value along the curve is a fair estimate.
    const [min, max] = extent([
      logDecrement.value,
      ...(curveEnds(decay) ?? []).map(({ value }) => value / 2),
    ]);
    const odd = Object.entries(estimates).flatMap(([name, other]) => {
      if (!other) return [];
      const allowed = allowedDifference(logDecrement.value, other, logDecrement);
      return other.value < min - allowed || other.value > max + allowed
        ? `${name} ${rounded(other.value)}`
        : [];
    });
    return (
      odd.length > 0 &&
      `The methods disagree: the fit gives δ = ${rounded(logDecrement.value)}, but ${odd.join(" and ")}. The decay is not one plain exponential.`
    );
  },
};

/** Adds every reason not to take a decay's figures at face value, the gravest first. */
export function withWarnings(decay: Decay, estimate: Estimate): Decay {
  const revives = estimate.swings !== undefined && revival(estimate.swings.trace) > MAX_REVIVAL;
  const warnings = Object.entries(CHECKS).flatMap(([code, check]) => {
    const message = check(decay, estimate, revives);
    return message ? { code, message } : [];
  });
  return { ...decay, warnings };
}

function amplitudeDependence(decay: Decay): string | false {
  const ends = curveEnds(decay);
  if (!ends) return false;
  return `The damping changes with amplitude: ψ goes from ${rounded(ends[0].value)} to ${rounded(ends[1].value)} as the swings shrink. The single figures are means weighted toward the large swings; use the curve.`;
}

/** The decay with another ψ curve, and with what its warnings say of that curve to match. */
export function withCurve(decay: Decay, cycles: Pick<Decay, "points" | "curve">): Decay {
  const changed = { ...decay, ...cycles };
  const message = amplitudeDependence(changed);
  const others = decay.warnings.filter(({ code }) => code !== "amplitude-dependent");
  return { ...changed, warnings: message ? [...others, { code: "amplitude-dependent", message }] : others };
}
