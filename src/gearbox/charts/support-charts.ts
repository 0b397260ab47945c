import type { Chart, Series } from "../../charts/chart.ts";
import type { FilmPoint } from "../../models/gears/film-sweep.ts";
import { evenSteps } from "../../models/gears/numerics.ts";
import { exact, supportCase, type SupportedGear, type SupportLife } from "../../models/gears/supports.ts";

const LIFE_AXIS = { label: "Life over that as built" };

/** Life against the stiffness of support A, with B as it is now. */
export function stiffnessLifeChart(gear: SupportedGear, life: SupportLife): Chart {
  const { stiffnessNPerUm: now, lifeRatio } = life.fitted;
  const marked = [life.leastStiffnessNPerUm, now.a.value, gear.asBuiltNPerUm.a];
  const stiffnesses = evenSteps(0.7 * Math.min(...marked), 1.5 * Math.max(...marked), 120);
  const ratios = stiffnesses.map(
    (each) => supportCase(gear, { a: exact(each), b: exact(now.b.value) }).lifeRatio.value,
  );
  return {
    title: "Life against the stiffness of support A",
    x: { label: "Secant stiffness of support A, N/µm" },
    y: LIFE_AXIS,
    series: [
      { label: "With B as it is now", style: "line", colour: 0, x: stiffnesses, y: ratios },
      {
        label: "Now",
        style: "points",
        colour: 1,
        x: [now.a.value],
        y: [lifeRatio.value],
        u: lifeRatio.u > 0 ? [lifeRatio.u] : undefined,
      },
      {
        label: "Least allowed, [C]",
        style: "dashed",
        colour: "neutral",
        x: [life.leastStiffnessNPerUm, life.leastStiffnessNPerUm],
        y: [Math.min(...ratios), Math.max(...ratios)],
      },
    ],
  };
}

/** Life and margin against the thickness of the film. */
export function filmCharts(sweep: FilmPoint[]): Chart[] {
  const x = { label: "Film thickness, mm" };
  const line = (
    label: string,
    colour: Series["colour"],
    style: Series["style"],
    of: (point: FilmPoint) => number,
  ) => ({
    label,
    colour,
    style,
    x: sweep.map(({ thicknessMm }) => thicknessMm),
    y: sweep.map(of),
  });
  return [
    {
      title: "Life against film thickness",
      x,
      y: LIFE_AXIS,
      series: [
        line("A coated", 0, "line", ({ lifeRatio }) => lifeRatio.a),
        line("B coated", 1, "dashed", ({ lifeRatio }) => lifeRatio.b),
        line("Both coated", 2, "dotted", ({ lifeRatio }) => lifeRatio.both),
      ],
    },
    {
      title: "Stiffness margin against film thickness",
      x,
      y: { label: "Margin C/[C]", min: 0 },
      series: [
        line("Support A", 0, "line", ({ margin }) => margin.a),
        line("Support B", 1, "dashed", ({ margin }) => margin.b),
        line("Least allowed", "neutral", "dotted", () => 1),
      ],
    },
  ];
}
