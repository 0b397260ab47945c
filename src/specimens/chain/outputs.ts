import { formatMeasured, formatNumber } from "../../core/number-text.ts";
import type { Quantity } from "../../kinds/quantity.ts";
import type { Outputs } from "../../kinds/test-kind.ts";
import { absorptionLists } from "../../test-kinds/decay/decay.ts";
import { curveTable } from "../../test-kinds/decay/details.ts";
import { ABSORPTION, FREQUENCY } from "../../test-kinds/decay/quantities.ts";
import { absorptionAt, USUAL_REFERENCE, type ChainFinding } from "./chain-result.ts";

const referenceOf = ({ chain }: ChainFinding) => chain?.referenceAmplitude ?? USUAL_REFERENCE;
const absorptionLabel = (at: number) => `ψ at ȳ = ${formatNumber(at)}`;

export const absorptionOfRunAt = ({ chain }: ChainFinding, at: number) =>
  chain && absorptionAt(chain.curve, at, chain.amplitudeRelativeU);

const atReference = (result: ChainFinding) => absorptionOfRunAt(result, referenceOf(result));

export const CHAIN_OUTPUTS: Outputs<ChainFinding> = {
  quantities: [
    {
      label: "ψ at the reference amplitude",
      labelIn: (result) => absorptionLabel(referenceOf(result)),
      of: atReference,
      shown: "list",
      names: { csv: "reference absorption", influx: "reference_absorption", plan: "referenceAbsorption" },
    },
    {
      label: "reference amplitude ȳ",
      of: (result) => atReference(result) && { value: referenceOf(result), u: 0 },
      shown: "stored",
      names: { csv: "reference amplitude", influx: "reference_amplitude" },
    },
    {
      label: "static tension",
      symbol: "F₀",
      unit: "N",
      of: ({ chain }) => chain?.staticTensionN,
      shown: "line",
      isForce: true,
      isOnEveryPoint: true,
      names: { csv: "static tension (N)", influx: "static_tension_n", plan: "staticTensionN" },
    },
    {
      label: "peak tension",
      unit: "N",
      of: ({ chain }) => chain?.peakTensionN,
      shown: "readout",
      names: { csv: "peak tension (N)", influx: "peak_tension_n", plan: "peakTensionN" },
    },
    {
      label: "modal stiffness",
      unit: "N/m",
      of: ({ chain }) => chain?.modalStiffnessNPerM,
      shown: "readout",
      names: { csv: "modal stiffness (N/m)", influx: "modal_stiffness_n_per_m" },
    },
  ],
  entry: ({ chain }) => ({ chain }),
  details({ chain }) {
    // A tension gauge's own amplitudes are square roots of force, which tell a reader nothing.
    if (!chain?.curve.length) return chain?.source === "tension" ? [] : undefined;
    const model = (value?: number) => (value === undefined ? "" : formatNumber(value, 3));
    const rows = chain.curve.map(
      ({ relativeAmplitude, absorption, published, energyBalance, linkByLink }) => [
        formatNumber(relativeAmplitude, 3),
        formatMeasured(absorption),
        model(published),
        model(energyBalance),
        model(linkByLink),
      ],
    );
    return [
      curveTable(
        ["relative amplitude", "ψ measured", "ψ published", "ψ energy balance", "ψ link by link"],
        rows,
      ),
    ];
  },
  pointLists: ({ chain }) =>
    chain &&
    absorptionLists(chain, (point) => ({
      absorption: point.absorption,
      relative_amplitude: point.relativeAmplitude,
      dynamic_load_n: point.dynamicLoadN,
      published: point.published,
      energy_balance: point.energyBalance,
      link_by_link: point.linkByLink,
    })),
};

const ROUND_AMPLITUDES = [0.02, 0.015, 0.01, 0.0075, 0.005, 0.0025, 0.001];

/** A chain's ψ can only be compared at one amplitude: the reference, or else the largest round ȳ that every run passes. */
export function averagedOverPlucks(results: ChainFinding[]): Quantity<ChainFinding>[] {
  const at = [referenceOf(results[results.length - 1]), ...ROUND_AMPLITUDES].find((round) =>
    results.every((result) => absorptionOfRunAt(result, round)),
  );
  if (at === undefined) return [ABSORPTION, FREQUENCY];
  const averagedAs = absorptionLabel(at);
  return [{ ...ABSORPTION, averagedAs, of: (result) => absorptionOfRunAt(result, at) }, FREQUENCY];
}
