import { spanLengthM, type Span } from "../chain/span.ts";

export const GRAVITY_M_PER_S2 = 9.81;
/** The tensioner's travel ends when the chain sags by this share of its span. */
const MAX_RELATIVE_SAG = 0.02;

/** What the chain's own weight pulls with at the end of the tensioner's travel. */
export function slackTensionN(span: Span): number {
  return (span.massKgPerM * GRAVITY_M_PER_S2 * spanLengthM(span)) / (8 * MAX_RELATIVE_SAG);
}

/** The exact equilibrium of point masses on springs, with no moment in any joint (the funicular polygon). */
export class HangingChain {
  /** Where each joint hangs, along the chord and above it. */
  readonly xM: Float64Array;
  readonly yM: Float64Array;
  /** The horizontal component of the tension, which is the same in every link. */
  tensionN = 0;
  /** The force in a link that is exactly one pitch long. It is negative when there is spare chain. */
  preloadN = 0;
  readonly #span: Span;

  constructor(span: Span, tensionN: number) {
    this.#span = span;
    this.xM = new Float64Array(span.joints);
    this.yM = new Float64Array(span.joints);
    this.setTension(tensionN);
  }

  /** A chain cannot hang without tension, so a low one gives that of the slack chain. */
  setTension(wantedN: number): void {
    const { joints, pitchMm, massKgPerM, axialStiffnessN } = this.#span;
    const links = joints - 1;
    const pitchM = pitchMm / 1000;
    const jointWeightN = massKgPerM * pitchM * GRAVITY_M_PER_S2;
    const horizontalN = Math.max(wantedN, slackTensionN(this.#span));
    const verticalN = (link: number) => jointWeightN * (link - (links - 1) / 2);
    const linkTensionN = (link: number) => Math.sqrt(horizontalN ** 2 + verticalN(link) ** 2);

    // The preload is the one at which the stretched links reach exactly from end to end.
    let cosineSum = 0;
    for (let link = 0; link < links; link++) cosineSum += horizontalN / linkTensionN(link);
    this.tensionN = horizontalN;
    this.preloadN = axialStiffnessN + (links * (horizontalN - axialStiffnessN)) / cosineSum;

    for (let link = 0; link < links - 1; link++) {
      const tensionN = linkTensionN(link);
      const lengthM = pitchM * (1 + (tensionN - this.preloadN) / axialStiffnessN);
      this.xM[link + 1] = this.xM[link] + (lengthM * horizontalN) / tensionN;
      this.yM[link + 1] = this.yM[link] + (lengthM * verticalN(link)) / tensionN;
    }
    this.xM[links] = spanLengthM(this.#span);
  }
}
