import { counted, formatNumber } from "../../core/number-text.ts";
import { phrase, setting } from "../../core/phrase.ts";
import { RigError } from "../../core/rig-error.ts";
import type { Fact } from "../../documents/document.ts";
import type { SchemaParts, SpecimenKind } from "../../kinds/specimen-kind.ts";
import type { Bearing } from "../../models/specimen.ts";

export const filmSchemaOf = ({ z, decimal, positive, notNegative }: SchemaParts) =>
  z.strictObject({
    thicknessMm: notNegative,
    modulusMPa: positive,
    poisson: decimal(z.number().min(0).lt(0.5)),
  });

function schema(parts: SchemaParts) {
  const { z, label, positive, relativeU } = parts;
  return z.strictObject({
    kind: z.literal("bearing"),
    name: label,
    rows: z.int().min(1).default(1),
    balls: z.int().min(3),
    ballDiameterMm: positive,
    outerDiameterMm: positive,
    widthMm: positive,
    preloadFactor: positive.default(1),
    film: filmSchemaOf(parts).optional(),
    leastStiffnessNPerUm: positive.optional(),
    tapMassKg: positive.optional(),
    massRelativeU: relativeU,
  });
}

function facts(bearing: Bearing): Fact[] {
  const { rows, balls, ballDiameterMm, outerDiameterMm, widthMm, film, leastStiffnessNPerUm, tapMassKg } =
    bearing;
  const rolling = `${counted(rows, "row")} of ${balls} balls of ${ballDiameterMm} mm`;
  return [
    ["Bearing", `${bearing.name}: ${rolling}, ${outerDiameterMm} mm outside, ${widthMm} mm wide`],
    ["Preload factor β", String(bearing.preloadFactor)],
    ["Film", film ? `${film.thicknessMm} mm, E = ${film.modulusMPa} MPa, ν = ${film.poisson}` : "None"],
    [
      "Least stiffness allowed",
      leastStiffnessNPerUm === undefined ? undefined : `${leastStiffnessNPerUm} N/µm`,
    ],
    ["Mass in a tap test", tapMassKg === undefined ? undefined : `${tapMassKg} kg`],
  ];
}

function check({ film, outerDiameterMm }: Bearing): void {
  if (!film || film.thicknessMm < outerDiameterMm / 2) return;
  throw new RigError("impossible-specimen", "The film is thicker than the bearing's radius. Give it in mm.");
}

export const BEARING_SETTINGS: SpecimenKind<Bearing>["settings"] = {
  schema,
  catalogue: "bearings",
  mounting: ["film", "leastStiffnessNPerUm", "tapMassKg", "massRelativeU"],
  form: [
    {
      group: "film",
      key: "thicknessMm",
      label: "Film thickness",
      unit: "mm",
      placeholder: "No film",
      min: 0,
    },
    { group: "film", key: "modulusMPa", label: "Film modulus", unit: "MPa", min: 0.001 },
    { group: "film", key: "poisson", label: "Film Poisson's ratio", min: 0, max: 0.499 },
    {
      key: "leastStiffnessNPerUm",
      label: "Least stiffness allowed",
      unit: "N/µm",
      placeholder: "No verdict",
      hint: "The secant stiffness that the gears need.",
      min: 0.001,
    },
  ],
  check,
  assumptions: ({ film }) => ({
    film: phrase`Assumed ${film ? `a film of ${film.thicknessMm} mm` : "no film"}; ${setting("film")} gives it.`,
    frame: phrase`Assumed a rigid frame; ${setting("frame")} takes its give out of the stiffness.`,
  }),
  variant: ({ film }) => film && `${formatNumber(film.thicknessMm)} mm film`,
  facts,
};
