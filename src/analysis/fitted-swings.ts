import { indexAtTime } from "../core/recording.ts";
import type { Decay } from "./decay/types.ts";

/** ψ on the pooled curve, which runs from the largest swing down. It is held level beyond its ends. */
function absorptionAt({ curve, absorption }: Decay, amplitude: number): number {
  const index = curve.findIndex((point) => point.amplitude <= amplitude);
  if (index < 1) return (curve.at(index)?.absorption ?? absorption).value;
  const [above, below] = [curve[index - 1], curve[index]];
  const share = (amplitude - below.amplitude) / (above.amplitude - below.amplitude);
  return below.absorption.value + share * (above.absorption.value - below.absorption.value);
}

/** Half a cycle takes δ/2 = ψ/4 off the logarithm of the amplitude, with ψ taken midway. */
function afterHalfCycle(decay: Decay, amplitude: number): number {
  const first = amplitude * Math.exp(-absorptionAt(decay, amplitude) / 4);
  return amplitude * Math.exp(-absorptionAt(decay, (amplitude + first) / 2) / 4);
}

/** More than one where turning points were pooled or left out, as in a gap. */
function halfCyclesBefore({ turningPoints, centre, curve, frequencyHz }: Decay, turn: number): number {
  const [from, to] = [turningPoints[turn - 1], turningPoints[turn]];
  const min = (from.value - centre) * (to.value - centre) > 0 ? 2 : 1;
  const nearby = curve.find(({ amplitude }) => amplitude <= Math.abs(from.value - centre)) ?? curve.at(-1);
  const cycles = (to.timeS - from.timeS) * (nearby?.frequencyHz ?? frequencyHz.value);
  return min + 2 * Math.max(0, Math.round(cycles - min / 2));
}

/** The amplitude at each turning point by the pooled ψ curve, from the start that suits them all best. */
function fittedAmplitudes(decay: Decay): number[] {
  const measured = decay.turningPoints.map(({ value }) => Math.abs(value - decay.centre));
  const from = (start: number) => {
    const amplitudes = [start];
    for (let turn = 1; turn < measured.length; turn++) {
      let amplitude = amplitudes[turn - 1];
      for (let half = halfCyclesBefore(decay, turn); half > 0; half--)
        amplitude = afterHalfCycle(decay, amplitude);
      amplitudes.push(amplitude);
    }
    return amplitudes;
  };
  // One step of Gauss–Newton on the starting amplitude.
  const nudge = 1e-4 * measured[0];
  const [trial, nudged] = [from(measured[0]), from(measured[0] + nudge)];
  const slopes = trial.map((amplitude, turn) => (nudged[turn] - amplitude) / nudge);
  const pull = slopes.reduce((sum, slope, turn) => sum + slope * (measured[turn] - trial[turn]), 0);
  return measured.length === 0
    ? []
    : from(measured[0] + pull / slopes.reduce((sum, slope) => sum + slope ** 2, 0));
}

/** The motion that a decay's damping law gives between its turning points, and NaN outside them. It is for drawing. */
export function fittedValues(decay: Decay, timeS: Float64Array): Float64Array {
  const { turningPoints, centre } = decay;
  const amplitudes = fittedAmplitudes(decay);
  const values = new Float64Array(timeS.length).fill(NaN);
  for (let turn = 1; turn < turningPoints.length; turn++) {
    const [from, to] = [turningPoints[turn - 1], turningPoints[turn]];
    const angle = Math.PI * halfCyclesBefore(decay, turn);
    const lossPerRadian = Math.log(amplitudes[turn - 1] / amplitudes[turn]) / angle;
    const start = Math.sign(from.value - centre) * amplitudes[turn - 1];
    for (let i = indexAtTime(timeS, from.timeS); timeS[i] <= to.timeS; i++) {
      const phase = (angle * (timeS[i] - from.timeS)) / (to.timeS - from.timeS);
      values[i] =
        centre +
        start * Math.exp(-lossPerRadian * phase) * (Math.cos(phase) + lossPerRadian * Math.sin(phase));
    }
  }
  return values;
}
