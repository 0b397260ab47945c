import type { Plant } from "../parts/plant.ts";
import type { Random } from "../parts/random.ts";

export interface Routine {
  /** Stillness between one run and the next. The first comes within a second. */
  restS?: number;
  /** How many plucks or load cycles; by default, no end of them. */
  runs?: number;
}

const FIRST_AFTER_S = 1;
/** Stillness after the last run, by which a recorder has seen it end. */
const DONE_AFTER_S = 3;

/** Works the rig by hand, whenever it has been still for a while. */
export class Technician {
  readonly #plant: Plant;
  readonly #random: Random;
  readonly #restS: number;
  #runsLeft: number;
  #stillS = 0;
  #waitsS = FIRST_AFTER_S;
  #handsOff = false;

  constructor(plant: Plant, random: Random, { restS = 2, runs = Infinity }: Routine) {
    this.#plant = plant;
    this.#random = random;
    this.#restS = restS;
    this.#runsLeft = runs;
  }

  get done(): boolean {
    return this.#runsLeft <= 0 && this.#stillS >= DONE_AFTER_S;
  }

  /** Nobody touches a rig in its safe state. */
  standBack(): void {
    this.#handsOff = true;
  }

  resume(): void {
    if (this.#handsOff) this.#waitsS = FIRST_AFTER_S;
    this.#handsOff = false;
  }

  advance(stepS: number): void {
    this.#stillS = this.#plant.atRest ? this.#stillS + stepS : 0;
    if (this.#handsOff || this.#runsLeft <= 0 || this.#stillS < Math.min(this.#waitsS, this.#restS)) return;
    const motion = this.#plant.nextByHand(this.#random);
    const isRun = this.#plant.obey(motion) === undefined && motion.kind !== "set";
    if (isRun) this.#runsLeft--;
    this.#waitsS = isRun ? this.#restS : FIRST_AFTER_S;
    this.#stillS = 0;
  }
}
