import { contactAt, possibleContactAt, type Contact, type LinePoint } from "./contact.ts";
import { evenSteps, interpolate, leastBy } from "./numerics.ts";
import type { Pair } from "./pair.ts";

/** One pair of teeth from first contact to last. */
export interface Engagement {
  contactRatio: number;
  firstContact: Contact;
  lastContact: Contact;
  /** Absent where the pitch point lies off the line, or the pressure angle there is zero. */
  pitchPoint?: Contact;
  /** Where one pair of teeth carries the whole load. Absent with a contact ratio of 2 or more. */
  singlePair?: { start: Contact; end: Contact; peak: Contact };
  /** The greatest stress, were one pair to carry the whole load all along. */
  peak: Contact;
  along: Contact[];
}

/** The straight line of action of an involute pair. */
export function involuteLine({ reachMm, workingAngleRad }: Pair, steps = 120): LinePoint[] {
  return evenSteps(-reachMm[0], reachMm[1], steps).map((distanceMm) => ({
    distanceMm,
    angleRad: workingAngleRad,
    travelMm: distanceMm / Math.cos(workingAngleRad),
    turnRadPerMm: 0,
  }));
}

/** The point of a line at a given distance or travel. */
export function linePointAt(line: LinePoint[], by: "distanceMm" | "travelMm", value: number): LinePoint {
  const known = line.map((point) => point[by]);
  const read = (key: keyof LinePoint) =>
    interpolate(
      known,
      line.map((point) => point[key]),
      value,
    );
  return {
    distanceMm: read("distanceMm"),
    angleRad: read("angleRad"),
    travelMm: read("travelMm"),
    turnRadPerMm: read("turnRadPerMm"),
  };
}

const mostStressed = (contacts: Contact[]) => leastBy(contacts, ({ stressRatio }) => -stressRatio);

/** The pair ahead lets go one pitch before this one does, and the pair behind takes hold one pitch after it. */
function singlePairOf(pair: Pair, line: LinePoint[], along: Contact[]): Engagement["singlePair"] {
  const fromMm = line[line.length - 1].travelMm - pair.pitchMm;
  const toMm = line[0].travelMm + pair.pitchMm;
  if (fromMm >= toMm) return undefined;
  const start = contactAt(pair, linePointAt(line, "travelMm", fromMm));
  const end = contactAt(pair, linePointAt(line, "travelMm", toMm));
  const between = along.filter(({ travelMm }) => travelMm > fromMm && travelMm < toMm);
  return { start, end, peak: mostStressed([start, ...between, end]) };
}

/** Stress, sliding and film along a line of action; by default, the involute pair's own. */
export function engagementOf(pair: Pair, line = involuteLine(pair)): Engagement {
  const first = line[0];
  const last = line[line.length - 1];
  const along = line.flatMap((point) => possibleContactAt(pair, point) ?? []);
  const passesPitchPoint = first.distanceMm <= 0 && last.distanceMm >= 0;
  return {
    contactRatio: (last.travelMm - first.travelMm) / pair.pitchMm,
    firstContact: contactAt(pair, first),
    lastContact: contactAt(pair, last),
    pitchPoint: passesPitchPoint ? possibleContactAt(pair, linePointAt(line, "distanceMm", 0)) : undefined,
    singlePair: singlePairOf(pair, line, along),
    peak: mostStressed(along),
    along,
  };
}
