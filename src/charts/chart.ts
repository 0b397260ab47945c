/** A chart as data. One renderer draws it for the dashboard, `--plot` and reports. */
export interface Chart {
  title: string;
  x: Axis;
  y: Axis;
  series: Series[];
  /** Marks the picture itself, so that the mark survives a download. */
  simulated?: boolean;
  /** One unit is as long on both axes, for drawings. */
  equalScale?: boolean;
}

export interface Axis {
  /** With its unit: "Load, N". */
  label: string;
  log?: boolean;
  min?: number;
  max?: number;
  /** Names for the positions 0, 1, 2, … in place of numbers. */
  categories?: string[];
}

export interface Series {
  /** Series that share a label share a legend entry. */
  label: string;
  style: "line" | "dashed" | "dotted" | "points" | "bars";
  /** A place in the colour-blind-safe palette, or the neutral ink. */
  colour: number | "neutral";
  x: number[];
  /** NaN breaks a line. */
  y: number[];
  /** Standard uncertainty of `y`, drawn at ±2u: bars on points, a band on a line. */
  u?: number[];
}

/** Error bars and bands reach this many standard uncertainties either side, which covers about 95 %. */
export const COVERAGE = 2;
