import { absorptionAt } from "../../analysis/repeats.ts";
import type { RunResult } from "../../analysis/run-result.ts";
import type { Measured } from "../../core/measured.ts";

interface Quantity {
  label: string;
  unit?: string;
  tests: RunResult["test"][];
  /** `at` is a relative amplitude, for a chain's ψ. */
  of: (result: RunResult, at?: number) => Measured | undefined;
}

const RINGING: Quantity["tests"] = ["decay", "tap"];

/** What a plan can set a limit on. */
const QUANTITIES = {
  absorption: {
    label: "ψ",
    tests: ["decay", "tap", "stiffness"],
    of: ({ chain, decay, stiffness }, at) =>
      at === undefined
        ? (decay ?? stiffness)?.absorption
        : chain && absorptionAt(chain.curve, at, chain.amplitudeRelativeU),
  },
  frequencyHz: { label: "frequency", unit: "Hz", tests: RINGING, of: ({ decay }) => decay?.frequencyHz },
  dampingRatio: { label: "ζ", tests: RINGING, of: ({ decay }) => decay?.dampingRatio },
  logDecrement: { label: "δ", tests: RINGING, of: ({ decay }) => decay?.logDecrement },
  staticTensionN: { label: "F₀", unit: "N", tests: ["decay"], of: ({ chain }) => chain?.staticTensionN },
  peakTensionN: {
    label: "peak tension",
    unit: "N",
    tests: ["decay"],
    of: ({ chain }) => chain?.peakTensionN,
  },
  secantNPerUm: {
    label: "secant",
    unit: "N/µm",
    tests: ["stiffness"],
    of: ({ stiffness }) => stiffness?.secant,
  },
  tangentNPerUm: {
    label: "tangent",
    unit: "N/µm",
    tests: ["stiffness"],
    of: ({ stiffness }) => stiffness?.tangent,
  },
  slopeNPerUm: {
    label: "slope",
    unit: "N/µm",
    tests: ["stiffness"],
    of: ({ stiffness }) => stiffness?.slope,
  },
  exponent: { label: "exponent", tests: ["stiffness"], of: ({ stiffness }) => stiffness?.exponent },
  clearanceUm: {
    label: "clearance",
    unit: "µm",
    tests: ["stiffness"],
    of: ({ stiffness }) => stiffness?.clearance,
  },
  dynamicStiffnessNPerUm: {
    label: "dynamic stiffness",
    unit: "N/µm",
    tests: ["tap"],
    of: (result) => result.dynamicStiffnessNPerUm,
  },
} satisfies Record<string, Quantity>;

export type QuantityName = keyof typeof QUANTITIES;

export const QUANTITY_NAMES = Object.keys(QUANTITIES) as QuantityName[];

export function quantity(name: QuantityName): Quantity {
  return QUANTITIES[name];
}
