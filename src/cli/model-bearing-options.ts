import { Option, type Command } from "commander";
import { RigError } from "../core/rig-error.ts";
import { parseValue } from "../core/yaml-text.ts";
import { baseRadiusMm, leastStiffness } from "../models/bearing.ts";
import type { Bearing, Film } from "../models/specimen.ts";
import { readRigFile } from "../rig/rig-file.ts";
import { specimenSchema } from "../rig/specimen-schema.ts";
import { isBearing } from "../specimens/bearing/bearing.ts";
import { anyNumber, notNegativeNumber, positiveInteger, positiveNumber, positiveNumbers } from "./options.ts";

export interface BearingFlags {
  load?: number[];
  bearing?: string;
  rig?: string;
  balls?: number;
  rows?: number;
  ballDiameter?: number;
  outerDiameter?: number;
  width?: number;
  beta?: number;
  film?: number;
  modulus?: number;
  poisson?: number;
  least?: number;
  torque?: number;
  growth?: number;
  pressureAngle: number;
  baseRadius?: number;
  centreDistance?: number;
  ratio?: number;
}

/** The publication names neither its bearing, its polymer nor its base radius; these are assumed. */
const EXAMPLE = {
  bearing: "6209",
  film: { thicknessMm: 0.1, modulusMPa: 200, poisson: 0.4 },
  demand: { torqueNm: 1220, baseRadiusMm: 85, allowedGrowthUm: 140, pressureAngleDeg: 20 },
};

export function addBearingOptions(command: Command): Command {
  return command
    .option(
      "--load <N>",
      "radial load; repeat it for several (default: the gears' reaction, or 1000, 5000, 14700)",
      positiveNumbers,
    )
    .optionsGroup("The bearing:")
    .addOption(new Option("--bearing <name>", "a bearing of the catalogue, such as 6205").conflicts("rig"))
    .option("--rig <file>", "take the bearing, its film and [C] from a rig file")
    .option("--balls <count>", "balls in a row", positiveInteger)
    .option("--rows <count>", "rows of balls", positiveInteger)
    .option("--ball-diameter <mm>", "ball diameter", positiveNumber)
    .option("--outer-diameter <mm>", "outer diameter, which the film surrounds", positiveNumber)
    .option("--width <mm>", "width", positiveNumber)
    .option("--beta <β>", "below 1 for preload, above 1 for clearance (default: 1)", positiveNumber)
    .optionsGroup("The film:")
    .option(
      "--film <mm>",
      "thickness; a bearing named with --bearing has none unless this is given",
      notNegativeNumber,
    )
    .option("--modulus <MPa>", `Young's modulus (default: ${EXAMPLE.film.modulusMPa})`, positiveNumber)
    .option("--poisson <ν>", `Poisson's ratio, below 0.5 (default: ${EXAMPLE.film.poisson})`, anyNumber)
    .optionsGroup("The least stiffness [C]:")
    .addOption(
      new Option("--least <N/µm>", "[C] itself").argParser(positiveNumber).conflicts(["torque", "growth"]),
    )
    .option("--torque <N·m>", "torque on the shaft", positiveNumber)
    .option("--growth <µm>", "allowed growth of the centre distance", positiveNumber)
    .option("--pressure-angle <deg>", "pressure angle", positiveNumber, 20)
    .addOption(
      new Option("--base-radius <mm>", "of the gear on the shaft")
        .argParser(positiveNumber)
        .conflicts("centreDistance"),
    )
    .option("--centre-distance <mm>", "with --ratio, in place of the base radius", positiveNumber)
    .option("--ratio <u>", "gear ratio", positiveNumber)
    .optionsGroup("Output:");
}

const isWorkedExample = ({ bearing, rig, balls, ballDiameter }: BearingFlags) =>
  (bearing ?? rig ?? balls ?? ballDiameter) === undefined;

export function polymerOf({ modulus, poisson }: BearingFlags, film: Film = EXAMPLE.film) {
  return { modulusMPa: modulus ?? film.modulusMPa, poisson: poisson ?? film.poisson };
}

function namedBearing(flags: BearingFlags): Bearing {
  const written = {
    catalogue: flags.bearing ?? EXAMPLE.bearing,
    ...(isWorkedExample(flags) && { film: EXAMPLE.film }),
  };
  const named = flags.rig
    ? readRigFile(flags.rig).specimen
    : parseValue(written, specimenSchema, "The bearing");
  if (isBearing(named)) return named;
  throw new RigError(
    "not-a-bearing",
    `${flags.rig ?? flags.bearing} does not describe a bearing. Name one that does.`,
  );
}

export function bearingOf(flags: BearingFlags): Bearing {
  const named = namedBearing(flags);
  const thicknessMm = flags.film ?? named.film?.thicknessMm ?? 0;
  const hasFilm = (flags.film ?? flags.modulus ?? flags.poisson ?? named.film) !== undefined;
  const geometry = {
    rows: flags.rows,
    balls: flags.balls,
    ballDiameterMm: flags.ballDiameter,
    outerDiameterMm: flags.outerDiameter,
    widthMm: flags.width,
  };
  const changes = Object.entries(geometry).filter(([, value]) => value !== undefined);
  const changed = {
    ...named,
    ...Object.fromEntries(changes),
    name: changes.length > 0 ? `${named.name}, changed` : named.name,
    preloadFactor: flags.beta ?? named.preloadFactor,
    ...(hasFilm && { film: { thicknessMm, ...polymerOf(flags, named.film) } }),
  };
  return parseValue(changed, specimenSchema, "The bearing") as Bearing;
}

interface Limit {
  leastStiffnessNPerUm: number;
  reactionN?: number;
  allowedDeflectionUm?: number;
}

/** [C] from the flags, the rig file or the worked example, in that order. */
export function limitOf(flags: BearingFlags, bearing: Bearing): Limit | undefined {
  const { torque, growth, pressureAngle, baseRadius, centreDistance, ratio } = flags;
  if ((torque ?? growth ?? baseRadius ?? centreDistance ?? ratio) === undefined) {
    const least = flags.least ?? bearing.leastStiffnessNPerUm;
    if (least !== undefined) return { leastStiffnessNPerUm: least };
    if (!isWorkedExample(flags)) return undefined;
    return {
      leastStiffnessNPerUm: leastStiffness({ ...EXAMPLE.demand, pressureAngleDeg: pressureAngle })
        .leastStiffnessNPerUm,
    };
  }
  const radiusMm =
    baseRadius ?? (centreDistance && ratio && baseRadiusMm(centreDistance, ratio, pressureAngle));
  if (!torque || !growth || !radiusMm) {
    const message =
      "[C] needs --torque, --growth, and either --base-radius or --centre-distance with --ratio. Give them all.";
    throw new RigError("incomplete-limit", message);
  }
  return leastStiffness({
    torqueNm: torque,
    baseRadiusMm: radiusMm,
    allowedGrowthUm: growth,
    pressureAngleDeg: pressureAngle,
  });
}
