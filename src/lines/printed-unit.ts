import { isUnit, usualSymbol } from "../core/vocabulary.ts";

/** What scales, gauges and meters print, beside the units that head a file's columns. */
const INSTRUMENT_UNIT =
  /^(oz[ft]?|ct|gn|gr|pcs|mils?|[km]?(ohms?|Ω|Ω)|m?bar|rpm|[mk]?w|n[.·-]?m|(°|deg)[cf]|mm)$/iu;
const OTHER_SPELLINGS: [RegExp, string][] = [
  [/^(m?[VA]) ?[AD]C$/, "$1"],
  [/^(grams?|gr)$/i, "g"],
  [/^lbs$/i, "lb"],
  [/^IN$/, "in"],
];

/** The usual symbol for a word after a number, if that is a unit. */
export function printedUnit(word: string): string | undefined {
  const symbol = OTHER_SPELLINGS.reduce(
    (text, [spelling, usual]) => text.replace(spelling, usual),
    usualSymbol(word),
  );
  if (/^(kgf?|gf|lbf?|ozf?)$/i.test(symbol)) return symbol.toLowerCase();
  return isUnit(symbol) || INSTRUMENT_UNIT.test(symbol) ? symbol : undefined;
}

/** The unit in a name such as "Load (kg)". */
export const unitInName = (name = "") => printedUnit(/[([]([^()[\]]+)[)\]]$/.exec(name)?.[1] ?? "");
