import { withUnit } from "../core/label-text.ts";
import { RigError } from "../core/rig-error.ts";
import type { TextTable } from "../documents/document.ts";
import {
  capacityForTurns,
  equalLife,
  hasCapacity,
  levelForDistance,
  LIFE_EXPONENTS,
  limitForCycles,
  type EqualLife,
  type Part,
} from "../models/gears/equal-life.ts";
import { distanceChart, loadChart, partLifeChart } from "./charts/life-charts.ts";
import { sectionOf, type Description, type Section } from "./description.ts";
import { FORMULAS } from "./formulas.ts";
import { difference, fixed, rounded, type Calculation } from "./sheet.ts";

type Settings = Section<"equalLife">;
type PartSettings = Settings["parts"][number];

function partOf(settings: PartSettings, baseKm: number): Part {
  const { name, kind, exponent = LIFE_EXPONENTS[kind] } = settings;
  if (hasCapacity(settings)) {
    const { fitted, needed = 0, duty } = settings;
    const baseLevel = duty ? capacityForTurns(duty.load, duty.turnsPerKm * baseKm, exponent) : needed;
    return { name, kind, exponent, level: fitted, baseLevel };
  }
  const { acting, limit = 0, duty } = settings;
  const baseLevel = duty ? limitForCycles(duty, duty.cyclesPerKm * baseKm, exponent) : limit;
  return { name, kind, exponent, level: acting, baseLevel };
}

const thousands = (km: number | undefined) => rounded(km === undefined ? undefined : km / 1000, 3);
const labelOf = ({ name, unit }: PartSettings) => withUnit(name, unit);

function publishedLife({ published }: PartSettings): string {
  return published?.lifeOverKm ? `over ${thousands(published.lifeOverKm)}` : thousands(published?.lifeKm);
}

function livesTable(settings: Settings, life: EqualLife): TextTable {
  // Published lives are for the design load.
  const showsPublished = life.load === 1 && settings.parts.some(({ published }) => published);
  return {
    title: `Lives, and the capacities and stress limits for ${thousands(life.plannedKm)} thousand km`,
    headings: [
      "Part",
      "Fitted or acting",
      "Needed or limit",
      "Life, 1000 km",
      ...(showsPublished ? ["Published life"] : []),
    ],
    rows: life.parts.map((part, index) => [
      labelOf(settings.parts[index]),
      rounded(hasCapacity(part) ? part.level : part.level && part.level * life.load),
      rounded(part.plannedLevel),
      thousands(part.lifeKm),
      ...(showsPublished ? [publishedLife(settings.parts[index])] : []),
    ]),
  };
}

/** Each part's level at each distance, under the design load. */
function levelsByDistance({ parts, distancesKm, baseKm }: Settings, life: EqualLife) {
  return parts.map(({ name, published }, index) => {
    if (published?.levels && published.levels.length !== distancesKm.length) {
      throw new RigError(
        "levels-mismatch",
        `"${name}" has ${published.levels.length} published levels for ${distancesKm.length} distancesKm. Give one for each.`,
      );
    }
    const calculated = distancesKm.map((km) => levelForDistance(life.parts[index], baseKm, km));
    return { name, calculated, published: published?.levels };
  });
}

function distancesTable(settings: Settings, levels: ReturnType<typeof levelsByDistance>): TextTable {
  return {
    title: "Capacities and stress limits by distance in thousands of km, under the design load",
    headings: ["Part", "Source", ...settings.distancesKm.map(thousands)],
    rows: levels.flatMap(({ calculated, published }, index) => [
      [labelOf(settings.parts[index]), "calculated", ...calculated.map((level) => rounded(level))],
      ...(published
        ? [
            ["", "published", ...published.map(String)],
            ["", "difference", ...published.map((level, column) => difference(calculated[column], level))],
          ]
        : []),
    ]),
  };
}

function loadTable({ weakestByLoad }: EqualLife): TextTable {
  return {
    title: "The weakest part at other loads",
    headings: ["Part", "Share of the design load"],
    rows: weakestByLoad.map(({ name, fromLoad, toLoad }) => [
      name,
      `${fixed(fromLoad, 2)} to ${fixed(toLoad, 2)}`,
    ]),
  };
}

/** The life of each part of a gearbox, and what would make them equal. */
export function calculateLife(description: Description): Calculation {
  const settings = sectionOf(description, "equalLife");
  const { baseKm, plannedKm = baseKm, distancesKm } = settings;
  const parts = settings.parts.map((part) => partOf(part, baseKm));
  const life = equalLife({ baseKm, parts }, plannedKm, settings.load);
  const levels = levelsByDistance(settings, life);
  const publishedKm = settings.parts.map(({ published }) =>
    life.load === 1 ? published?.lifeKm : undefined,
  );
  const diagram = (title: string, isShown: (part: Part) => boolean) => {
    const shown = parts.flatMap((part, index) =>
      isShown(part) ? { ...part, published: levels[index].published } : [],
    );
    return shown.length > 0 ? [distanceChart(title, shown, baseKm, distancesKm)] : [];
  };
  return {
    figures: { ...life, distancesKm, levels },
    sheet: {
      title: description.name ?? "Gearbox",
      headlines: [
        { label: "Weakest part", value: life.weakest.name },
        { label: "Its life", value: thousands(life.weakest.lifeKm), unit: "thousand km" },
        { label: "Planned", value: thousands(plannedKm), unit: "thousand km" },
        { label: "Load", value: rounded(100 * life.load), unit: "% of design" },
      ],
      tables: [livesTable(settings, life), loadTable(life), distancesTable(settings, levels)],
      checks: life.checks,
      warnings: [],
      charts: [
        partLifeChart(life, publishedKm),
        loadChart(life),
        ...diagram("Bearing capacity needed for a distance", hasCapacity),
        ...diagram("Gear stress limit for a distance", (part) => !hasCapacity(part)),
      ],
      formulas: FORMULAS.life,
    },
  };
}
