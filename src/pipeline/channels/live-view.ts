/** What the trigger and the screen see, which cannot wait for later samples as an analysis does. */
import { Deriver, MAX_HOLD_S } from "../../acquisition/deriver.ts";
import { filterPass } from "../../analysis/numerics/filters.ts";
import type { Channel, Recording } from "../../core/recording.ts";
import { derivedChannels } from "../../rig/derived-channels.ts";
import type { RigChannel } from "../../rig/rig-schema.ts";

type Samples = Pick<Recording, "timeS" | "channels">;

/** Runs a rig's filters forwards alone, a batch at a time. The values do not depend on the batching. */
export function liveFilters(rigChannels: RigChannel[]): ((samples: Samples) => Samples) | undefined {
  const states = rigChannels.flatMap(({ name, formula, filters = [] }) =>
    filters.length > 0 ? { name, formula, passes: filters.map(filterPass), lastS: NaN } : [],
  );
  if (states.length === 0) return undefined;
  const deriver = new Deriver(derivedChannels(rigChannels).formulas);
  return ({ timeS, channels }) => {
    const filtered = (channel: Channel, { isDerived = true } = {}) => {
      const state = states.find(({ name }) => name === channel.name);
      if (!state || isDerived !== (state.formula !== undefined)) return channel;
      const values = channel.values.map((reading, row) => {
        if (Number.isNaN(reading)) return reading;
        const stepS = timeS[row] - state.lastS;
        state.lastS = timeS[row];
        return state.passes.reduce((value, pass) => pass(value, stepS), reading);
      });
      return { ...channel, values };
    };
    const sensors = channels.map((channel) => filtered(channel, { isDerived: false }));
    return { timeS, channels: deriver.derive(timeS, sensors, filtered) };
  };
}

/** Has each reading stand in the rows up to the next, as it does on an instrument's display. It works in place. */
export function holdReadings({ timeS, channels }: Samples): void {
  for (const { values } of channels) {
    let readS = -Infinity;
    for (let row = 0; row < values.length; row++) {
      if (!Number.isNaN(values[row])) readS = timeS[row];
      else if (timeS[row] - readS <= MAX_HOLD_S) values[row] = values[row - 1];
    }
  }
}
