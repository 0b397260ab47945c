// Apart from the schemas, which a plain analysis of a file must not have to load.
import { derivedChannels, sensorsOf } from "./derived-channels.ts";
import type { Device } from "./device-schema.ts";
import type { Rig } from "./rig-schema.ts";

/** What begins a sentence about one device of several. */
export const deviceLabel = ({ name }: Pick<Device, "name">) =>
  name === undefined ? "The first device" : `The device "${name}"`;

/** The names of the channels that rest on a device's readings. */
export function channelsFrom({ channels }: Rig, device: Pick<Device, "name">): string[] {
  const { formulas } = derivedChannels(channels);
  const isOn = (name: string) => channels.find((channel) => channel.name === name)?.device === device.name;
  return channels.map(({ name }) => name).filter((name) => sensorsOf(name, formulas).some(isOn));
}
