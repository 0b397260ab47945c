import type { Chart, Series } from "../../charts/chart.ts";
import {
  hasCapacity,
  levelForDistance,
  LOAD_RANGE,
  partLifeKm,
  type EqualLife,
  type Part,
} from "../../models/gears/equal-life.ts";
import { evenSteps } from "../../models/gears/numerics.ts";

const LIFE_AXIS = { label: "Life, thousand km", log: true };
/** More lines than this cannot be told apart, and the longest lives matter least. */
const MOST_LINES = 6;

const inThousands = (km: number | undefined) => (km === undefined ? NaN : km / 1000);

function plannedLine({ plannedKm }: EqualLife, x: number[]): Series {
  return { label: "Planned", style: "dashed", colour: "neutral", x, y: x.map(() => inThousands(plannedKm)) };
}

/** Each part's life beside the planned distance. `publishedKm` has an entry for each part. */
export function partLifeChart(life: EqualLife, publishedKm: (number | undefined)[]): Chart {
  const places = life.parts.map((_, index) => index);
  const published: Series = {
    label: "Published",
    style: "points",
    colour: 1,
    x: places,
    y: publishedKm.map(inThousands),
  };
  return {
    title: "Life of each part",
    x: { label: "Part", categories: life.parts.map(({ name }) => name) },
    y: { ...LIFE_AXIS, min: inThousands(Math.min(life.weakest.lifeKm, life.plannedKm)) / 4 },
    series: [
      {
        label: "Calculated",
        style: "bars",
        colour: 0,
        x: places,
        y: life.parts.map(({ lifeKm }) => inThousands(lifeKm)),
      },
      ...(publishedKm.some((km) => km !== undefined) ? [published] : []),
      plannedLine(life, [-0.5, places.length - 0.5]),
    ],
  };
}

/** The shortest lives against load. Lines of different exponents cross, so lives are equal at one load only. */
export function loadChart(life: EqualLife): Chart {
  const loads = evenSteps(LOAD_RANGE.least, LOAD_RANGE.greatest, 60);
  const ofNoteKm = [life.weakest.lifeKm, life.plannedKm];
  const everWeakest = new Set(life.weakestByLoad.map(({ name }) => name));
  const rank = ({ name, lifeKm = 0 }: EqualLife["parts"][number]) => (everWeakest.has(name) ? 0 : lifeKm);
  const lines = life.parts
    .filter(({ lifeKm }) => lifeKm !== undefined)
    .sort((first, second) => rank(first) - rank(second))
    .slice(0, MOST_LINES)
    .map((part, colour): Series => ({
      label: part.name,
      style: hasCapacity(part) ? "line" : "dotted",
      colour,
      x: loads,
      y: loads.map((load) => inThousands(partLifeKm(part, life.baseKm, load))),
    }));
  return {
    title: "The shortest lives against load",
    x: { label: "Load over the design load" },
    y: {
      ...LIFE_AXIS,
      min: inThousands(Math.min(...ofNoteKm)) / 20,
      max: 20 * inThousands(Math.max(...ofNoteKm)),
    },
    series: [...lines, plannedLine(life, [LOAD_RANGE.least, LOAD_RANGE.greatest])],
  };
}

/** The equal-life diagram: what each part needs for a distance, with the published levels as points. */
export function distanceChart(
  title: string,
  parts: (Part & { published?: number[] })[],
  baseKm: number,
  distancesKm: number[],
): Chart {
  const spanKm = evenSteps(0.9 * Math.min(...distancesKm), 1.1 * Math.max(...distancesKm), 40);
  const series = parts.flatMap(({ published, ...part }, colour): Series[] => [
    {
      label: part.name,
      style: "line",
      colour,
      x: spanKm.map(inThousands),
      y: spanKm.map((km) => levelForDistance(part, baseKm, km)),
    },
    ...(published
      ? [
          {
            label: "Published",
            style: "points" as const,
            colour,
            x: distancesKm.map(inThousands),
            y: published,
          },
        ]
      : []),
  ]);
  const quantity = hasCapacity(parts[0]) ? "Capacity" : "Stress limit";
  return {
    title,
    x: { label: "Distance, thousand km" },
    y: { label: `${quantity}, in each part's unit` },
    series,
  };
}
