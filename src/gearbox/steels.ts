import { allowableBending, allowableContact, type BendingRules } from "../models/gears/allowable.ts";
import { STEELS } from "../models/gears/steels.ts";
import { FORMULAS } from "./formulas.ts";
import { fixed, rounded, type Calculation } from "./sheet.ts";

/** Every steel, with its allowable stresses for so many cycles of a constant load; by default, for long service. */
export function calculateSteels(cycles: number | undefined, rules: BendingRules): Calculation {
  const steps = [{ torque: 1, cycles: cycles ?? Infinity }];
  const steels = STEELS.map((steel) => ({
    ...steel,
    allowableContactMPa: allowableContact(steel, steps).stressMPa,
    allowableBendingMPa: allowableBending(steel, steps, rules).stressMPa,
  }));
  const table = {
    title: `Stresses in MPa, allowable ${cycles === undefined ? "in long service" : `for ${rounded(cycles)} cycles`}`,
    headings: ["Steel", "Hardness", "σ_B", "σ_T", "σ_Hlim", "σ_Flim", "N_H0, 10⁶", "[σ_H]", "[σ_F]"],
    rows: steels.map(({ hardness, ...steel }) => [
      `${steel.grade} ${steel.treatment}`,
      `${hardness.least}–${hardness.greatest} ${hardness.scale}`,
      ...[steel.ultimateMPa, steel.yieldMPa, steel.contactLimitMPa, steel.bendingLimitMPa].map(String),
      String(steel.contactBaseCycles / 1e6),
      fixed(steel.allowableContactMPa, 1),
      fixed(steel.allowableBendingMPa, 1),
    ]),
  };
  return {
    figures: { cycles, steels },
    sheet: {
      title: "Gear steels",
      headlines: [],
      tables: [table],
      checks: [],
      warnings: [],
      charts: [],
      formulas: FORMULAS.steels,
    },
  };
}
