import { scaled, type Measured } from "../core/measured.ts";
import { counted } from "../core/number-text.ts";
import { keyAt, phrase } from "../core/phrase.ts";
import { RigError } from "../core/rig-error.ts";
import type { Warning } from "../core/warning.ts";
import type { TextTable } from "../documents/document.ts";
import { filmSweep, modelledNPerUm, type FilmPoint } from "../models/gears/film-sweep.ts";
import { reactionsN, type GearOnShaft } from "../models/gears/misalignment.ts";
import {
  atSupports,
  exact,
  supportLife,
  SUPPORTS,
  type SupportCase,
  type SupportedGear,
  type SupportLife,
} from "../models/gears/supports.ts";
import type { Bearing } from "../models/specimen.ts";
import { isBearing } from "../specimens/bearing/bearing.ts";
import { filmCharts, stiffnessLifeChart } from "./charts/support-charts.ts";
import { sectionOf, type Description, type Section } from "./description.ts";
import { loadOf, runningPairOf, titleOf } from "./drive.ts";
import { FORMULAS } from "./formulas.ts";
import { fixed, measured, rounded, sideBySide, type Calculation } from "./sheet.ts";

type Settings = Section<"supports">;

interface Fitted {
  secantNPerUm: Measured;
  /** Where the figure comes from. */
  origin: string;
  simulated?: boolean;
  warnings?: Warning[];
}

function bearingOf({ bearing }: Settings): Bearing {
  if (isBearing(bearing)) return bearing;
  throw new RigError(
    "not-a-bearing",
    "supports.bearing must describe a bearing. Name one of the catalogue, such as 6209.",
  );
}

function supportedGear(settings: Settings, gear: GearOnShaft): SupportedGear {
  const { asBuiltNPerUm, gearFromAMm, spanMm } = settings;
  if (gearFromAMm === 0 || gearFromAMm === spanMm) {
    throw new RigError(
      "gear-on-support",
      phrase`${keyAt("supports", "gearFromAMm")} puts the gear on a support. Move it along the shaft.`,
    );
  }
  return {
    ...gear,
    allowedGrowthUm: settings.allowedGrowthUm,
    fatigue: settings.fatigue,
    asBuiltNPerUm: asBuiltNPerUm
      ? atSupports(() => asBuiltNPerUm)
      : modelledNPerUm(gear, bearingOf(settings), bearingOf(settings).film),
  };
}

/** A bearing is known by its dimensions: its name is free, and its film and preload are what a test is for. */
const DIMENSIONS = ["rows", "balls", "ballDiameterMm", "outerDiameterMm", "widthMm"] as const;

function otherBearing(support: "a" | "b", tested: Bearing, described: Settings["bearing"]): Warning[] {
  if (!isBearing(described) || DIMENSIONS.every((key) => tested[key] === described[key])) return [];
  const other = tested.name === described.name ? "one with other dimensions" : `a ${described.name}`;
  const message =
    `The session at support ${support.toUpperCase()} tested a ${tested.name}, but the description has ${other}. ` +
    "The life compares two different bearings. Choose another session, unless this one is to take its place.";
  return [{ code: "other-bearing", message }];
}

async function fittedAt(support: "a" | "b", settings: Settings, gear: SupportedGear): Promise<Fitted> {
  const { stiffnessNPerUm, uNPerUm = 0, session, run, filmMm } = settings[support];
  if (stiffnessNPerUm !== undefined)
    return { secantNPerUm: { value: stiffnessNPerUm, u: uNPerUm }, origin: "typed in" };
  if (session !== undefined) {
    const { measuredStiffness } = await import("./measured-stiffness.ts");
    const found = await measuredStiffness(session, Math.abs(reactionsN(gear)[support]), run);
    return {
      ...found,
      warnings: [...otherBearing(support, found.bearing, settings.bearing), ...found.warnings],
      origin: `${found.simulated ? "simulated" : "measured"}, ${counted(found.runs.length, "run")}`,
    };
  }
  if (filmMm === undefined) return { secantNPerUm: exact(gear.asBuiltNPerUm[support]), origin: "as built" };
  if (!settings.film) {
    throw new RigError(
      "film-missing",
      phrase`${keyAt("supports", support, "filmMm")} needs the film's polymer. Add supports.film to the description.`,
    );
  }
  const modelled = modelledNPerUm(gear, bearingOf(settings), { ...settings.film, thicknessMm: filmMm });
  return { secantNPerUm: exact(modelled[support]), origin: `model, ${filmMm} mm film` };
}

function supportsTable(life: SupportLife, origins: Record<"a" | "b", string>): TextTable {
  return sideBySide(
    "Supports",
    SUPPORTS.map((support) => [support.toUpperCase(), support]),
    [
      ["Reaction, N", (support) => rounded(life.reactionsN[support])],
      ["Secant stiffness as built, N/µm", (support) => measured(life.asBuilt.stiffnessNPerUm[support])],
      ["Secant stiffness now, N/µm", (support) => measured(life.fitted.stiffnessNPerUm[support])],
      ["Taken from", (support) => origins[support]],
      ["Margin C/[C]", (support) => measured(life.fitted.margin[support])],
    ],
  );
}

function meshTable(life: SupportLife, speedRpm?: number): TextTable {
  const lifeTimes =
    (factor: number) =>
    ({ lifeCycles }: SupportCase) =>
      lifeCycles ? measured(scaled(lifeCycles, factor)) : "";
  const table = sideBySide<SupportCase>(
    "The mesh",
    [
      ["As built", life.asBuilt],
      ["Now", life.fitted],
    ],
    [
      ["Misalignment γ, mrad", (each) => measured(each.misalignmentMrad)],
      ["Load concentration K_Hβ", (each) => measured(each.concentrationFactor)],
      ["Contact stress σ_H, MPa", (each) => measured(each.stressMPa)],
      [`Life ratio, m = ${rounded(life.fatigueExponent)}`, (each) => measured(each.lifeRatio)],
      ["Life, 10⁶ cycles", lifeTimes(1e-6)],
      ["Life, hours", speedRpm === undefined ? () => "" : lifeTimes(1 / (60 * speedRpm))],
    ],
  );
  return { ...table, rows: table.rows.filter(([, cell]) => cell !== "") };
}

function sweepTable(sweep: FilmPoint[]): TextTable {
  return {
    title: "Film thickness",
    headings: ["Film, mm", "Life, A coated", "Life, B coated", "Life, both", "Margin at A", "Margin at B"],
    rows: sweep
      .filter((_, index) => index % 10 === 0)
      .map(({ thicknessMm, lifeRatio, margin }) => [
        rounded(thicknessMm),
        ...[lifeRatio.a, lifeRatio.b, lifeRatio.both].map((ratio) => fixed(ratio, 4)),
        ...[margin.a, margin.b].map((ratio) => fixed(ratio, 3)),
      ]),
  };
}

/** From the stiffness of a shaft's supports to the life of its gear. A support's `session` is a path. */
export async function calculateSupports(description: Description): Promise<Calculation> {
  const settings = sectionOf(description, "supports");
  const { pair, warnings } = runningPairOf(description);
  const gear = supportedGear(settings, { pair, load: loadOf(description), shaft: settings });
  const fitted = { a: await fittedAt("a", settings, gear), b: await fittedAt("b", settings, gear) };
  const life = supportLife(
    gear,
    atSupports((support) => fitted[support].secantNPerUm),
  );
  const origins = atSupports((support) => fitted[support].origin);
  const sweep = settings.film && filmSweep(gear, bearingOf(settings), settings.film);
  const simulated = SUPPORTS.some((support) => fitted[support].simulated);
  const { lifeRatio, concentrationFactor, margin } = life.fitted;
  return {
    figures: { ...life, origins, sweep, simulated },
    sheet: {
      title: titleOf(description, pair),
      simulated,
      headlines: [
        { label: "Life, against as built", value: measured(lifeRatio) },
        { label: "Load concentration", value: measured(concentrationFactor) },
        { label: "Least stiffness [C]", value: rounded(life.leastStiffnessNPerUm), unit: "N/µm" },
        {
          label: "Least margin C/[C]",
          value: measured(margin.a.value <= margin.b.value ? margin.a : margin.b),
        },
      ],
      tables: [
        supportsTable(life, origins),
        meshTable(life, description.load?.speedRpm),
        ...(sweep ? [sweepTable(sweep)] : []),
      ],
      checks: life.checks,
      warnings: [
        ...warnings,
        ...life.warnings,
        ...SUPPORTS.flatMap((support) => fitted[support].warnings ?? []),
      ],
      charts: [{ ...stiffnessLifeChart(gear, life), simulated }, ...(sweep ? filmCharts(sweep) : [])],
      formulas: FORMULAS.supports,
    },
  };
}
