import { VirtualBearing, type SimulatedBearingOptions } from "./virtual-bearing.ts";
import { ChainPlant } from "./chain/chain-plant.ts";
import { LinkPlant, type LinkOptions } from "./links/link-plant.ts";
import { VirtualDevice, type DeviceOptions } from "./virtual-device.ts";

export const CHAIN_MODES = ["physical", "published", "links"] as const;
export type ChainMode = (typeof CHAIN_MODES)[number];

/** `links` simulates every link. The options that only it has are ignored by the other modes. */
export type SimulatedChainOptions = LinkOptions & DeviceOptions & { mode?: ChainMode };

/** The rig of examples/rigs/chain.yaml. */
export function simulateChain({ mode, ...options }: SimulatedChainOptions = {}): VirtualDevice {
  const plant = mode === "links" ? new LinkPlant(options) : new ChainPlant({ ...options, mode });
  return new VirtualDevice({ ...options, plant });
}

/** The rig of examples/rigs/bearing.yaml, unless the options give it other instruments. */
export function simulateBearing(options: SimulatedBearingOptions = {}): VirtualBearing {
  return new VirtualBearing(options);
}
