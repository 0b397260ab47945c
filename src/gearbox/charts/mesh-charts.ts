import type { Chart, Series } from "../../charts/chart.ts";
import { positionOf, type Point, type Touch } from "../../models/gears/conjugate.ts";
import type { Contact } from "../../models/gears/contact.ts";
import type { Engagement } from "../../models/gears/engagement.ts";
import { evenSteps } from "../../models/gears/numerics.ts";
import { meshOutlines } from "../../models/gears/outline.ts";
import type { Pair } from "../../models/gears/pair.ts";
import type { Profiles } from "../../models/gears/profiles.ts";

type Look = Pick<Series, "label" | "style" | "colour">;

const TEETH_DRAWN = 9;
/** From the pitch point to the edges of the drawing, in pitches. */
const HALF_WIDTH = 1.3;
const HALF_HEIGHT = 0.62;

const drawn = (look: Look, points: Point[]): Series => ({
  ...look,
  x: points.map(({ xMm }) => xMm),
  y: points.map(({ yMm }) => yMm),
});

/** The part of a pitch circle that faces the mesh. A negative radius is the pinion's. */
function pitchArc(radiusMm: number, pitchMm: number): Point[] {
  const spanRad = Math.min(Math.PI, (TEETH_DRAWN * pitchMm) / 2 / Math.abs(radiusMm));
  return evenSteps(-spanRad, spanRad, 80).map((angleRad) => ({
    xMm: radiusMm * Math.sin(angleRad),
    yMm: radiusMm * (1 - Math.cos(angleRad)),
  }));
}

/** The teeth in mesh, to scale, with the line of action. */
export function meshChart(pair: Pair, { teeth }: Profiles, line: Touch[]): Chart {
  const { pitchMm, gears } = pair;
  const [pinion, wheel] = meshOutlines(pair, teeth, TEETH_DRAWN);
  const middleMm = (gears[0].tipRadiusMm + gears[0].rootRadiusMm) / 2 - gears[0].pitchRadiusMm;
  const pitchCircle: Look = { label: "Pitch circles", style: "dotted", colour: "neutral" };
  return {
    title: "The mesh",
    equalScale: true,
    x: { label: "Along the pitch line, mm", min: -HALF_WIDTH * pitchMm, max: HALF_WIDTH * pitchMm },
    y: {
      label: "Toward the wheel, mm",
      min: middleMm - HALF_HEIGHT * pitchMm,
      max: middleMm + HALF_HEIGHT * pitchMm,
    },
    series: [
      drawn({ label: "Pinion", style: "line", colour: 0 }, pinion),
      drawn({ label: "Wheel", style: "line", colour: 1 }, wheel),
      drawn({ label: "Line of action", style: "line", colour: 2 }, line.map(positionOf)),
      drawn(pitchCircle, pitchArc(-gears[0].pitchRadiusMm, pitchMm)),
      drawn(pitchCircle, pitchArc(gears[1].pitchRadiusMm, pitchMm)),
    ],
  };
}

type Quantity = (contact: Contact) => number;

const against = (look: Look, contacts: Contact[], x: Quantity, y: Quantity): Series => ({
  ...look,
  x: contacts.map(x),
  y: contacts.map(y),
});

const distance: Quantity = ({ distanceMm }) => distanceMm;
const stress: Quantity = ({ stressRatio }) => stressRatio;
const film: Quantity = ({ filmRatio }) => filmRatio;

/** Stress, sliding and oil film along the line of action; with a `prototype`, beside those of the involute pair. */
export function engagementCharts(engagement: Engagement, prototype?: Engagement): Chart[] {
  const x = { label: "Distance r from the pitch point, mm" };
  const compared = (label: string, colour: number, quantity: Quantity): Series[] => [
    against({ label, style: "line", colour }, engagement.along, distance, quantity),
    ...(prototype
      ? [against({ label: "Involute", style: "dashed", colour }, prototype.along, distance, quantity)]
      : []),
  ];
  const own = prototype ? "Synthesised" : "";
  const { singlePair } = engagement;
  const ends: Look = { label: "Ends of single-pair contact", style: "points", colour: 0 };
  return [
    {
      title: "Hertz stress under the whole load",
      x,
      y: { label: "Stress over the pitch point's" },
      series: [
        ...compared(own, 0, stress),
        ...(singlePair ? [against(ends, [singlePair.start, singlePair.end], distance, stress)] : []),
      ],
    },
    {
      title: "Specific sliding",
      x,
      y: { label: "Sliding over rolling speed" },
      series: [
        ...compared("Pinion", 0, ({ specificSliding }) => specificSliding[0]),
        ...compared("Wheel", 1, ({ specificSliding }) => specificSliding[1]),
      ],
    },
    {
      title: "Oil film",
      x,
      y: { label: "Thickness over the pitch point's" },
      series: compared(own, 0, film),
    },
  ];
}

/** What the slope of the line of action does at one of its points. */
export function slopeChart(slopes: Contact[], distanceMm: number): Chart {
  const slope: Quantity = ({ slopeDeg }) => slopeDeg;
  // Toward a cusp the stress runs away, and would flatten the rest of the curve.
  const shown = slopes.filter(({ stressRatio }) => stressRatio < 3);
  return {
    title: `Slope of the line at r = ${distanceMm.toFixed(2)} mm`,
    x: { label: "Slope λ of the line from the normal, ° (0 is an involute)" },
    y: { label: "Over the pitch point's" },
    series: [
      against({ label: "Hertz stress", style: "line", colour: 0 }, shown, slope, stress),
      against({ label: "Oil film", style: "dashed", colour: 1 }, shown, slope, film),
    ],
  };
}
