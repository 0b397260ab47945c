import { widened, type Measured } from "../../../../core/measured.ts";
import { clamp } from "../../../numerics/statistics.ts";
import type { Backbone } from "./backbone.ts";
import type { Envelope } from "./envelope.ts";
import type { Nodes } from "./nodes.ts";
import type { CurvePoint } from "../../result/decay.ts";

const MIN_POINTS = 12;
const MAX_POINTS = 40;
/** An envelope of a few terms follows a noise-free decay's ψ to about this share. */
const ENVELOPE_ERROR = 1e-3;
/** The curve ends where the amplitude is under three uncertainties, and leaves out any ψ that is under two. */
const [MIN_AMPLITUDE_SIGMAS, MIN_ABSORPTION_SIGMAS] = [3, 2];

/** ln √(Aₖ·Aₖ₊₁). */
const levelOf = (amplitudes: number[], step: number) => Math.log(amplitudes[step] * amplitudes[step + 1]) / 2;

/** ψ at a level between those of two neighbouring steps, interpolated on logarithmic axes. */
function absorptionAt(amplitudes: number[], step: number, level: number, stride: number): number {
  const first = Math.log(amplitudes[step] / amplitudes[step + 1]);
  const second = Math.log(amplitudes[step + 1] / amplitudes[step + 2]);
  const share = (2 * (levelOf(amplitudes, step) - level)) / (first + second);
  return (4 / stride) * first * (second / first) ** share;
}

/**
 * ψ and the frequency along an envelope, from its first usable half cycle to its last. Where `constant` is given it is
 * ψ at every amplitude.
 */
export function curveOf(
  nodes: Nodes,
  envelope: Envelope,
  backbone: Backbone,
  excess: number,
  constant?: Measured,
): CurvePoint[] {
  const { weights, stride, scale } = nodes;
  const { amplitudes } = envelope;
  const first = weights.findIndex((weight) => weight > 0);
  const last = amplitudes.findLastIndex(
    (amplitude, node) => amplitude * weights[node] > MIN_AMPLITUDE_SIGMAS,
  );
  const gaps = last - first - 1;
  if (gaps < 1) return [];
  // A short decay gets points between its half cycles too, so that it draws as a curve.
  const count = Math.min(gaps * Math.ceil((MIN_POINTS - 1) / gaps) + 1, MAX_POINTS);
  const points = Array.from({ length: count }, (_, point) => {
    const position = first + (point * gaps) / (count - 1);
    const step = clamp(Math.floor(position), first, last - 2);
    const level =
      levelOf(amplitudes, step) +
      (position - step) * (levelOf(amplitudes, step + 1) - levelOf(amplitudes, step));
    const absorption =
      constant ??
      widened(
        envelope.measure((solution) => absorptionAt(solution.amplitudes, step, level, stride), excess),
        ENVELOPE_ERROR,
      );
    // The frequency goes with the arithmetic mean of the two turning points.
    const frequencyHz = backbone.frequencyAtHz(Math.exp(level) * Math.cosh(absorption.value / 8));
    return { amplitude: scale * Math.exp(level), absorption, frequencyHz };
  });
  return points.filter(({ absorption }) => absorption.value > MIN_ABSORPTION_SIGMAS * absorption.u);
}
