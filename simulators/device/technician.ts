import type { Plant } from "../plant.ts";
import type { Random } from "../random.ts";

export interface Routine {
  /** Stillness between one run and the next. The first comes within a second. */
  restS?: number;
  /** How many plucks or load cycles; by default, no end of them. */
  runs?: number;
}

const FIRST_AFTER_S = 1;

/** Works the rig by hand, whenever it has been still for a while. */
export class Technician {
  readonly #plant: Plant;
  readonly #random: Random;
  readonly #restS: number;
  #runsLeft: number;
  #waitS: number;

  constructor(plant: Plant, random: Random, { restS = 2, runs = Infinity }: Routine) {
    this.#plant = plant;
    this.#random = random;
    this.#restS = restS;
    this.#runsLeft = runs;
    this.#waitS = Math.min(FIRST_AFTER_S, restS);
  }

  advance(stepS: number): void {
    if (this.#runsLeft <= 0) return;
    this.#waitS = this.#plant.atRest ? this.#waitS - stepS : this.#restS;
    if (this.#waitS > 0) return;
    const motion = this.#plant.nextByHand(this.#random);
    const refusal = this.#plant.obey(motion);
    if (!refusal && motion.kind !== "set") this.#runsLeft--;
    this.#waitS = this.#restS;
  }
}
