import type { Duplex } from "node:stream";
import type { CheckedPort } from "./link/device-check.ts";

/** An open byte stream to a device. Destroying the stream releases the device; `close` fires when it is gone. */
export interface Connection extends CheckedPort {
  stream: Duplex;
  /** The device has answered, and is the rig's own. */
  onIdentified?: (deviceId: string) => void;
}

/** Opens the way to a device, first and after every loss. It rejects with a RigError that says why it cannot. */
export type Connect = () => Promise<Connection>;
