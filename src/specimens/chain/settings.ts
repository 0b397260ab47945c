import { formatNumber } from "../../core/number-text.ts";
import { phrase, setting } from "../../core/phrase.ts";
import type { Fact } from "../../documents/document.ts";
import type { SchemaParts, SpecimenKind } from "../../kinds/specimen-kind.ts";
import { spanM } from "../../models/chain.ts";
import type { Chain } from "../../models/specimen.ts";

const schema = ({ z, decimal, label, positive, notNegative, relativeU, range }: SchemaParts) =>
  z.strictObject({
    kind: z.literal("chain"),
    name: label,
    pitchMm: positive,
    joints: z.int().min(3).max(10_000).default(49),
    pinDiameterMm: positive,
    massKgPerM: positive,
    friction: decimal(z.number().min(0).max(2)).default(0.1),
    rigAbsorption: notNegative.default(0),
    spanRelativeU: relativeU,
    massRelativeU: relativeU,
    breakingLoadKn: positive.optional(),
    axialStiffnessN: positive.optional(),
    referenceAmplitude: decimal(z.number().gt(0).max(0.1)).optional(),
    dynamicLoadFit: z
      .strictObject({
        k: z.tuple([decimal(), decimal(), decimal(), decimal(), decimal(), decimal()]),
        relativeAmplitude: range,
        tensionN: range,
      })
      .optional(),
  });

function facts(chain: Chain): Fact[] {
  const { pitchMm, pinDiameterMm, massKgPerM, joints, friction, rigAbsorption, dynamicLoadFit } = chain;
  return [
    ["Chain", `${chain.name}: pitch ${pitchMm} mm, pin ${pinDiameterMm} mm, ${massKgPerM} kg/m`],
    ["Span", `${formatNumber(1000 * spanM(chain))} mm, ${joints} joints`],
    ["Values given", `joint friction ${friction}, the rig's own ψ ${rigAbsorption}`],
    [
      "E·A",
      chain.axialStiffnessN === undefined ? undefined : `${formatNumber(chain.axialStiffnessN / 1000)} kN`,
    ],
    ["Dynamic load, k₁…k₆", dynamicLoadFit?.k.map((value) => formatNumber(value)).join(", ")],
  ];
}

export const CHAIN_SETTINGS: SpecimenKind<Chain>["settings"] = {
  schema,
  catalogue: "chains",
  mounting: ["joints", "rigAbsorption", "spanRelativeU", "massRelativeU", "referenceAmplitude"],
  form: [
    { key: "joints", label: "Joints in the span", hint: "Count the pins, with the one at each end.", min: 3 },
  ],
  assumptions: (chain) => ({
    joints: phrase`Assumed a span of ${chain.joints} joints, ${formatNumber(1000 * spanM(chain))} mm. Every figure of the chain rests on it, so give ${setting("joints")}.`,
  }),
  facts,
};
