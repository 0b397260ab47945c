import type { Channel } from "../core/recording.ts";
import type { Formulas } from "../rig/derived-channels.ts";

/** A reading stands for its channel this long at most. A converter that is silent for longer has stopped. */
export const MAX_HOLD_S = 2.5;

/**
 * Works out the formulas as the rows come, from the latest reading of each input, so that no limit and no trigger waits
 * for a slow channel. A row in which no input has a reading gets no value. The values do not depend on the batching.
 */
export class Deriver {
  readonly #states;

  constructor(formulas: Formulas) {
    this.#states = [...formulas].map(([name, formula]) => ({
      name,
      formula,
      latest: new Float64Array(formula.inputs.length).fill(NaN),
      readS: new Float64Array(formula.inputs.length),
    }));
  }

  forget(): void {
    for (const { latest } of this.#states) latest.fill(NaN);
  }

  /** The same channels, with those that have a formula worked out. `then` may change each before others read it. */
  derive(timeS: Float64Array, channels: Channel[], then = (channel: Channel) => channel): Channel[] {
    const all = [...channels];
    const placeOf = (name: string) => all.findIndex((channel) => channel.name === name);
    for (const { name, formula, latest, readS } of this.#states) {
      const inputs = formula.inputs.map((input) => all[placeOf(input)].values);
      const values = timeS.map((atS, row) => {
        let isFresh = false;
        for (let i = 0; i < inputs.length; i++) {
          if (Number.isNaN(inputs[i][row])) {
            if (atS - readS[i] > MAX_HOLD_S) latest[i] = NaN;
            continue;
          }
          latest[i] = inputs[i][row];
          readS[i] = atS;
          isFresh = true;
        }
        return isFresh ? formula.valueAt(latest) : NaN;
      });
      all[placeOf(name)] = then({ name, unit: formula.unit, values });
    }
    return all;
  }
}
