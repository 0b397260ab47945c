import { phrase } from "../core/phrase.ts";
import { RigError } from "../core/rig-error.ts";
import type { Warning } from "../core/warning.ts";
import { torqueOfPowerNm, type Load } from "../models/gears/load.ts";
import { checkPair } from "../models/gears/pair-checks.ts";
import { impossibleGeometry, involutePair, type Pair } from "../models/gears/pair.ts";
import { chooseShifts } from "../models/gears/shifts.ts";
import { sectionOf, type Description } from "./description.ts";

export interface DescribedPair {
  pair: Pair;
  warnings: Warning[];
}

/** With its shifts as given, or as chosen for its centre distance. */
export function pairOf(description: Description): DescribedPair {
  const design = sectionOf(description, "pair");
  if (design.centreDistanceMm === undefined) return { pair: involutePair(design), warnings: [] };
  const { shift, warnings } = chooseShifts(design, design.centreDistanceMm, design.goal ?? "sliding", design);
  return { pair: involutePair({ ...design, shift }), warnings };
}

/** For calculations that mean nothing unless the pair runs. Its lesser faults become warnings. */
export function runningPairOf(description: Description): DescribedPair {
  const { pair, warnings } = pairOf(description);
  const faults = checkPair(pair, sectionOf(description, "pair")).filter(({ status }) => status !== "pass");
  const fatal = faults.find(({ status }) => status === "fail");
  if (fatal) throw impossibleGeometry(fatal.message);
  return { pair, warnings: [...warnings, ...faults.map(({ code, message }) => ({ code, message }))] };
}

export function speedOf(description: Description): number {
  const { speedRpm } = sectionOf(description, "load");
  if (speedRpm !== undefined) return speedRpm;
  const speed = { key: ["load", "speedRpm"], within: 1 };
  throw new RigError(
    "speed-missing",
    phrase`The load has no ${speed}, so its cycles cannot be counted. Add it.`,
  );
}

export function loadOf(description: Description): Load {
  const { torqueNm, powerKw = 0, ...load } = sectionOf(description, "load");
  return { ...load, torqueNm: torqueNm ?? torqueOfPowerNm(powerKw, speedOf(description)) };
}

export function titleOf({ name }: Description, { gears, rack }: Pair): string {
  return `${name ?? "Spur pair"}: ${gears[0].teeth} and ${gears[1].teeth} teeth, module ${rack.moduleMm} mm`;
}
