import type { TextTable } from "../documents/document.ts";
import type { Contact } from "../models/gears/contact.ts";
import { engagementOf, type Engagement } from "../models/gears/engagement.ts";
import { equalStrengthMesh } from "../models/gears/equal-strength.ts";
import type { LineDesign } from "../models/gears/line-of-action.ts";
import { pitchLoading } from "../models/gears/load.ts";
import { outlinesOf } from "../models/gears/outline.ts";
import { forBoth, type Both } from "../models/gears/pair.ts";
import { slopeSweep, synthesise } from "../models/gears/synthesis.ts";
import { engagementCharts, meshChart, slopeChart } from "./charts/mesh-charts.ts";
import { contactTable } from "./contact-table.ts";
import { sectionOf, type Description } from "./description.ts";
import { loadOf, pairOf, titleOf } from "./drive.ts";
import { FORMULAS } from "./formulas.ts";
import { fixed, rounded, sideBySide, type Calculation } from "./sheet.ts";

const leastOf = ({ along }: Engagement, quantity: (contact: Contact) => number) =>
  Math.min(...along.map(quantity));

/** The figures by which two meshes are compared. */
function meritsOf(engagement: Engagement, tipThicknessMm: Both<number>) {
  // With the line on the pitch line at W, the stress has no greatest value.
  const isBounded = engagement.pitchPoint !== undefined;
  return {
    contactRatio: engagement.contactRatio,
    firstContactRatio: engagement.firstContact.stressRatio,
    singlePairStartRatio: engagement.singlePair?.start.stressRatio,
    singlePairPeakRatio: isBounded ? engagement.singlePair?.peak.stressRatio : undefined,
    peakRatio: isBounded ? engagement.peak.stressRatio : undefined,
    worstSliding: forBoth((side) => leastOf(engagement, ({ specificSliding }) => specificSliding[side])),
    leastFilmRatio: isBounded ? leastOf(engagement, ({ filmRatio }) => filmRatio) : undefined,
    tipThicknessMm,
  };
}

type Merits = ReturnType<typeof meritsOf>;

function meritsTable(involute: Merits, synthesised: Merits): TextTable {
  return sideBySide(
    "What the line gains and costs",
    [
      ["Involute", involute],
      ["Synthesised", synthesised],
    ],
    [
      ["Stress ratio at first contact", (mesh) => fixed(mesh.firstContactRatio, 3)],
      ["Stress ratio where a single pair begins", (mesh) => fixed(mesh.singlePairStartRatio, 3)],
      ["Greatest in single-pair contact", (mesh) => fixed(mesh.singlePairPeakRatio, 3)],
      ["Greatest anywhere", (mesh) => fixed(mesh.peakRatio, 3)],
      ["Contact ratio", (mesh) => fixed(mesh.contactRatio, 3)],
      ["Worst specific sliding, pinion", (mesh) => fixed(mesh.worstSliding[0], 3)],
      ["Worst specific sliding, wheel", (mesh) => fixed(mesh.worstSliding[1], 3)],
      ["Thinnest oil film, relative", (mesh) => fixed(mesh.leastFilmRatio, 3)],
      ["Pinion's tip thickness, mm", (mesh) => fixed(mesh.tipThicknessMm[0], 2)],
      ["Wheel's tip thickness, mm", (mesh) => fixed(mesh.tipThicknessMm[1], 2)],
    ],
  );
}

function segmentsTable(design: LineDesign): TextTable {
  const rows = (["approach", "recess"] as const).flatMap((half) => {
    const segments = design[half].map((segment, index) => [
      `${half}[${index + 1}]`,
      segment.type,
      rounded("radiusMm" in segment ? segment.radiusMm : undefined),
      rounded("endRadiusMm" in segment ? segment.endRadiusMm : undefined),
      segment.lengthMm === undefined ? "to the tip" : rounded(segment.lengthMm),
      rounded(segment.turnDeg),
    ]);
    return segments.length > 0 ? segments : [[half, "straight", "–", "–", "to the tip", "–"]];
  });
  return {
    title: "Segments, outward from the pitch point",
    headings: ["Segment", "Type", "Radius, mm", "End radius, mm", "Length, mm", "Turn, °"],
    rows,
  };
}

function slopeTable(slopes: Contact[], distanceMm: number): TextTable {
  return {
    title: `Other slopes of the line at r = ${fixed(distanceMm, 2)} mm`,
    headings: ["Slope λ, °", "Stress ratio", "Sliding 1", "Sliding 2", "Film ratio"],
    rows: slopes
      .filter(({ slopeDeg }) => slopeDeg % 5 === 0)
      .map(({ slopeDeg, stressRatio, specificSliding, filmRatio }) => [
        String(slopeDeg),
        ...[stressRatio, ...specificSliding, filmRatio].map((value) => fixed(value, 3)),
      ]),
  };
}

/** A mesh from its line of action, composed or optimised, beside the involute pair that it starts from. */
export function calculateSynthesis(description: Description): Calculation {
  const limits = sectionOf(description, "pair");
  const { pair, warnings } = pairOf(description);
  const { line: design, stressRatio, slopeAtMm } = description.synthesis;
  const mesh = design
    ? { ...synthesise(pair, design, limits), warnings: [] }
    : equalStrengthMesh(pair, stressRatio, limits);
  const prototype = engagementOf(pair);
  const involute = meritsOf(
    prototype,
    forBoth((side) => pair.gears[side].tipThicknessMm),
  );
  const synthesised = meritsOf(mesh.engagement, mesh.tipThicknessMm);
  const atMm = slopeAtMm ?? mesh.engagement.firstContact.distanceMm;
  const slopes = slopeSweep(pair, mesh.line, atMm);
  const pitchStressMPa = description.load && pitchLoading(pair, loadOf(description)).stressMPa;
  const change = (key: "firstContactRatio" | "singlePairPeakRatio" | "contactRatio") =>
    `${fixed(involute[key], 3)} → ${fixed(synthesised[key], 3)}`;
  return {
    figures: {
      involute,
      synthesised,
      pitchStressMPa,
      line: mesh.design,
      slopes,
      along: mesh.engagement.along,
    },
    outlines: () => outlinesOf(pair, mesh.profiles),
    sheet: {
      title: titleOf(description, pair),
      headlines: [
        { label: "Stress ratio at first contact", value: change("firstContactRatio") },
        { label: "In single-pair contact", value: change("singlePairPeakRatio") },
        { label: "Contact ratio", value: change("contactRatio") },
      ],
      tables: [
        meritsTable(involute, synthesised),
        slopeTable(slopes, atMm),
        contactTable(mesh.engagement, pitchStressMPa),
        segmentsTable(mesh.design),
      ],
      checks: mesh.checks,
      warnings: [...warnings, ...mesh.warnings],
      charts: [
        meshChart(pair, mesh.profiles, mesh.line),
        ...engagementCharts(mesh.engagement, prototype),
        slopeChart(slopes, atMm),
      ],
      formulas: FORMULAS.synthesis,
    },
  };
}
