import { RigError } from "../../core/rig-error.ts";
import { StreamDecoder } from "../decoding/stream-decoder.ts";

/** A board may spend two seconds in its boot loader. */
const PATIENCE_MS = 6000;
/** A device that prints rows is awake, and has had time to answer twice. */
const PATIENCE_AFTER_ROWS_MS = 1000;
const MAX_HELD_BYTES = 4e6;

export interface CheckedPort {
  /** The port's path, or what stands in for it. */
  name: string;
  /** The other rig that a device of this id belongs to. It is absent where no other rig has a known device. */
  ownerOf?: (deviceId: string) => string | undefined;
}

/** Whether a fault means that the port's device is not the rig's, or did not prove to be. */
export const isRefusedDevice = (code?: string) => code === "other-device" || code === "device-unidentified";

const advice = (deviceId: string) =>
  `Plug "${deviceId}" in. To give the rig another device, take deviceId out of its rig file and start rigscope again.`;

/** Why the device that calls itself `found` must be left alone by a rig whose own is `deviceId`, if that is known. */
export function objectionTo(
  found: string,
  deviceId: string | undefined,
  { name, ownerOf }: CheckedPort,
): RigError | undefined {
  if (found.trim() === deviceId?.trim()) return undefined;
  const owner = ownerOf?.(found);
  if (deviceId === undefined && owner === undefined) return undefined;
  const whose = owner === undefined ? "" : `, which belongs to "${owner}"`;
  const rest =
    deviceId === undefined
      ? ". Give this rig its own port, or name its device as deviceId in its rig file."
      : `, not "${deviceId}". ${advice(deviceId)}`;
  return new RigError("other-device", `The device on ${name} is "${found}"${whose}${rest}`);
}

/** Holds a port's bytes back until its device proves to be the rig's own or, if that is not known, no other rig's. */
export class DeviceCheck {
  readonly #deviceId: string | undefined;
  readonly #port: CheckedPort;
  readonly #decoder = new StreamDecoder();
  readonly #held: Uint8Array[] = [];
  #heldBytes = 0;
  #leftMs = PATIENCE_MS;

  constructor(deviceId: string | undefined, port: CheckedPort) {
    this.#deviceId = deviceId;
    this.#port = port;
  }

  /** Gives all the bytes so far once the device is the right one, and why not once it is the wrong one. */
  hear(bytes: Uint8Array): Uint8Array[] | RigError | undefined {
    this.#held.push(bytes);
    this.#heldBytes += bytes.length;
    // What is let go here shows later as missing sequence numbers.
    while (this.#heldBytes > MAX_HELD_BYTES) this.#heldBytes -= this.#held.shift()?.length ?? 0;
    const items = this.#decoder.push(bytes);
    const found = items.find((item) => item.kind === "identity")?.identity.deviceId;
    if (found !== undefined) return objectionTo(found, this.#deviceId, this.#port) ?? this.#held;
    // The decoder was given no rate, so plain rows come out as unusable.
    if (!items.some(({ kind }) => kind === "unusable")) return undefined;
    this.#leftMs = Math.min(this.#leftMs, PATIENCE_AFTER_ROWS_MS);
    return this.#deviceId === undefined ? this.#held : undefined;
  }

  /** Gives the verdict on a device that has had its time to answer. */
  wait(elapsedMs: number): Uint8Array[] | RigError | undefined {
    this.#leftMs -= elapsedMs;
    if (this.#leftMs >= 0) return undefined;
    if (this.#deviceId === undefined) return this.#held;
    const fault = `The device on ${this.#port.name} does not answer as "${this.#deviceId}".`;
    return new RigError("device-unidentified", `${fault} Check the baud rate. ${advice(this.#deviceId)}`);
  }
}
