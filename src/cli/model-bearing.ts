import type { Command } from "commander";
import { formatNumber } from "../core/number-text.ts";
import type { Warning } from "../core/warning.ts";
import { textTable } from "../documents/terminal-text.ts";
import {
  supportStiffness,
  thickestFilm,
  type SupportStiffness,
  type ThickestFilm,
} from "../models/bearing.ts";
import type { Bearing } from "../models/specimen.ts";
import {
  addBearingOptions,
  bearingOf,
  limitOf,
  polymerOf,
  type BearingFlags,
} from "./model-bearing-options.ts";
import { jsonOption } from "./options.ts";
import { printJson } from "./output.ts";

const WORKED_LOADS_N = [1000, 5000, 14_700];

const PROVENANCE = {
  secant: "published: C = F/(β·δ_b + δ_p)",
  bearingDeflection: "published formula; its units are restored, and ball counts are handbook values",
  filmDeflection: "restored: Lamé's plane-strain solution",
  tangent: "derived: dF/dδ of the same formulas",
  leastStiffness: "published: [C] = R/[δ]",
};

type Flags = BearingFlags & { json?: boolean };
type Point = SupportStiffness & { meetsLimit?: boolean };

function describe({ name, rows, balls, ballDiameterMm, preloadFactor, film }: Bearing): string {
  const seat = film?.thicknessMm
    ? `film ${film.thicknessMm} mm, E ${film.modulusMPa} MPa, ν ${film.poisson}`
    : "no film";
  return `Bearing ${name}: ${rows > 1 ? `${rows} rows of ` : ""}${balls} balls of ${ballDiameterMm} mm, β ${preloadFactor}, ${seat}`;
}

function tableOf(points: Point[]): string {
  const judged = points[0].meetsLimit !== undefined;
  return textTable([
    [
      "load, N",
      "δ_b, µm",
      "δ_p, µm",
      "δ, µm",
      "secant C, N/µm",
      "tangent, N/µm",
      ...(judged ? ["C ≥ [C]"] : []),
    ],
    ...points.map((point) => [
      formatNumber(point.loadN, 6),
      point.bearingDeflectionUm.toFixed(2),
      point.filmDeflectionUm.toFixed(3),
      ...[point.deflectionUm, point.secantNPerUm, point.tangentNPerUm].map((value) => value.toFixed(2)),
      ...(judged ? [point.meetsLimit ? "yes" : "no"] : []),
    ]),
  ]);
}

const TOO_THICK = "so thick a film spreads sideways and is softer than the formula says";

const isThick = (filmMm: number, { widthMm }: Bearing) => filmMm > widthMm / 4;

function filmSentence(film: ThickestFilm, bearing: Bearing): string {
  if (film.kind === "none") return "none; the bearing is too soft even without one";
  if (film.kind === "any") return "any thickness";
  return `${formatNumber(film.thicknessMm, 3)} mm${isThick(film.thicknessMm, bearing) ? ` (${TOO_THICK})` : ""}`;
}

function filmWarnings(bearing: Bearing): Warning[] {
  const thicknessMm = bearing.film?.thicknessMm ?? 0;
  const message = `The film is ${thicknessMm} mm on a bearing ${bearing.widthMm} mm wide: ${TOO_THICK}.`;
  return isThick(thicknessMm, bearing) ? [{ code: "thick-film", message }] : [];
}

function run(flags: Flags): void {
  const bearing = bearingOf(flags);
  const limit = limitOf(flags, bearing);
  const loadsN = flags.load ?? (limit?.reactionN ? [limit.reactionN] : WORKED_LOADS_N);
  const points = loadsN.map((loadN): Point => {
    const point = supportStiffness(bearing, loadN);
    return { ...point, ...(limit && { meetsLimit: point.secantNPerUm >= limit.leastStiffnessNPerUm }) };
  });
  const { modulusMPa, poisson } = polymerOf(flags, bearing.film);
  const filmLoadN = Math.max(...loadsN);
  const thickest =
    limit && thickestFilm(bearing, { modulusMPa, poisson }, filmLoadN, limit.leastStiffnessNPerUm);

  if (flags.json) {
    return printJson({
      bearing,
      ...(points.length === 1 ? points[0] : { points }),
      ...limit,
      ...(thickest && { thickestFilm: { ...thickest, loadN: filmLoadN, modulusMPa, poisson } }),
      provenance: PROVENANCE,
      warnings: filmWarnings(bearing),
    });
  }
  console.log(`${describe(bearing)}\n\n${tableOf(points)}\n`);
  if (limit && thickest) {
    const basis =
      limit.reactionN && limit.allowedDeflectionUm
        ? ` (reaction ${formatNumber(limit.reactionN, 5)} N, allowed deflection ${formatNumber(limit.allowedDeflectionUm)} µm)`
        : "";
    console.log(`Least stiffness [C]: ${limit.leastStiffnessNPerUm.toFixed(2)} N/µm${basis}`);
    const film = `of E ${modulusMPa} MPa and ν ${poisson} that meets it at ${formatNumber(filmLoadN, 5)} N`;
    console.log(`Thickest film ${film}: ${filmSentence(thickest, bearing)}\n`);
  }
  console.log(
    textTable([
      ["secant", PROVENANCE.secant],
      ["δ_b", PROVENANCE.bearingDeflection],
      ["δ_p", PROVENANCE.filmDeflection],
      ["tangent", PROVENANCE.tangent],
    ]),
  );
  for (const { message } of filmWarnings(bearing)) console.log(`\n${message}`);
}

export function define(command: Command): void {
  command.description(
    "the radial stiffness of a ball bearing in a polymer-coated seat, and whether the gears allow it",
  );
  addBearingOptions(command)
    .addOption(jsonOption())
    .addHelpText(
      "after",
      `
With no options it shows the worked example: bearing 6209 in a 0.1 mm film, for a shaft with 1220 N·m.

Examples:
  rigscope model bearing
  rigscope model bearing --bearing 6205 --load 1000 --json
  rigscope model bearing --bearing 6209 --film 1 --modulus 200 --poisson 0.4 --load 14700
  rigscope model bearing --bearing 6208 --torque 1220 --base-radius 85 --growth 140`,
    )
    .action(run);
}
