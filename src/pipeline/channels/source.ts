import type { Channel, Recording } from "../../core/recording.ts";
import { RigError } from "../../core/rig-error.ts";
import { derivedChannels, sensorsOf, unitOf, type Formulas } from "../../rig/derived-channels.ts";
import type { RigChannel } from "../../rig/rig-schema.ts";

/** Rows as they were read, with what a rig says of the channels that are named like its own. */
export interface Source {
  timeS: Float64Array;
  /** Those whose sensors are all there. */
  formulas: Formulas;
  channel(name: string): Channel | undefined;
  settings(name: string): RigChannel | undefined;
  /** The standard uncertainty of a device's times against the first one's. */
  timingUS(device?: string): number;
}

/** A file's heading may differ from the rig's name in its case. */
export function named<Item extends { name: string }>(items: Item[], wanted: string): Item | undefined {
  return (
    items.find(({ name }) => name === wanted) ??
    items.find(({ name }) => name.toLowerCase() === wanted.toLowerCase())
  );
}

/** The rig's formulas that can be worked out from some channels, in the units that those state. */
export function formulasOver(channels: Channel[], rigChannels: RigChannel[]): Formulas {
  const { formulas, faults } = derivedChannels(
    rigChannels.map((settings) => ({
      name: settings.name,
      formula: settings.formula,
      unit: (settings.formula ? undefined : named(channels, settings.name)?.unit) ?? unitOf(settings),
    })),
  );
  for (const [name, fault] of faults)
    throw new RigError("bad-formula", `With the units of its columns, the formula of "${name}" ${fault}.`);
  const isWhole = (name: string) => sensorsOf(name, formulas).every((sensor) => named(channels, sensor));
  return new Map([...formulas].filter(([name]) => isWhole(name)));
}

export function sourceOf(
  { timeS, channels }: Pick<Recording, "timeS" | "channels">,
  rigChannels: RigChannel[],
  timingUS: Record<string, number> = {},
): Source {
  return {
    timeS,
    formulas: formulasOver(channels, rigChannels),
    channel: (name) => named(channels, name),
    settings: (name) => named(rigChannels, name),
    timingUS: (device) => (device !== undefined && Object.hasOwn(timingUS, device) ? timingUS[device] : 0),
  };
}
