import type { TextTable } from "../documents/document.ts";
import { pitchReducedRadiusMm } from "../models/gears/contact.ts";
import { engagementOf, involuteLine, type Engagement } from "../models/gears/engagement.ts";
import { pitchLoading, type PitchLoading } from "../models/gears/load.ts";
import { degrees } from "../models/gears/numerics.ts";
import { outlinesOf } from "../models/gears/outline.ts";
import { checkPair } from "../models/gears/pair-checks.ts";
import type { Gear, Pair } from "../models/gears/pair.ts";
import { involuteProfiles } from "../models/gears/profiles.ts";
import { engagementCharts, meshChart } from "./charts/mesh-charts.ts";
import { contactTable } from "./contact-table.ts";
import { sectionOf, type Description, type Section } from "./description.ts";
import { loadOf, pairOf, titleOf } from "./drive.ts";
import { FORMULAS } from "./formulas.ts";
import { difference, fixed, rounded, sideBySide, type Calculation } from "./sheet.ts";

function gearsTable({ gears }: Pair): TextTable {
  return sideBySide<Gear>(
    "Gears",
    [
      ["Pinion", gears[0]],
      ["Wheel", gears[1]],
    ],
    [
      ["Shift", (gear) => fixed(gear.shift, 4)],
      ["Least shift without undercut", (gear) => fixed(gear.leastShift, 4)],
      ["Tip diameter, mm", (gear) => fixed(2 * gear.tipRadiusMm, 3)],
      ["Working pitch diameter, mm", (gear) => fixed(2 * gear.pitchRadiusMm, 3)],
      ["Reference diameter, mm", (gear) => fixed(2 * gear.referenceRadiusMm, 3)],
      ["Base diameter, mm", (gear) => fixed(2 * gear.baseRadiusMm, 3)],
      ["Root diameter, mm", (gear) => fixed(2 * gear.rootRadiusMm, 3)],
      ["Tip thickness, mm", (gear) => fixed(gear.tipThicknessMm, 3)],
    ],
  );
}

function loadTable(loading: PitchLoading): TextTable {
  return sideBySide(
    "Load at the pitch point",
    [
      ["Normal load", loading],
      ["Tangential load alone", loading.tangential],
    ],
    [
      ["Load per width, N/mm", ({ lineLoadNPerMm }) => rounded(lineLoadNPerMm)],
      ["Hertz stress, MPa", ({ stressMPa }) => rounded(stressMPa)],
    ],
  );
}

type Published = NonNullable<Section<"pair">["published"]>;

function besidePublished(published: Published, pair: Pair, engagement: Engagement, loading?: PitchLoading) {
  const quantities: [string, number | undefined, number | undefined][] = [
    ["Centre distance, mm", published.centreDistanceMm, pair.centreDistanceMm],
    ["Working angle, °", published.workingAngleDeg, degrees(pair.workingAngleRad)],
    ["Tangential load per width, N/mm", published.tangentialLoadNPerMm, loading?.tangential.lineLoadNPerMm],
    ["Stress under that load, MPa", published.tangentialStressMPa, loading?.tangential.stressMPa],
    [
      "Stress ratio where a single pair begins",
      published.singlePairRatio,
      engagement.singlePair?.start.stressRatio,
    ],
    ["Stress ratio at first contact", published.firstContactRatio, engagement.firstContact.stressRatio],
  ];
  return quantities.flatMap(([quantity, inPrint, calculated]) =>
    inPrint === undefined || calculated === undefined ? [] : { quantity, published: inPrint, calculated },
  );
}

function publishedTable(rows: ReturnType<typeof besidePublished>): TextTable {
  return {
    title: "Beside the publication",
    headings: ["Quantity", "Published", "Calculated", "Difference"],
    rows: rows.map(({ quantity, published, calculated }) => [
      quantity,
      String(published),
      fixed(calculated, String(published).split(".").at(1)?.length ?? 0),
      difference(calculated, published, 2),
    ]),
  };
}

/** Geometry, checks, and stress and sliding along the line of action of an involute pair. */
export function calculatePair(description: Description): Calculation {
  const design = sectionOf(description, "pair");
  const { pair, warnings } = pairOf(description);
  const line = involuteLine(pair);
  const engagement = engagementOf(pair, line);
  const profiles = involuteProfiles(pair);
  const loading = description.load && pitchLoading(pair, loadOf(description));
  const published = besidePublished(design.published ?? {}, pair, engagement, loading);
  const { contactRatio: usableContactRatio, ...contact } = engagement;
  const figures = {
    centreDistanceMm: pair.centreDistanceMm,
    workingAngleDeg: degrees(pair.workingAngleRad),
    contactRatio: pair.contactRatio,
    usableContactRatio,
    shift: pair.gears.map(({ shift }) => shift),
    reducedRadiusMm: pitchReducedRadiusMm(pair, pair.workingAngleRad),
    gears: pair.gears,
    loading,
    published,
    ...contact,
  };
  const isCutShort = usableContactRatio < pair.contactRatio - 5e-4;
  return {
    figures,
    outlines: () => outlinesOf(pair, profiles),
    sheet: {
      title: titleOf(description, pair),
      headlines: [
        { label: "Centre distance", value: fixed(figures.centreDistanceMm, 3), unit: "mm" },
        { label: "Working angle", value: `${fixed(figures.workingAngleDeg, 3)}°` },
        { label: "Contact ratio", value: fixed(figures.contactRatio, 3) },
        ...(isCutShort ? [{ label: "On the involutes alone", value: fixed(usableContactRatio, 3) }] : []),
        { label: "ρ at the pitch point", value: rounded(figures.reducedRadiusMm), unit: "mm" },
      ],
      tables: [
        gearsTable(pair),
        ...(loading ? [loadTable(loading)] : []),
        contactTable(engagement, loading?.stressMPa),
        ...(published.length > 0 ? [publishedTable(published)] : []),
      ],
      checks: checkPair(pair, design),
      warnings,
      charts: [meshChart(pair, profiles, line), ...engagementCharts(engagement)],
      formulas: FORMULAS.pair,
    },
  };
}
