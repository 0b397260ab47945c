import { interpolate } from "./numerics.ts";

export const TREATMENTS = ["normalised", "tempered", "induction-hardened", "carburised"] as const;

/** "tempered" is quenched and tempered. */
export type Treatment = (typeof TREATMENTS)[number];

export interface Steel {
  grade: string;
  treatment: Treatment;
  cast: boolean;
  /** Brinell for normalised and tempered steels, Rockwell C for hardened surfaces. */
  hardness: { scale: "HB" | "HRC"; least: number; greatest: number };
  ultimateMPa: number;
  yieldMPa: number;
  /** σ_Hlim. */
  contactLimitMPa: number;
  /** σ_Flim. */
  bendingLimitMPa: number;
  /** N_H0. Its power of ten is restored. */
  contactBaseCycles: number;
}

type Row = [
  grade: string,
  treatment: Treatment,
  leastHardness: number,
  greatestHardness: number,
  ultimateMPa: number,
  yieldMPa: number,
  contactLimitMPa: number,
  bendingLimitMPa: number,
  millionsOfCycles: number,
];

/** As published. The grades are GOST's, and those that end in L are castings. */
const TABLE: Row[] = [
  ["45", "normalised", 170, 217, 600, 340, 450, 350, 10],
  ["45", "tempered", 192, 240, 750, 450, 500, 390, 10],
  ["45", "induction-hardened", 40, 50, 800, 450, 960, 550, 60],
  ["40Kh", "tempered", 230, 260, 850, 550, 560, 440, 12],
  ["40Kh", "induction-hardened", 40, 50, 900, 750, 960, 600, 60],
  ["40KhN", "tempered", 230, 300, 850, 600, 600, 480, 15],
  ["40KhN", "induction-hardened", 48, 50, 900, 700, 1000, 650, 80],
  ["40KhNMA", "tempered", 300, 320, 1000, 800, 690, 560, 26],
  ["40KhNMA", "induction-hardened", 48, 54, 1000, 800, 1000, 690, 80],
  ["20Kh", "carburised", 56, 63, 650, 400, 1350, 500, 120],
  ["25KhGT", "carburised", 58, 63, 1150, 950, 1380, 750, 120],
  ["35L", "normalised", 140, 180, 550, 320, 390, 290, 10],
  ["50L", "normalised", 170, 217, 600, 350, 450, 350, 10],
];

export function isSurfaceHardened({ treatment }: Pick<Steel, "treatment">): boolean {
  return treatment === "induction-hardened" || treatment === "carburised";
}

export const STEELS: readonly Steel[] = TABLE.map(
  ([
    grade,
    treatment,
    least,
    greatest,
    ultimateMPa,
    yieldMPa,
    contactLimitMPa,
    bendingLimitMPa,
    millions,
  ]) => ({
    grade,
    treatment,
    cast: grade.endsWith("L"),
    hardness: { scale: isSurfaceHardened({ treatment }) ? "HRC" : "HB", least, greatest },
    ultimateMPa,
    yieldMPa,
    contactLimitMPa,
    bendingLimitMPa,
    contactBaseCycles: millions * 1e6,
  }),
);

/** Latin X is how Х is typed on a Latin keyboard. */
const IN_LATIN: Record<string, string> = { х: "kh", x: "kh", н: "n", м: "m", а: "a", г: "g", т: "t", л: "l" };

/** The entries for a grade, written in Latin or Cyrillic letters: one for each treatment. */
export function steelsOfGrade(grade: string): Steel[] {
  const latin = [...grade.toLowerCase()].map((letter) => IN_LATIN[letter] ?? letter).join("");
  return STEELS.filter((steel) => steel.grade.toLowerCase() === latin);
}

/** The handbook conversion for steel. */
const ROCKWELL_C = [40, 45, 50, 55, 60, 65];
const BRINELL = [371, 421, 481, 560, 654, 739];

/** The middle of the steel's range, in HB. */
export function meanHardnessHb({ hardness }: Steel): number {
  const middle = (hardness.least + hardness.greatest) / 2;
  return hardness.scale === "HB" ? middle : interpolate(ROCKWELL_C, BRINELL, middle);
}
