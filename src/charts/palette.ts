import type { Series } from "./chart.ts";

export type Theme = "light" | "dark";

export interface Palette {
  paper: string;
  ink: string;
  /** Tick labels and neutral series. */
  muted: string;
  grid: string;
  frame: string;
  caution: string;
  series: string[];
}

/** The series follow Okabe and Ito's colour-blind-safe hues, darkened or lightened to stand out from the paper. */
export const PALETTES: Record<Theme, Palette> = {
  light: {
    paper: "#ffffff",
    ink: "#18222e",
    muted: "#566373",
    grid: "#e8ecf1",
    frame: "#aeb8c4",
    caution: "#8a5200",
    series: ["#0072b2", "#d55e00", "#009e73", "#b8579b", "#b98300", "#3f9fd6", "#332288", "#882255"],
  },
  dark: {
    paper: "#151c25",
    ink: "#e6ebf1",
    muted: "#9ba8b7",
    grid: "#242e3a",
    frame: "#475566",
    caution: "#f2be5c",
    series: ["#56b4e9", "#f58a42", "#2fc79b", "#e296c7", "#e9d84f", "#b5e2f7", "#a39bf5", "#f07a90"],
  },
};

export function seriesColour(colour: Series["colour"], { muted, series }: Palette): string {
  return colour === "neutral" ? muted : series[colour % series.length];
}
