/** Plucks of the link-by-link plant as rigscope analyses them, beside their noise-free truth. */
import { linkPluck, type LinkPluckOptions } from "../simulators/links/link-pluck.ts";
import { absorptionAt, type TrueCycle } from "../simulators/links/true-cycles.ts";
import type { Measured } from "../src/core/measured.ts";
import { spanM } from "../src/models/chain.ts";
import type { Chain } from "../src/models/specimen.ts";
import { analyse } from "../src/results/analyse.ts";
import type { RunResult } from "../src/runs/kinds.ts";

export type Sensor = "mid-span" | "quarter span" | "accelerometer" | "gauge alone";

/** Just within the range of the 10-bit displacement sensor. */
const MAX_DRAW_M = 0.019;
/** A true cycle starts at each turning point. This one is the first that lies wholly after the second cycle. */
const THIRD_CYCLE = 5;

export interface LinkRun {
  result: RunResult;
  /** From the third cycle on. */
  truth: TrueCycle[];
}

/** With a tension gauge too, unless `gauge` is false. */
export function linkRun(
  chain: Chain,
  sensor: Sensor,
  options: LinkPluckOptions & { gauge?: boolean },
): LinkRun {
  const position = sensor === "quarter span" ? 0.25 : 0.5;
  const relativeAmplitude = Math.min(0.03, MAX_DRAW_M / spanM(chain));
  const pluck = linkPluck({ span: chain, relativeAmplitude, sensorPosition: position, ...options });
  const channel = (name: string, unit: string, values: Float64Array) => ({
    name,
    unit,
    values,
    relativeU: 0,
  });
  const displacement = { ...channel("displacement", "m", pluck.displacementM), position };
  const capture = {
    timeS: pluck.timeS,
    simulated: true,
    ...(options.gauge !== false && { force: channel("tension", "N", pluck.forceN) }),
    ...(sensor === "accelerometer" && {
      vibration: channel("acceleration", "m/s2", pluck.accelerationMPerS2),
    }),
    ...(sensor.endsWith("span") && { displacement }),
  };
  return {
    result: { ...analyse(capture, { specimen: chain })[0], run: 1 } as RunResult,
    truth: pluck.midSpan.cycles.slice(THIRD_CYCLE),
  };
}

/** Beyond the truth's ends, the power law through its last few cycles there. */
function extended(truth: TrueCycle[], at: number): number | undefined {
  if (truth.length < 2) return undefined;
  const [near, far] =
    at > truth[0].relativeAmplitude ? [truth[0], truth[Math.min(3, truth.length - 1)]] : truth.slice(-2);
  const exponent =
    Math.log(far.absorption / near.absorption) / Math.log(far.relativeAmplitude / near.relativeAmplitude);
  return near.absorption * (at / near.relativeAmplitude) ** exponent;
}

/** Of the curve where the truth reaches, and of every reported point, as shares of the truth. */
export function errorsOf({ result: { chain }, truth }: LinkRun): { curve: Measured[]; all: number[] } {
  const { curve = [], points = [] } = chain ?? {};
  return {
    curve: curve.flatMap(({ relativeAmplitude, absorption: { value, u } }) => {
      const expected = absorptionAt(truth, relativeAmplitude);
      return expected ? { value: value / expected - 1, u: u / expected } : [];
    }),
    all: [...points, ...curve].flatMap(({ relativeAmplitude, absorption }) => {
      const expected = absorptionAt(truth, relativeAmplitude) ?? extended(truth, relativeAmplitude);
      return expected ? absorption.value / expected - 1 : [];
    }),
  };
}
