import { newtonsPer } from "../core/units.ts";
import type { Calibration, RigChannel } from "../rig/rig-schema.ts";

export type BridgeCalibration = Extract<Calibration, { type: "bridge" }>;

/**
 * A Wheatstone bridge gives ratio = gain·x / (1 + bend·x), with x = gauge factor × strain. Bridges whose arms
 * do not change in equal and opposite pairs are not linear: `bend` is that term.
 */
function bridgeLaw({ bridge, poisson }: BridgeCalibration): { gain: number; bend: number } {
  switch (bridge) {
    case "quarter":
      return { gain: 1 / 4, bend: 1 / 2 };
    case "half-poisson":
      return { gain: (1 + poisson) / 4, bend: (1 - poisson) / 2 };
    case "half":
      return { gain: 1 / 2, bend: 0 };
    case "full-poisson":
      return { gain: (1 + poisson) / 2, bend: (1 - poisson) / 2 };
    case "full":
      return { gain: 1, bend: 0 };
  }
}

/** The bridge's output over its excitation, in V/V, for one count of the converter. */
export function ratioPerCount({ voltsPerCount, gain, excitationV }: BridgeCalibration): number {
  return voltsPerCount / (gain * excitationV);
}

/** From counts above zero to the channel's unit: value = slope·counts / (1 − bend·counts). */
export interface Conversion {
  slope: number;
  bend: number;
}

export function conversionOf({ calibration, unit }: Pick<RigChannel, "calibration" | "unit">): Conversion {
  if (!calibration) return { slope: 1, bend: 0 };
  if (calibration.type === "linear") return { slope: calibration.unitsPerCount, bend: 0 };
  const { gain, bend } = bridgeLaw(calibration);
  const { newtonsPerStrain, gaugeFactor } = calibration;
  const unitsPerStrain = newtonsPerStrain === undefined ? 1e6 : newtonsPerStrain / (newtonsPer(unit) ?? 1);
  const perCount = ratioPerCount(calibration) / gain;
  return { slope: (perCount / gaugeFactor) * unitsPerStrain, bend: perCount * bend };
}

export function convert({ slope, bend }: Conversion, counts: number): number {
  return bend === 0 ? slope * counts : (slope * counts) / (1 - bend * counts);
}
