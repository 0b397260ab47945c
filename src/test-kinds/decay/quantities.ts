import type { DampingLaw, Decay } from "../../analysis/decay/types.ts";
import type { Quantity, Trait } from "../../kinds/quantity.ts";
import { qualityFactor } from "../../models/damping.ts";
import type { Ringing } from "./findings.ts";

export const FREQUENCY: Quantity<Ringing> = {
  label: "frequency",
  unit: "Hz",
  of: ({ decay }) => decay?.frequencyHz,
  shown: "list",
  averagedAs: "Frequency",
  names: { csv: "frequency (Hz)", influx: "frequency_hz", plan: "frequencyHz" },
};

export const ABSORPTION: Quantity<Ringing> = {
  label: "absorption ψ",
  symbol: "ψ",
  of: ({ decay }) => decay?.absorption,
  shown: "list",
  averagedAs: "Absorption ψ",
  names: { csv: "absorption", influx: "absorption", plan: "absorption" },
};

export const DECAY_QUANTITIES: Quantity<Ringing>[] = [
  FREQUENCY,
  {
    label: "damping ratio ζ",
    symbol: "ζ",
    of: ({ decay }) => decay?.dampingRatio,
    shown: "line",
    averagedAs: "Damping ratio ζ",
    names: { csv: "damping ratio", influx: "damping_ratio", plan: "dampingRatio" },
  },
  {
    label: "log decrement δ",
    symbol: "δ",
    of: ({ decay }) => decay?.logDecrement,
    shown: "readout",
    names: { csv: "log decrement", influx: "log_decrement", plan: "logDecrement" },
  },
  ABSORPTION,
  { label: "energy fraction lost", of: ({ decay }) => decay?.energyFractionLost, shown: "report", names: {} },
  { label: "Q", of: ({ decay }) => decay && qualityFactor(decay.dampingRatio), shown: "report", names: {} },
  {
    label: "natural frequency",
    unit: "Hz",
    of: ({ decay }) => decay?.naturalFrequencyHz,
    shown: "stored",
    names: { influx: "natural_frequency_hz" },
  },
];

const LAW_NAMES: Record<DampingLaw, string> = {
  viscous: "viscous",
  coulomb: "dry friction",
  quadratic: "quadratic",
  mixed: "mixed",
  undetermined: "undetermined",
};

/** "mixed (dry friction 70 %, viscous 30 %)". */
function describeLaw({ law, lawParts }: Decay): string {
  const shares = lawParts
    .toSorted((a, b) => b.share - a.share)
    .filter(({ share }) => share >= 0.005)
    .map(({ kind, share }) => `${LAW_NAMES[kind]} ${Math.round(100 * share)} %`);
  return law === "mixed" && shares.length > 0 ? `mixed (${shares.join(", ")})` : LAW_NAMES[law];
}

export const DAMPING_LAW: Trait<Ringing> = {
  label: "damping law",
  of: ({ decay }) => decay && { code: decay.law, word: LAW_NAMES[decay.law], text: describeLaw(decay) },
  names: { csv: "law", influx: "law" },
};
