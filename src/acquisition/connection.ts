import type { Duplex } from "node:stream";

/** An open byte stream to a device. Destroying the stream releases the device; `close` fires when it is gone. */
export interface Connection {
  stream: Duplex;
  /** The port's path, or what stands in for it. */
  name: string;
}

/** Opens the way to a device, first and after every loss. It rejects with a RigError that says why it cannot. */
export type Connect = () => Promise<Connection>;
