import { supportStiffness } from "../bearing.ts";
import type { Bearing, Film } from "../specimen.ts";
import { reactionsN, type AtSupports, type GearOnShaft } from "./misalignment.ts";
import { evenSteps } from "./numerics.ts";
import { atSupports, exact, supportCase, type SupportedGear } from "./supports.ts";

/** Which seats get the film. */
export const COATINGS = ["a", "b", "both"] as const;
export type Coating = (typeof COATINGS)[number];

export interface FilmPoint {
  thicknessMm: number;
  lifeRatio: Record<Coating, number>;
  /** C/[C] of each support, when coated. */
  margin: AtSupports<number>;
}

/** The bearing model's secant stiffness at each support, under that support's own reaction. */
export function modelledNPerUm(gear: GearOnShaft, bearing: Bearing, film?: Film): AtSupports<number> {
  const reactions = reactionsN(gear);
  return atSupports(
    (support) => supportStiffness({ ...bearing, film }, Math.abs(reactions[support])).secantNPerUm,
  );
}

/** Life and margin from no film up to the thickness of `thickest`. An uncoated support stays as built. */
export function filmSweep(gear: SupportedGear, bearing: Bearing, thickest: Film): FilmPoint[] {
  return evenSteps(0, thickest.thicknessMm, 50).map((thicknessMm) => {
    const coatedNPerUm = modelledNPerUm(gear, bearing, { ...thickest, thicknessMm });
    const coating = (coated: Coating) =>
      supportCase(
        gear,
        atSupports((support) => {
          const isCoated = coated === "both" || coated === support;
          return exact((isCoated ? coatedNPerUm : gear.asBuiltNPerUm)[support]);
        }),
      );
    const both = coating("both");
    return {
      thicknessMm,
      lifeRatio: {
        a: coating("a").lifeRatio.value,
        b: coating("b").lifeRatio.value,
        both: both.lifeRatio.value,
      },
      margin: atSupports((support) => both.margin[support].value),
    };
  });
}
