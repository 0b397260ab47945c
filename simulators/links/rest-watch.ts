import type { Linkage } from "./linkage.ts";

/** A motion this small is far below what a sensor can see. */
const NEGLIGIBLE_M = 1e-7;

/**
 * Decides when a chain has come to rest, one period of its first mode at a time. Once the joints stop sliding, the
 * chain would ring for ever on their elastic slip, which a real joint does not do. It is then `stuck`, and is damped
 * until it is `still`, after which nothing needs computing.
 */
export class RestWatch {
  state: "moving" | "stuck" | "still" = "still";
  readonly #linkage: Linkage;
  readonly #stuckBelowRad: number;
  #elapsedS = 0;
  #slidAtStartRad = 0;
  #maxSpeedMPerS = 0;

  /** The chain counts as stuck when its joints together slide less than `stuckBelowRad` in a period. */
  constructor(linkage: Linkage, stuckBelowRad: number) {
    this.#linkage = linkage;
    this.#stuckBelowRad = stuckBelowRad;
  }

  disturb(): void {
    this.state = "moving";
    this.#startPeriod();
  }

  observe(stepS: number, firstModeRadPerS: number): void {
    this.#elapsedS += stepS;
    this.#maxSpeedMPerS = Math.max(this.#maxSpeedMPerS, this.#linkage.speedMPerS);
    if (this.#elapsedS * firstModeRadPerS < 2 * Math.PI) return;
    if (this.#maxSpeedMPerS < NEGLIGIBLE_M * firstModeRadPerS) this.state = "still";
    else if (this.#linkage.slidRad - this.#slidAtStartRad < this.#stuckBelowRad) this.state = "stuck";
    this.#startPeriod();
  }

  #startPeriod(): void {
    this.#elapsedS = 0;
    this.#slidAtStartRad = this.#linkage.slidRad;
    this.#maxSpeedMPerS = 0;
  }
}
