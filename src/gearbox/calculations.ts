import type { Description } from "./description.ts";
import { calculateLife } from "./life.ts";
import { calculatePair } from "./pair.ts";
import type { Calculation } from "./sheet.ts";
import { calculateStrength } from "./strength.ts";
import { calculateSupports } from "./supports.ts";
import { calculateSynthesis } from "./synthesis.ts";

/** By the name that each has as a command and as a tab of the Gearbox view. */
export const CALCULATIONS = {
  pair: calculatePair,
  strength: calculateStrength,
  supports: calculateSupports,
  life: calculateLife,
  synthesis: calculateSynthesis,
} satisfies Record<string, (description: Description) => Calculation | Promise<Calculation>>;

export type CalculationName = keyof typeof CALCULATIONS;

/** The same description, with the name of each session turned into its path. */
export function withSessionPaths(description: Description, pathOf: (name: string) => string): Description {
  const { supports } = description;
  if (!supports) return description;
  const [a, b] = [supports.a, supports.b].map((each) => ({
    ...each,
    session: each.session && pathOf(each.session),
  }));
  return { ...description, supports: { ...supports, a, b } };
}
