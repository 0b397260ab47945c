/** The chain between the rig's two fixed ends. */
export interface Span {
  pitchMm: number;
  joints: number;
  pinDiameterMm: number;
  massKgPerM: number;
  /** Coefficient of friction in the joints, f. */
  friction: number;
  /** E·A of the chain, which makes the tension rise as it swings. */
  axialStiffnessN: number;
  /** The rig's own viscous loss, c. */
  rigLossNsPerM: number;
}

/** Chain PR-12.7-1820-1, as in the publication and in examples/rigs/chain.yaml. */
export const PUBLISHED_SPAN: Span = {
  pitchMm: 12.7,
  joints: 49,
  pinDiameterMm: 4.45,
  massKgPerM: 0.65,
  friction: 0.1,
  axialStiffnessN: 5.6e5,
  rigLossNsPerM: 0,
};

export function spanLengthM({ pitchMm, joints }: Span): number {
  return (pitchMm * (joints - 1)) / 1000;
}

export interface TurningPoint {
  timeS: number;
  displacementM: number;
}

/** The free motion of the middle of the span, by one law or another. */
export interface Swing {
  readonly displacementM: number;
  readonly stuck: boolean;
  /** Exact, since the last release, which is the first of them and the origin of their times. */
  readonly turningPoints: TurningPoint[];
  /** How far the tension rises above the static one when the span is this far aside. */
  tensionRiseN(displacementM: number, staticTensionN: number): number;
  /** Lets go from rest. */
  release(displacementM: number, staticTensionN: number): void;
  advance(stepS: number, staticTensionN: number): void;
}
