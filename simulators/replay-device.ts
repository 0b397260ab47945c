import { once } from "node:events";
import type { Duplex } from "node:stream";
import { decodeCommand, encodeDeviceLine, MAX_LINE_BYTES } from "../firmware-protocol/codec.ts";
import type { DeviceMessage, Identity, Request } from "../firmware-protocol/messages.ts";
import { Cable } from "./device/cable.ts";

type Chunks = AsyncIterable<Uint8Array>;

/** Replies in the recording were meant for the original host, and would confuse the present one. */
const OLD_ANSWERS = /\$(OK|ERR|INFO),[^\n]*\n/g;

/** Plays recorded bytes to whatever is on a port. With an identity it waits for `start`, and answers like a device. */
export class ReplayDevice {
  readonly #stream: Duplex;
  readonly #identity?: Identity;
  readonly #cable: Cable;
  #onStart = () => {};

  constructor(stream: Duplex, identity?: Identity) {
    this.#stream = stream;
    this.#identity = identity && { ...identity, capabilities: [] };
    this.#cable = new Cable({ onLine: (line) => this.#receive(line), onFree: () => {} });
    this.#cable.plug(stream);
  }

  /** Resolves when all has been written, the port has gone or `signal` aborts. */
  async play(chunks: Chunks, signal: AbortSignal): Promise<void> {
    const gone = Promise.race([once(this.#stream, "close"), once(signal, "abort")]).catch(() => undefined);
    if (this.#identity) await Promise.race([new Promise<void>((resolve) => (this.#onStart = resolve)), gone]);
    let partial = "";
    for await (const bytes of chunks) {
      if (!this.#cable.connected) return;
      // Whole lines only, so that an answer never lands inside one.
      const text = partial + Buffer.from(bytes).toString("latin1");
      const end =
        text.length > 16 * MAX_LINE_BYTES && !text.includes("\n") ? text.length : text.lastIndexOf("\n") + 1;
      partial = text.slice(end);
      await this.#write(this.#identity ? text.slice(0, end).replace(OLD_ANSWERS, "") : text.slice(0, end));
    }
    await this.#write(partial);
  }

  #write(text: string): Promise<void> {
    return new Promise((resolve) => (text ? this.#stream.write(text, "latin1", () => resolve()) : resolve()));
  }

  #receive(line: Buffer): void {
    const request = decodeCommand(line);
    if (!request || !this.#identity) return;
    const answers =
      "refusal" in request ? [{ kind: "reply" as const, ...request }] : this.#answer(request, this.#identity);
    this.#stream.write(answers.map(encodeDeviceLine).join(""));
  }

  #answer({ commandId, command }: Request, identity: Identity): DeviceMessage[] {
    if (command.kind === "identify")
      return [
        { kind: "identity", identity },
        { kind: "reply", commandId },
      ];
    if (command.kind === "start") this.#onStart();
    const harmless = ["start", "stop", "ping", "safe"].includes(command.kind);
    return [{ kind: "reply", commandId, refusal: harmless ? undefined : "a replay takes no such command" }];
  }
}
