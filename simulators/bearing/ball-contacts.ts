import type { Support } from "./support.ts";

/** E/(1 − ν²) of bearing steel. */
const PLANE_MODULUS_PA = 208e9 / (1 - 0.3 ** 2);
/** Groove radius over ball diameter, as is usual for deep-groove bearings. */
const CONFORMITY = 0.52;
/** The ring beneath the outer race is about this many ball diameters thick. */
const OUTER_RING_THICKNESS = 0.3;
const MAX_NEWTON_STEPS = 50;

/**
 * K in Q = K·δ^1.5 for one Hertz contact, with Hamrock and Brewe's closed forms for the elliptic integrals.
 * The radii are the effective ones along and across the direction of rolling.
 */
function contactConstant(rollingRadiusM: number, crossRadiusM: number): number {
  const radiusRatio = crossRadiusM / rollingRadiusM;
  const ellipticity = radiusRatio ** (2 / Math.PI);
  const firstIntegral = Math.PI / 2 + (Math.PI / 2 - 1) * Math.log(radiusRatio);
  const secondIntegral = 1 + (Math.PI / 2 - 1) / radiusRatio;
  const radiusM = 1 / (1 / rollingRadiusM + 1 / crossRadiusM);
  const shape = Math.sqrt((2 * secondIntegral * radiusM) / (9 * firstIntegral ** 3));
  return Math.PI * ellipticity * PLANE_MODULUS_PA * shape;
}

/** K of one ball between both races. */
function ballConstant({ ballDiameterMm, outerDiameterMm }: Support): number {
  const ballM = ballDiameterMm / 1000;
  const pitchDiameterM = outerDiameterMm / 1000 - ballM * (1 + 2 * OUTER_RING_THICKNESS);
  const crossRadiusM = (CONFORMITY * ballM) / (2 * CONFORMITY - 1);
  const [inner, outer] = [-1, 1].map((side) =>
    contactConstant((ballM / 2) * (1 + (side * ballM) / pitchDiameterM), crossRadiusM),
  );
  return (inner ** (-2 / 3) + outer ** (-2 / 3)) ** -1.5;
}

/** What holds the shaft. */
export type Contacts = Pick<BallContacts, "reactionAt" | "shiftUnder">;

/** The support's balls, or the blank that stands in for them. */
export function contactsOf(support: Support): Contacts {
  if (!support.blankNPerUm) return new BallContacts(support);
  const tangentNPerM = 1e6 * support.blankNPerUm;
  return {
    reactionAt: (shiftM) => ({ forceN: tangentNPerM * shiftM, tangentNPerM }),
    shiftUnder: (loadN, springNPerM = 0) => loadN / (tangentNPerM + springNPerM),
  };
}

/** The balls between two rigid rings. Each carries what its own squeeze gives, and those out of touch nothing. */
class BallContacts {
  /** From the middle to the first touch. */
  readonly gapM: number;
  readonly #constant: number;
  /** Of each ball's angle from the load. */
  readonly #cosines: number[];

  constructor(support: Support) {
    const { rows, balls, clearanceUm } = support;
    this.gapM = clearanceUm / 2e6;
    this.#constant = rows * ballConstant(support);
    this.#cosines = Array.from({ length: balls }, (_, ball) => Math.cos((2 * Math.PI * ball) / balls));
  }

  /** The radial force and its derivative with the inner ring this far from the middle. */
  reactionAt(shiftM: number): { forceN: number; tangentNPerM: number } {
    let forceN = 0;
    let tangentNPerM = 0;
    for (const cosine of this.#cosines) {
      const squeezeM = Math.max(0, shiftM * cosine - this.gapM);
      const ballSecant = this.#constant * Math.sqrt(squeezeM);
      forceN += ballSecant * squeezeM * cosine;
      tangentNPerM += 1.5 * ballSecant * cosine * cosine;
    }
    return { forceN, tangentNPerM };
  }

  /**
   * The shift under a load, or where a spring of `springNPerM` takes up part of that load. Newton's method starts
   * from above, as if one ball carried it all; the force is convex, so it cannot overshoot.
   */
  shiftUnder(loadN: number, springNPerM = 0): number {
    let shiftM = this.gapM + (loadN / this.#constant) ** (2 / 3);
    for (let step = 0; step < MAX_NEWTON_STEPS; step++) {
      const { forceN, tangentNPerM } = this.reactionAt(shiftM);
      const excessN = forceN + springNPerM * shiftM - loadN;
      if (excessN <= 1e-9) break;
      shiftM -= excessN / (tangentNPerM + springNPerM);
    }
    return Math.max(0, shiftM);
  }
}
