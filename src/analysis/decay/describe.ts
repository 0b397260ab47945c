import { scaled, widened, type Measured } from "../../core/measured.ts";
import { dampingMeasures, naturalFrequencyHz } from "../../models/damping.ts";
import { mean, median, sum } from "../numerics/statistics.ts";
import { crossChecks } from "./cross-checks.ts";
import type { Means } from "./means.ts";
import type { FoundMode } from "./modes.ts";
import type { Pooled } from "./pooled.ts";
import type { Series } from "./series.ts";
import type { SmoothDecay } from "./smooth-decay.ts";
import type { Decay, HalfCycle, Mode } from "./types.ts";

/** A weak sine as broad as this is more likely a piece of the strike, or of a wandering baseline, than a mode. */
const SMEAR_DECREMENT = 0.4;
const SURE_STRENGTH = 1000;
/** Lesser modes closer than this share of their frequency are listed as one. */
const SAME_MODE = 0.01;

/** ψ = 4·ln(Aₖ/Aₖ₊₁) at √(Aₖ·Aₖ₊₁), for each half cycle whose turning points are both sound. */
function halfCycles(
  { trace: { points }, amplitudes, nodes, smooth }: SmoothDecay,
  scatter: number,
): HalfCycle[] {
  const centreU = nodes.centreTerms.length > 0 ? nodes.scale / Math.hypot(...nodes.weights) : 0;
  const result: HalfCycle[] = [];
  for (let k = 0; k + 1 < points.length; k++) {
    const [from, to] = [points[k], points[k + 1]];
    const [before, after] = [amplitudes[k], amplitudes[k + 1]];
    if (!(from.usable && to.usable && before > 3 * from.u && after > 3 * to.u)) continue;
    // The values lie on opposite sides of the centre, which turns the sign of their covariance.
    const variance = (from.u / before) ** 2 + (to.u / after) ** 2 + (2 * from.covariance) / (before * after);
    const fromCentre = smooth.residuals.length < 8 ? centreU * (1 / before + 1 / after) : 0;
    result.push({
      amplitude: Math.sqrt(before * after),
      absorption: {
        value: 4 * Math.log(before / after),
        u: 4 * Math.sqrt(scatter * (variance + fromCentre ** 2)),
      },
      frequencyHz: 0.5 / (to.timeS - from.timeS),
      timeS: (from.timeS + to.timeS) / 2,
    });
  }
  return result;
}

function singleFigures({ frequencyHz: fitted, logDecrement }: Means, clockRelativeU: number) {
  const measures = dampingMeasures(logDecrement);
  return {
    frequencyHz: widened(fitted, clockRelativeU),
    naturalFrequencyHz: widened(naturalFrequencyHz(fitted, measures.dampingRatio), clockRelativeU),
    ...measures,
  };
}

function modeOf({ frequencyHz, logDecrement }: Means, amplitude: number, clockRelativeU: number): Mode {
  return {
    frequencyHz: widened(frequencyHz, clockRelativeU),
    dampingRatio: dampingMeasures(logDecrement).dampingRatio,
    amplitude,
  };
}

/** A waveform that is not quite a sine has overtones, which are no modes of their own. */
function isOvertone({ frequencyHz, logDecrement }: Means, of: Means): boolean {
  const ratio = frequencyHz.value / of.frequencyHz.value;
  const fadesFaster = ratio * logDecrement.value > 0.8 * of.logDecrement.value;
  return ratio > 1.5 && ratio < 5.5 && Math.abs(ratio - Math.round(ratio)) < 0.015 && fadesFaster;
}

/**
 * A mode whose damping or frequency changes with amplitude is fitted as several sines side by side. The strongest
 * stands for them, and its damping is as uncertain as the others are strong.
 */
function withoutPieces(modes: FoundMode[]): FoundMode[] {
  const isBeside = (mode: FoundMode, other: FoundMode) =>
    Math.abs(mode.frequencyHz.value / other.frequencyHz.value - 1) < SAME_MODE;
  return modes.flatMap((mode) => {
    const pieces = modes.filter((other) => other !== mode && isBeside(mode, other));
    if (pieces.some(({ energy }) => energy > mode.energy)) return [];
    const doubt = Math.sqrt(sum(pieces.map(({ energy }) => energy)) / mode.energy);
    return { ...mode, logDecrement: widened(mode.logDecrement, doubt) };
  });
}

/** The dominant mode, then the others that clearly decay. */
function listModes(main: Means, amplitude: number, others: FoundMode[], clockRelativeU: number): Mode[] {
  const listed = others.filter((mode) => {
    const { value, u } = mode.logDecrement;
    const isSmear = value > SMEAR_DECREMENT && mode.strength < SURE_STRENGTH;
    return value > 4 * u && !isSmear && !(mode.amplitude < 0.1 * amplitude && isOvertone(mode, main));
  });
  return [
    modeOf(main, amplitude, clockRelativeU),
    ...withoutPieces(listed).map((mode) => modeOf(mode, mode.amplitude, clockRelativeU)),
  ];
}

/** Puts a better estimate of a constant damping in place of the pooled one. */
export function withConstantDamping(pooled: Pooled, { frequencyHz, logDecrement }: Means): Pooled {
  const absorption: Measured = scaled(logDecrement, 2);
  const isViscous = pooled.law === "viscous";
  return {
    ...pooled,
    frequencyHz,
    logDecrement,
    lawParts: pooled.lawParts.map((part) => ({ ...part, coefficient: logDecrement })),
    curve: isViscous
      ? pooled.curve.map(({ amplitude }) => ({ amplitude, absorption, frequencyHz: frequencyHz.value }))
      : pooled.curve,
  };
}

/** The result for a decay that was followed swing by swing, as yet without warnings. */
export function describeDecay(
  decay: SmoothDecay,
  pooled: Pooled,
  others: FoundMode[],
  clockRelativeU = 0,
): Decay {
  const { points } = decay.trace;
  const { law, lawParts, curve, scatter } = pooled;
  return {
    startS: Math.max(points[0].timeS, decay.trace.series.startS),
    endS: points[points.length - 1].timeS,
    ...singleFigures(pooled, clockRelativeU),
    law,
    lawParts,
    centre: median(decay.centres.filter((_, k) => points[k].usable)),
    turningPoints: points.filter(({ usable }) => usable).map(({ timeS, value }) => ({ timeS, value })),
    points: halfCycles(decay, scatter),
    curve,
    modes: listModes(pooled, decay.amplitudes[0], others, clockRelativeU),
    crossChecks: crossChecks(decay, pooled.frequencyHz.value, scatter),
    warnings: [],
  };
}

/** The result for a mode whose single swings cannot be followed: one frequency and one damping. */
export function describeMode(
  series: Series,
  mode: FoundMode,
  others: FoundMode[],
  clockRelativeU = 0,
): Decay {
  // After three time constants a twentieth of the amplitude is left.
  const samples = Math.min(series.values.length - 1, 3 / mode.sine.decay);
  return {
    startS: series.startS,
    endS: series.startS + samples * series.stepS,
    ...singleFigures(mode, clockRelativeU),
    law: "undetermined",
    lawParts: [],
    centre: mean(series.values),
    turningPoints: [],
    points: [],
    curve: [
      {
        amplitude: mode.amplitude / Math.SQRT2,
        absorption: scaled(mode.logDecrement, 2),
        frequencyHz: mode.frequencyHz.value,
      },
    ],
    modes: listModes(mode, mode.amplitude, others, clockRelativeU),
    crossChecks: {},
    warnings: [],
  };
}
