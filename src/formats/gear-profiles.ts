import { csvRow, type CsvDialect } from "../core/csv-text.ts";
import type { Point } from "../models/gears/conjugate.ts";
import type { Outline } from "../models/gears/outline.ts";

export const PROFILE_FORMATS = ["csv", "svg", "dxf"] as const;
export type ProfileFormat = (typeof PROFILE_FORMATS)[number];

/** To a hundredth of a micrometre, and never in exponent form, which some CAD programs misread. */
const coordinate = (valueMm: number) => Number(valueMm.toFixed(5)) + 0;

const isClosed = ({ part }: Outline) => part !== "rack";

function profilesCsv(outlines: Outline[], dialect: CsvDialect): string {
  const rows = outlines.flatMap(({ part, points }) =>
    points.map(({ xMm, yMm }) => csvRow([part, coordinate(xMm), coordinate(yMm)], dialect)),
  );
  return csvRow(["part", "x (mm)", "y (mm)"], dialect) + rows.join("");
}

function extentOf(values: number[]): { least: number; size: number } {
  const least = values.reduce((first, second) => Math.min(first, second));
  return { least, size: values.reduce((first, second) => Math.max(first, second)) - least };
}

/** At true size. SVG's y points down, so it is negated. */
function profilesSvg(outlines: Outline[]): string {
  const points = outlines.flatMap((outline) => outline.points);
  const across = extentOf(points.map(({ xMm }) => xMm));
  const down = extentOf(points.map(({ yMm }) => -yMm));
  const marginMm = Math.max(across.size, down.size) / 50;
  const [left, top] = [across, down].map(({ least }) => coordinate(least - marginMm));
  const [width, height] = [across, down].map(({ size }) => coordinate(size + 2 * marginMm));
  const paths = outlines.map((outline) => {
    const corners = outline.points.map(({ xMm, yMm }) => `${coordinate(xMm)},${coordinate(-yMm)}`).join(" ");
    const look = isClosed(outline) ? 'stroke="black"' : 'stroke="grey"';
    return `<path id="${outline.part}" ${look} d="M${corners}${isClosed(outline) ? "Z" : ""}"/>\n`;
  });
  return (
    `<svg xmlns="http://www.w3.org/2000/svg" width="${width}mm" height="${height}mm" ` +
    `viewBox="${left} ${top} ${width} ${height}" fill="none" stroke-width="${coordinate(marginMm / 30)}">\n` +
    `${paths.join("")}</svg>\n`
  );
}

/** A DXF file is a list of group codes, each with its value. */
type Group = [code: number, value: string | number];

const dxfGroups = (...groups: Group[]) => groups.map(([code, value]) => `${code}\r\n${value}\r\n`).join("");
const dxfPlace = ({ xMm, yMm }: Point): Group[] => [
  [10, coordinate(xMm)],
  [20, coordinate(yMm)],
  [30, 0],
];
const dxfSection = (name: string, content: string) =>
  dxfGroups([0, "SECTION"], [2, name]) + content + dxfGroups([0, "ENDSEC"]);

function dxfPolyline(outline: Outline): string {
  const layer: Group = [8, outline.part.toUpperCase()];
  const verticesFollow: Group = [66, 1];
  return [
    dxfGroups([0, "POLYLINE"], layer, verticesFollow, ...dxfPlace({ xMm: 0, yMm: 0 }), [
      70,
      isClosed(outline) ? 1 : 0,
    ]),
    ...outline.points.map((point) => dxfGroups([0, "VERTEX"], layer, ...dxfPlace(point))),
    dxfGroups([0, "SEQEND"], layer),
    dxfGroups([0, "POINT"], layer, ...dxfPlace(outline.centre)),
  ].join("");
}

/** Release 12, which needs no tables or handles. Each part is a polyline and its centre, on a layer of its own. */
function profilesDxf(outlines: Outline[]): string {
  const millimetres: Group[] = [
    [9, "$INSUNITS"],
    [70, 4],
  ];
  const header = dxfSection("HEADER", dxfGroups([9, "$ACADVER"], [1, "AC1009"], ...millimetres));
  return header + dxfSection("ENTITIES", outlines.map(dxfPolyline).join("")) + dxfGroups([0, "EOF"]);
}

function aboutItsCentre({ part, centre, points }: Outline): Outline {
  const moved = points.map(({ xMm, yMm }) => ({ xMm: xMm - centre.xMm, yMm: yMm - centre.yMm }));
  return { part, centre: { xMm: 0, yMm: 0 }, points: moved };
}

/** The text of a profile file, in millimetres: all the parts in mesh, or one `part` about its own centre. */
export function profilesText(
  outlines: Outline[],
  format: ProfileFormat,
  { part, dialect = "comma" }: { part?: Outline["part"]; dialect?: CsvDialect } = {},
): string {
  const chosen = part ? outlines.filter((outline) => outline.part === part).map(aboutItsCentre) : outlines;
  if (format === "csv") return profilesCsv(chosen, dialect);
  return format === "svg" ? profilesSvg(chosen) : profilesDxf(chosen);
}
