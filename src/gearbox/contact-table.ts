import type { TextTable } from "../documents/document.ts";
import type { Contact } from "../models/gears/contact.ts";
import type { Engagement } from "../models/gears/engagement.ts";
import { fixed, rounded } from "./sheet.ts";

const radiusOf = (curvaturePerMm: number) =>
  Math.abs(curvaturePerMm) < 1e-9 ? "∞" : rounded(1 / curvaturePerMm);

/** The points of the line of action that have names. `pitchStressMPa` is known where there is a load. */
export function contactTable(engagement: Engagement, pitchStressMPa?: number): TextTable {
  const { firstContact, singlePair, pitchPoint, lastContact } = engagement;
  const named: [string, Contact | undefined][] = [
    ["First contact", firstContact],
    ["Single pair begins", singlePair?.start],
    ["Pitch point", pitchPoint],
    ["Single pair ends", singlePair?.end],
    ["Last contact", lastContact],
  ];
  const inMPa = (ratio: number) => (pitchStressMPa === undefined ? [] : [rounded(ratio * pitchStressMPa)]);
  const rows = named
    .flatMap(([name, contact]) => (contact ? { name, ...contact } : []))
    .sort((first, second) => first.travelMm - second.travelMm)
    .map((contact) => [
      contact.name,
      fixed(contact.distanceMm, 2),
      ...contact.curvaturePerMm.map(radiusOf),
      fixed(contact.stressRatio, 3),
      ...inMPa(contact.stressRatio),
      ...contact.specificSliding.map((sliding) => fixed(sliding, 3)),
      fixed(contact.filmRatio, 2),
    ]);
  const stress = pitchStressMPa === undefined ? ["Stress ratio"] : ["Stress ratio", "Stress, MPa"];
  return {
    title: "Along the line of action, with one pair of teeth under the whole load",
    headings: ["Point", "r, mm", "ρ₁, mm", "ρ₂, mm", ...stress, "Sliding 1", "Sliding 2", "Film ratio"],
    rows,
  };
}
