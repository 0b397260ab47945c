import { BearingPlant, type BearingOptions } from "./bearing/bearing-plant.ts";
import { ChainPlant, type ChainOptions } from "./chain/chain-plant.ts";
import { VirtualDevice, type DeviceOptions } from "./virtual-device.ts";

/** The rig of examples/rigs/chain.yaml. */
export function simulateChain(options: ChainOptions & DeviceOptions = {}): VirtualDevice {
  return new VirtualDevice({ ...options, plant: new ChainPlant(options) });
}

/** The rig of examples/rigs/bearing.yaml. */
export function simulateBearing(options: BearingOptions & DeviceOptions = {}): VirtualDevice {
  return new VirtualDevice({ ...options, plant: new BearingPlant(options) });
}
