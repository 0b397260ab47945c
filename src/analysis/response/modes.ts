/** From resonances, in samples and the sensors' units, to modes in SI. */
import { scaled, widened } from "../../core/measured.ts";
import { metresPer, newtonsPer, rateOfMotion } from "../../core/units.ts";
import { passedShare } from "../numerics/filters.ts";
import { indexOfGreatest, sum } from "../numerics/statistics.ts";
import type { Resonance } from "./fit/resonances.ts";
import type { Mode, ResponseCurve, Transducer } from "./types.ts";

export interface Instruments {
  force: Transducer;
  responses: Transducer[];
  stepS: number;
}

/** Metres in one of a unit of motion, and how often to integrate it. */
function motionIn(unit: string | undefined) {
  const metres = metresPer(unit);
  return metres === undefined ? rateOfMotion(unit) : { metres, integrations: 0 };
}

export function toReceptance(response: Transducer, force: Transducer): ResponseCurve["toReceptance"] {
  const [motion, newtons] = [motionIn(response.unit), newtonsPer(force.unit)];
  return motion && newtons
    ? { factor: motion.metres / newtons, integrations: motion.integrations }
    : undefined;
}

/** By how much the channels' filters multiply a response over the force. */
export function filterGain(response: Transducer, force: Transducer, frequencyHz: number): number {
  const passed = ({ timing }: Transducer) =>
    (timing?.filters ?? []).reduce(
      (share, filter) => share * passedShare(filter, frequencyHz, filter.stepS),
      1,
    );
  return passed(response) / passed(force);
}

const wrapped = (angle: number, turn: number) => angle - turn * Math.round(angle / turn);

/** The longest delay that is looked for, in samples, and the most that it may turn the lowest mode. */
const MAX_DELAY = { samples: 50, radians: Math.PI / 2 };
const DELAY_STEPS = 200;
/** A longer delay is preferred only if it brings the modes this much nearer to real, in sin² of their phases. */
const DELAY_COST = 0.02;
/** Modes that no delay brings this near to real are complex in their own right. */
const MAX_DELAY_MISFIT = 0.05;

/** One channel's modal constants, in its unit of length over the force's, in radians a sample. */
function modalConstants(resonances: Resonance[], channel: number, integrations: number) {
  const phases = resonances.map(
    ({ shares, readAt }) =>
      shares[channel].phase - integrations * Math.atan2(readAt.frequency, -readAt.decay),
  );
  const delay = delayOf(resonances, channel, phases);
  return resonances.map(({ shares, readAt: { frequency, decay } }, index) => ({
    // Late by τ, a mode is turned by ωτ and seems to have started e^(στ) greater.
    size: scaled(
      shares[channel].size,
      Math.exp(-decay * delay) / Math.hypot(frequency, decay) ** integrations,
    ),
    phase: phases[index] + frequency * delay,
  }));
}

/** Modal constants are real, or nearly, so a phase that grows with frequency is the sensor's delay, in samples. */
function delayOf(resonances: Resonance[], channel: number, phases: number[]): number {
  const weights = resonances.map(
    ({ shares }) => 1 / (0.05 ** 2 + (shares[channel].size.u / shares[channel].size.value) ** 2),
  );
  const frequencies = resonances.map(({ frequency }) => frequency);
  const longest = Math.min(MAX_DELAY.samples, MAX_DELAY.radians / Math.min(...frequencies));
  const weighted = (of: (index: number) => number) => sum(weights.map((weight, index) => weight * of(index)));
  const total = sum(weights);
  let [best, leastCost] = [NaN, MAX_DELAY_MISFIT];
  for (let step = -DELAY_STEPS; step <= DELAY_STEPS; step++) {
    const delay = (longest * step) / DELAY_STEPS;
    let cost = (DELAY_COST * Math.abs(step)) / DELAY_STEPS;
    for (let i = 0; i < weights.length; i++)
      cost += (weights[i] / total) * Math.sin(phases[i] + frequencies[i] * delay) ** 2;
    if (cost < leastCost) [best, leastCost] = [delay, cost];
  }
  const left = weighted((i) => frequencies[i] * wrapped(phases[i] + frequencies[i] * best, Math.PI));
  return best - left / weighted((i) => frequencies[i] ** 2) || 0;
}

type Constant = ReturnType<typeof modalConstants>[number];

function shapeOf(constants: Constant[], responses: Transducer[]): Mode["shape"] {
  const greatest = indexOfGreatest(constants.map(({ size }) => size.value));
  const reference = constants[greatest];
  const referenceU = [reference.size.u / reference.size.value, responses[greatest].relativeU ?? 0];
  return constants.map(({ size, phase }, index) => {
    const turn = wrapped(phase - reference.phase, 2 * Math.PI);
    const share = scaled(size, (Math.abs(turn) > Math.PI / 2 ? -1 : 1) / reference.size.value);
    const { name, relativeU = 0 } = responses[index];
    const amplitude = index === greatest ? { value: 1, u: 0 } : widened(share, relativeU, ...referenceU);
    return { channel: name, amplitude, phaseDeg: (turn * 180) / Math.PI };
  });
}

/** A stiffness is one over the motion, so near a node, where that is this uncertain, it has no useful value. */
const MAX_STIFFNESS_U = 0.2;

/** `gainU` gives the relative uncertainty that the force leaves in a mode's size. The instruments' is not yet in. */
export function modesOf(
  resonances: Resonance[],
  { force, responses, stepS }: Instruments,
  gainU: (resonance: Resonance) => number,
): Mode[] {
  const motions = responses.map(({ unit }) => motionIn(unit));
  const isKnown = motions.every((motion) => motion !== undefined);
  const constants = responses.map((response, channel) => {
    const { metres, integrations } = motions[channel] ?? { metres: 1, integrations: 0 };
    return modalConstants(resonances, channel, integrations).map(({ size, phase }, index) => ({
      size: scaled(
        size,
        (metres * stepS ** integrations) /
          filterGain(response, force, resonances[index].frequency / (2 * Math.PI * stepS)),
      ),
      phase,
    }));
  });
  const hasShape =
    responses.length > 1 && (isKnown || responses.every(({ unit }) => unit === responses[0].unit));
  const newtons = motions[0] && newtonsPer(force.unit);
  return resonances.map((resonance, index) => {
    const { natural, dampingRatio } = resonance;
    const { size } = constants[0][index];
    const byFrequency = ((2 + (motions[0]?.integrations ?? 0)) * natural.u) / natural.value;
    const stiffness = { value: ((newtons ?? NaN) * natural.value ** 2) / size.value, u: 0 };
    const relativeU = Math.hypot(size.u / size.value, byFrequency, gainU(resonance));
    return {
      frequencyHz: scaled(natural, 1 / (2 * Math.PI * stepS)),
      dampingRatio,
      ...(newtons && relativeU < MAX_STIFFNESS_U && { stiffnessNPerM: widened(stiffness, relativeU) }),
      ...(hasShape && {
        shape: shapeOf(
          constants.map((channel) => channel[index]),
          responses,
        ),
      }),
    };
  });
}

/** With what the clock and the calibrations add, which no averaging lessens. */
export function withInstruments(mode: Mode, { force, responses }: Instruments, clockRelativeU: number): Mode {
  const { frequencyHz, stiffnessNPerM } = mode;
  const byClock = (motionIn(responses[0].unit)?.integrations ?? 0) * clockRelativeU;
  return {
    ...mode,
    frequencyHz: widened(frequencyHz, clockRelativeU),
    ...(stiffnessNPerM && {
      stiffnessNPerM: widened(stiffnessNPerM, force.relativeU ?? 0, responses[0].relativeU ?? 0, byClock),
    }),
  };
}
