import type { Decay } from "../../analysis/decay/types.ts";
import { extent } from "../../analysis/numerics/statistics.ts";
import { scaled, widened, type Measured } from "../../core/measured.ts";
import { indexAtTime } from "../../core/recording.ts";
import { metresPer, newtonsPer } from "../../core/units.ts";
import type { Warning } from "../../core/warning.ts";
import { saturates, sliceCapture, type Capture, type CapturedChannel } from "../../kinds/capture.ts";
import { atReadingsOf, follows } from "../../kinds/timing.ts";
import { spanM, stretchN } from "../../models/chain.ts";
import type { Chain } from "../../models/specimen.ts";
import type { Ringing } from "../../test-kinds/decay/findings.ts";
import type { ChainResult } from "./chain-result.ts";
import { mean, standardDeviation } from "../../analysis/numerics/statistics.ts";
import { readGauge } from "./tension-gauge.ts";

/** What the sensors say of the chain during one decay. The functions take the decay's own amplitudes. */
export interface ChainReading {
  source: ChainResult["source"];
  /** Absent where an amplitude cannot be had in metres. */
  relativeAmplitude?: (amplitude: number) => number;
  amplitudeRelativeU: number;
  dynamicLoadN?: (amplitude: number) => number;
  staticTensionN?: Measured;
  peakTensionN?: Measured;
  warnings: Warning[];
}

/** How far the square law k₄·ȳ² is from the whole published fit, as a standard uncertainty of ȳ. */
const STRETCH_LAW_RELATIVE_U = 0.05;

const SLOW_GAUGE_PARTS = 4;

function unknownUnit({ name }: CapturedChannel, example: string): Warning {
  return {
    code: "unknown-unit",
    message: `${name} cannot be set against the models without a unit such as ${example}. Give it the one that it was measured in.`,
  };
}

const GAUGE_WARNINGS = {
  unreadable: {
    code: "no-tension",
    message: "The tension gauge shows no static tension. Check it, and tare it only with the chain slack.",
  },
  clipped: {
    code: "tension-clipped",
    message: "The tension gauge ran out of range, so the dynamic load was not measured. Lower its gain.",
  },
  standsIn: {
    code: "amplitude-from-tension",
    message: "The relative amplitude is inferred from the rise in tension, and is uncertain by 5 %.",
  },
  noAmplitude: {
    code: "no-amplitude",
    message:
      "Tension alone gives no amplitude. State the chain's E·A as axialStiffnessN in the rig file, or add a displacement sensor.",
  },
  slow: {
    code: "tension-slow",
    message:
      "The tension gauge is too slow to follow the swings, so the dynamic load was not measured, and the static tension is its reading as they died away.",
  },
  still: {
    code: "tension-still",
    message: "The tension does not follow the swings, so the dynamic load was not measured. Check the gauge.",
  },
};

/** A slow gauge reads F₀ and the mean of the rise. What is left of that in the last part is at most its fall from the one before. */
function staticTensionAtEnd(capture: Capture, newtons: number): Measured {
  const { values, relativeU } = atReadingsOf(capture, capture.force).force ?? { values: [], relativeU: 0 };
  const readingsN = Array.from(values, (value) => value * newtons).filter(Number.isFinite);
  const count = Math.ceil(readingsN.length / SLOW_GAUGE_PARTS);
  const [before, last] = [readingsN.slice(-2 * count, -count), readingsN.slice(-count)];
  const u = Math.hypot(standardDeviation(last) / Math.sqrt(count) || 0, mean(before) - mean(last));
  return widened({ value: mean(last), u }, relativeU);
}

function gaugeBeside(
  capture: Capture,
  displacement: CapturedChannel,
  { startS, endS, releaseS }: Ringing,
  decay: Decay,
) {
  const { force, timeS } = capture;
  if (!force || decay.turningPoints.length === 0) return { warnings: [] };
  const newtons = newtonsPer(force.unit);
  if (!newtons) return { warnings: [unknownUnit(force, "N")] };
  const [start, end] = [indexAtTime(timeS, startS), indexAtTime(timeS, endS) + 1];
  // The tension swings twice in each cycle.
  if (!follows(force, 2 * decay.naturalFrequencyHz.value)) {
    const staticTensionN = staticTensionAtEnd(sliceCapture(capture, start, end), newtons);
    if (!isTaut(staticTensionN, 0)) return { warnings: [GAUGE_WARNINGS.unreadable] };
    return { staticTensionN, warnings: [GAUGE_WARNINGS.slow] };
  }
  const swings = {
    timeS: timeS.subarray(start, end),
    displacement: displacement.values.subarray(start, end),
    tensionN: force.values.subarray(start, end).map((value) => value * newtons),
    relativeU: force.relativeU,
    hasFullCycles: releaseS !== undefined,
  };
  const gauge = readGauge(swings, decay);
  const riseN = gauge?.swings ? gauge.swings.peakTensionN.value - gauge.staticTensionN.value : 0;
  if (!gauge || !isTaut(gauge.staticTensionN, riseN)) return { warnings: [GAUGE_WARNINGS.unreadable] };
  const { staticTensionN } = gauge;
  if (saturates(force, start, end)) return { staticTensionN, warnings: [GAUGE_WARNINGS.clipped] };
  return { staticTensionN, ...gauge.swings, warnings: gauge.swings ? [] : [GAUGE_WARNINGS.still] };
}

/** A gauge that was tared under tension reads a few newtons at rest, beside a rise of hundreds. */
function isTaut({ value, u }: Measured, riseN: number): boolean {
  return value > Math.max(5 * u, riseN / 100);
}

/** From a displacement sensor at mid-span, with the tension gauge if there is one. */
export function readDisplacement(
  capture: Capture,
  displacement: CapturedChannel,
  finding: Ringing,
  decay: Decay,
  chain: Chain,
): ChainReading {
  const reading: ChainReading = {
    source: "displacement",
    amplitudeRelativeU: Math.hypot(displacement.relativeU, chain.spanRelativeU),
    ...gaugeBeside(capture, displacement, finding, decay),
  };
  const metres = metresPer(displacement.unit);
  return metres
    ? { ...reading, relativeAmplitude: (amplitude) => (amplitude * metres) / spanM(chain) }
    : { ...reading, warnings: [...reading.warnings, unknownUnit(displacement, "mm, mm/s or m/s²")] };
}

/** From the gauge alone, whose decay has amplitudes of √Fₐ. ȳ follows from the stretch, Fₐ = π²/4·EA·ȳ², or else k₄·ȳ². */
export function readTension(
  force: CapturedChannel,
  staticTension: Measured | undefined,
  decay: Decay,
  chain: Chain,
): ChainReading {
  const amplitudeRelativeU = Math.hypot(STRETCH_LAW_RELATIVE_U, force.relativeU / 2);
  const newtons = newtonsPer(force.unit);
  if (!newtons) return { source: "tension", amplitudeRelativeU, warnings: [unknownUnit(force, "N")] };
  const dynamicLoadN = (amplitude: number) => newtons * amplitude ** 2;
  const riseOverSquareN = stretchN(chain) ?? chain.dynamicLoadFit?.k[3] ?? 0;
  const reading: ChainReading = {
    source: "tension",
    amplitudeRelativeU,
    dynamicLoadN,
    relativeAmplitude:
      riseOverSquareN > 0 ? (amplitude) => Math.sqrt(dynamicLoadN(amplitude) / riseOverSquareN) : undefined,
    warnings: [riseOverSquareN > 0 ? GAUGE_WARNINGS.standsIn : GAUGE_WARNINGS.noAmplitude],
  };

  const staticN = staticTension && scaled(staticTension, newtons);
  const riseN = dynamicLoadN(extent(decay.turningPoints.map(({ value }) => Math.abs(value)))[1]);
  if (!staticN || !isTaut(staticN, riseN)) {
    return { ...reading, warnings: [...reading.warnings, GAUGE_WARNINGS.unreadable] };
  }
  return {
    ...reading,
    staticTensionN: widened(staticN, force.relativeU),
    peakTensionN: widened({ value: staticN.value + riseN, u: staticN.u }, force.relativeU),
  };
}
