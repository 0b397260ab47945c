import { isUnit, usualSymbol } from "../../core/vocabulary.ts";
import { unnamed, type Column } from "../table/table.ts";

const BRACKETED = /^(.*)[([{]([^()[\]{}]*)[)\]}](.*)$/;
/** "t / s", "time_ms", "Время, с", "Load in kN". The first mark that leaves a unit counts. */
const BEFORE_UNIT = /\s*[/,]\s*|_|\s+in\s+|\s+|(?<=\p{Ll})(?=Ms$|Us$)/gu;

export const SIMULATED_MARK = "[simulated]";

/** A cell of a units row: "(mm)" gives "mm", and a dash gives nothing. */
export function unitIn(cell: string): string | undefined {
  const unit = cell.replace(/^[([（](.*)[)\]）]$/, "$1").trim();
  return /^(-*|none|value)$/i.test(unit) ? undefined : usualSymbol(unit);
}

export function looksLikeUnit(cell: string): boolean {
  return /^[([（].*[)\]）]$/.test(cell) || isUnit(cell);
}

function splitHeading(heading: string): { name: string; unit?: string } {
  const bracketed = BRACKETED.exec(heading);
  if (bracketed) {
    const [, before, inside, after] = bracketed;
    const unit = inside.trim().replace(/^in\s+/, "");
    // "Acceleration (Trigger)" and "x(t)" hold no unit.
    if (isUnit(usualSymbol(unit)) || /[/^°²]/.test(unit))
      return { name: `${before.trim()}${after}`.trim(), unit };
  }
  for (const mark of heading.matchAll(BEFORE_UNIT)) {
    const unit = heading.slice(mark.index + mark[0].length);
    const isChannelLetter = /^[A-Zdh]$/.test(unit) && !/[/,]/.test(mark[0]) && !/^[NV]$/.test(unit);
    if (mark.index > 0 && isUnit(unit) && !isChannelLetter)
      return { name: heading.slice(0, mark.index), unit };
  }
  return { name: heading };
}

/** A column's name and unit from its heading. A unit given apart, as in a units row, goes first. */
export function nameColumn(number: number, written = "", givenUnit?: string): Omit<Column, "values"> {
  const heading = written
    .replace(SIMULATED_MARK, "")
    .replace(/\p{Cc}+/gu, " ")
    .replace(/[（）［］]/g, (bracket) => bracket.normalize("NFKC"))
    .trim();
  const { name, unit } = splitHeading(heading.replace(/^\w+=(?=")/, "").replaceAll('"', ""));
  return {
    number,
    heading,
    name: name || unnamed(number),
    unit: givenUnit ?? (unit && usualSymbol(unit)),
  };
}
