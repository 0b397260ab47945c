import { RigError } from "../../core/rig-error.ts";
import { StreamDecoder } from "../decoding/stream-decoder.ts";

/** A board may spend two seconds in its boot loader. */
const PATIENCE_MS = 6000;
const MAX_HELD_BYTES = 4e6;

/** After a reconnection, holds a port's bytes back until it proves to be the same device. */
export class DeviceCheck {
  readonly #deviceId: string;
  readonly #port: string;
  readonly #decoder = new StreamDecoder();
  readonly #held: Uint8Array[] = [];
  #heldBytes = 0;
  #waitedMs = 0;

  constructor(deviceId: string, port: string) {
    this.#deviceId = deviceId;
    this.#port = port;
  }

  /** Gives all the bytes so far once the device is the right one, and why not once it is the wrong one. */
  hear(bytes: Uint8Array): Uint8Array[] | RigError | undefined {
    this.#held.push(bytes);
    this.#heldBytes += bytes.length;
    // What is let go here shows later as missing sequence numbers.
    while (this.#heldBytes > MAX_HELD_BYTES) this.#heldBytes -= this.#held.shift()?.length ?? 0;
    const found = this.#decoder.push(bytes).find((item) => item.kind === "identity")?.identity.deviceId;
    if (found === undefined) return undefined;
    return found === this.#deviceId ? this.#held : this.#refusal(`is "${found}", not`);
  }

  wait(elapsedMs: number): RigError | undefined {
    this.#waitedMs += elapsedMs;
    return this.#waitedMs > PATIENCE_MS ? this.#refusal("does not answer as") : undefined;
  }

  #refusal(fault: string): RigError {
    const message = `The device on ${this.#port} ${fault} "${this.#deviceId}". Plug that one in, or start rigscope again to use another.`;
    return new RigError("other-device", message);
  }
}
