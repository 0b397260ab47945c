import { widened } from "../../../core/measured.ts";
import { dampingMeasures } from "../../../models/damping.ts";
import { sum } from "../../numerics/statistics.ts";
import type { FoundMode } from "../candidates/modes.ts";
import type { Mode } from "../result/decay.ts";
import type { Estimate } from "./estimate.ts";

/** A sine this broad is more likely a piece of the strike or of a wandering baseline than a mode, unless it is this strong. */
const [SMEAR_DECREMENT, SURE_STRENGTH] = [0.4, 1000];
/** A steady tone is no mode, so the decrement must be this many uncertainties. */
const MIN_DECREMENT_SIGMAS = 4;
/** Lesser modes closer than this share of their frequency are listed as one. */
const SAME_MODE = 0.01;
/** A harmonic of a distorted swing is weak, lies on a low multiple of its frequency, and fades about as fast or faster. */
const HARMONIC = { maxShare: 0.1, maxOrder: 5, maxOffset: 0.015, minFadeRatio: 0.8 };

function isHarmonic({ frequencyHz, logDecrement, amplitude }: FoundMode, main: Estimate): boolean {
  const ratio = frequencyHz.value / main.frequencyHz.value;
  const order = Math.round(ratio);
  return (
    amplitude < HARMONIC.maxShare * main.amplitude &&
    order >= 2 &&
    order <= HARMONIC.maxOrder &&
    Math.abs(ratio - order) < HARMONIC.maxOffset &&
    ratio * logDecrement.value > HARMONIC.minFadeRatio * main.logDecrement.value
  );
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
export function listModes(main: Estimate, clockRelativeU: number): Mode[] {
  const listed = main.others.filter((mode) => {
    const { value, u } = mode.logDecrement;
    const isSmear = value > SMEAR_DECREMENT && mode.strength < SURE_STRENGTH;
    return value > MIN_DECREMENT_SIGMAS * u && !isSmear && !isHarmonic(mode, main);
  });
  return [main, ...withoutPieces(listed)].map(({ frequencyHz, logDecrement, amplitude }) => ({
    frequencyHz: widened(frequencyHz, clockRelativeU),
    dampingRatio: dampingMeasures(logDecrement).dampingRatio,
    amplitude,
  }));
}
