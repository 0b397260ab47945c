import { duplexPair, type Duplex } from "node:stream";
import { MAX_LINE_BYTES } from "../../firmware-protocol/codec.ts";

export interface CableEvents {
  onLine(line: Buffer): void;
  /** The stream can take more, or is gone. */
  onFree(): void;
}

/** A cable within this process: `attach` gets the device's end, and the host's is returned. */
export function connectTo(attach: (stream: Duplex) => void): Duplex {
  const [host, device] = duplexPair();
  host.on("close", () => device.destroy());
  device.on("close", () => host.destroy());
  attach(device);
  return host;
}

/** The device's end of whichever stream is plugged in. Text is Latin-1, so that a flipped bit stays one byte. */
export class Cable {
  readonly #events: CableEvents;
  #stream?: Duplex;

  constructor(events: CableEvents) {
    this.#events = events;
  }

  get connected(): boolean {
    return this.#stream !== undefined;
  }

  get full(): boolean {
    return this.#stream?.writableNeedDrain ?? false;
  }

  plug(stream: Duplex): void {
    this.pull();
    this.#stream = stream;
    let partial = "";
    stream.on("data", (bytes: Buffer) => {
      const lines = (partial + bytes.toString("latin1")).split("\n");
      partial = (lines.pop() ?? "").slice(-MAX_LINE_BYTES);
      for (const line of lines) if (this.#stream === stream) this.#events.onLine(Buffer.from(line, "latin1"));
    });
    stream.on("drain", () => this.#events.onFree());
    stream.on("error", () => stream.destroy());
    stream.on("close", () => {
      if (this.#stream === stream) this.#stream = undefined;
      this.#events.onFree();
    });
  }

  /** With no stream, the text is lost. */
  send(text: string): void {
    if (text && this.#stream?.writable) this.#stream.write(Buffer.from(text, "latin1"));
  }

  pull(): void {
    this.#stream?.destroy();
    this.#stream = undefined;
  }
}
