import { scaled, widened, type Measured } from "../../core/measured.ts";
import { indexAtTime } from "../../core/recording.ts";
import { metresPer, newtonsPer } from "../../core/units.ts";
import type { Warning } from "../../core/warning.ts";
import { spanM } from "../../models/chain.ts";
import type { Chain } from "../../models/specimen.ts";
import type { Capture, CapturedChannel, Finding } from "../capture.ts";
import { saturates } from "../decay-finding.ts";
import type { Decay } from "../decay/types.ts";
import { readGauge } from "./tension-gauge.ts";

/** What the sensors say of the chain during one decay. The functions take the decay's own amplitudes. */
export interface ChainReading {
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

function unknownUnit({ name }: CapturedChannel, example: string): Warning {
  return {
    code: "unknown-unit",
    message: `${name} cannot be set against the models without a unit such as ${example}. Give it one.`,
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
  still: {
    code: "tension-still",
    message: "The tension does not follow the swings, so the dynamic load was not measured. Check the gauge.",
  },
};

function gaugeBeside(
  capture: Capture,
  displacement: CapturedChannel,
  { startS, endS }: Finding,
  decay: Decay,
) {
  const { force, timeS } = capture;
  if (!force) return { warnings: [] };
  const newtons = newtonsPer(force.unit);
  if (!newtons) return { warnings: [unknownUnit(force, "N")] };
  const [start, end] = [indexAtTime(timeS, startS), indexAtTime(timeS, endS) + 1];
  const swings = {
    timeS: timeS.subarray(start, end),
    displacement: displacement.values.subarray(start, end),
    tensionN: force.values.subarray(start, end).map((value) => value * newtons),
    relativeU: force.relativeU,
  };
  const gauge = readGauge(swings, decay);
  if (!gauge || !isTaut(gauge.staticTensionN)) return { warnings: [GAUGE_WARNINGS.unreadable] };
  const { staticTensionN } = gauge;
  if (saturates(force, start, end)) return { staticTensionN, warnings: [GAUGE_WARNINGS.clipped] };
  if (!gauge.swings) return { staticTensionN, warnings: [GAUGE_WARNINGS.still] };
  // A gauge that was tared under tension reads a few newtons at rest beside a rise of hundreds.
  if (staticTensionN.value < gauge.swings.peakTensionN.value / 100) {
    return { dynamicLoadN: gauge.swings.dynamicLoadN, warnings: [GAUGE_WARNINGS.unreadable] };
  }
  return { staticTensionN, ...gauge.swings, warnings: [] };
}

function isTaut({ value, u }: Measured): boolean {
  return value > 10 * u;
}

/** From a displacement sensor at mid-span, with the tension gauge if there is one. */
export function readDisplacement(
  capture: Capture,
  displacement: CapturedChannel,
  finding: Finding,
  decay: Decay,
  chain: Chain,
): ChainReading {
  const gauge = gaugeBeside(capture, displacement, finding, decay);
  const amplitudeRelativeU = Math.hypot(displacement.relativeU, chain.spanRelativeU);
  const metres = metresPer(displacement.unit);
  if (!metres) {
    return { ...gauge, amplitudeRelativeU, warnings: [...gauge.warnings, unknownUnit(displacement, "mm")] };
  }
  return {
    ...gauge,
    amplitudeRelativeU,
    relativeAmplitude: (amplitude) => (amplitude * metres) / spanM(chain),
  };
}

/** From the gauge alone, whose decay has amplitudes of √Fₐ. ȳ follows from the stretch, Fₐ = k₄·ȳ². */
export function readTension(
  force: CapturedChannel,
  staticTension: Measured | undefined,
  decay: Decay,
  chain: Chain,
): ChainReading {
  const amplitudeRelativeU = Math.hypot(STRETCH_LAW_RELATIVE_U, force.relativeU / 2);
  const newtons = newtonsPer(force.unit);
  if (!newtons) return { amplitudeRelativeU, warnings: [unknownUnit(force, "N")] };
  const dynamicLoadN = (amplitude: number) => newtons * amplitude ** 2;
  const stretchN = chain.dynamicLoadFit?.k[3] ?? 0;
  const amplitudes =
    stretchN > 0
      ? {
          relativeAmplitude: (amplitude: number) => Math.sqrt(dynamicLoadN(amplitude) / stretchN),
          warning: {
            code: "amplitude-from-tension",
            message: "The relative amplitude is inferred from the rise in tension, and is uncertain by 5 %.",
          },
        }
      : {
          warning: {
            code: "no-amplitude",
            message:
              "Tension gives no amplitude unless the chain has a dynamicLoadFit. Add a displacement sensor.",
          },
        };
  const { relativeAmplitude, warning } = amplitudes;
  const reading = { relativeAmplitude, amplitudeRelativeU, dynamicLoadN, warnings: [warning] };
  if (!staticTension || !isTaut(staticTension)) {
    return { ...reading, warnings: [warning, GAUGE_WARNINGS.unreadable] };
  }
  const staticTensionN = scaled(staticTension, newtons);
  const peakN = newtons * Math.max(...decay.turningPoints.map(({ value }) => value));
  return {
    ...reading,
    staticTensionN: widened(staticTensionN, force.relativeU),
    peakTensionN: widened({ value: peakN, u: staticTensionN.u }, force.relativeU),
  };
}
