import { prefixFactor } from "./vocabulary.ts";

const STANDARD_GRAVITY = 9.80665;

const METRES_PER: Record<string, number> = {
  m: 1,
  cm: 1e-2,
  mm: 1e-3,
  um: 1e-6,
  µm: 1e-6,
  μm: 1e-6,
  in: 0.0254,
  м: 1,
  см: 1e-2,
  мм: 1e-3,
  мкм: 1e-6,
};
const NEWTONS_PER: Record<string, number> = {
  N: 1,
  mN: 1e-3,
  daN: 10,
  kN: 1e3,
  MN: 1e6,
  kgf: 9.80665,
  lbf: 4.4482216152605,
  kip: 4448.2216152605,
  Н: 1,
  кН: 1e3,
  кгс: 9.80665,
};
/** By the international pound and the metric carat. A scale's "G" is a gram. */
const KILOGRAMS_PER = { mg: 1e-6, g: 1e-3, G: 1e-3, kg: 1, ct: 2e-4, lb: 0.45359237, oz: 0.45359237 / 16 };
const OHMS_PER = { m: 1e-3, "": 1, k: 1e3, K: 1e3, M: 1e6 };

function factorIn(table: Record<string, number>, unit: string | undefined): number | undefined {
  return unit !== undefined && Object.hasOwn(table, unit) ? table[unit] : undefined;
}

/** Metres in one of `unit`, or undefined if it is no length. */
export const metresPer = (unit: string | undefined) => factorIn(METRES_PER, unit);

/** Newtons in one of `unit`, or undefined if it is no force. */
export const newtonsPer = (unit: string | undefined) => factorIn(NEWTONS_PER, unit);

/** Metres a second, or a second squared, in one of `unit`, and how often to integrate it to get metres. */
export function rateOfMotion(unit = ""): { metres: number; integrations: 1 | 2 } | undefined {
  if (unit === "g") return { metres: STANDARD_GRAVITY, integrations: 2 };
  const [, length, squared] = /^(.+?) ?\/ ?[sс](\^?2|²|\/s)?$/.exec(unit) ?? [];
  const metres = metresPer(length);
  return metres === undefined ? undefined : { metres, integrations: squared ? 2 : 1 };
}

/** A scale shows a force as the mass that would weigh so much. */
function weightPer(unit: string | undefined): number | undefined {
  const kilograms = factorIn(KILOGRAMS_PER, unit?.replace(/f$/, ""));
  return kilograms === undefined ? newtonsPer(unit) : kilograms * STANDARD_GRAVITY;
}

const motionPer = (integrations: number) => (unit: string | undefined) => {
  const motion = rateOfMotion(unit === "G" ? "g" : unit);
  return motion?.integrations === integrations ? motion.metres : undefined;
};

const ohmsPer = (unit = "") => factorIn(OHMS_PER, /^(.?)(?:ohms?|Ω)$/iu.exec(unit)?.[1]);

/** How many of `to` make one of `from`, or undefined if they measure different things. */
export function unitRatio(from: string | undefined, to: string | undefined): number | undefined {
  if (from === to) return 1;
  const ratios = [metresPer, weightPer, motionPer(1), motionPer(2), ohmsPer].map(
    (per) => (per(from) ?? NaN) / (per(to) ?? NaN),
  );
  const ratio = ratios.find(Number.isFinite) ?? prefixFactor(from ?? "", to ?? "");
  // Rounded, so that a kilogram is exactly a thousand grams.
  return ratio && Number(ratio.toPrecision(15));
}
