import { readSync } from "node:fs";
import { Duplex } from "node:stream";
import type { SerialPort } from "serialport";
import { messageOf } from "../../core/rig-error.ts";
import type { LineSettings } from "../../rig/device-schema.ts";

type OpenPort = NonNullable<SerialPort["port"]>;

const PROBE_MS = 200;
const BUFFER_BYTES = 65536;
/** Unix hands over at most 4 kB a read, so a read this large means that more is waiting. */
const BACKLOG_BYTES = 2048;

/** libuv's flags for readable and writable. */
const BOTH_WAYS = 0b11;

/** On Unix the driver polls only for what was last asked, so a read that waits strands a write that waits, and back. */
function pollBothWays(port: OpenPort): void {
  if (!("poller" in port)) return;
  const { poller } = port;
  poller.on("newListener", (event) => {
    const other = event === "readable" ? "writable" : "readable";
    if (poller.listenerCount(other) > 0) poller.poll(BOTH_WAYS);
  });
}

/** An open port as a stream that closes exactly once, whichever way the port goes. */
export class PortStream extends Duplex {
  readonly #port: OpenPort;
  readonly #line: LineSettings;
  readonly #probe: NodeJS.Timeout | undefined;
  readonly #buffer = Buffer.alloc(BUFFER_BYTES);
  #reading = false;

  constructor(port: OpenPort, { probe, line }: { probe: boolean; line: LineSettings }) {
    super({ readableHighWaterMark: BUFFER_BYTES });
    this.#port = port;
    this.#line = line;
    pollBothWays(port);
    // When the far end vanishes the driver often says nothing, and reads empty for ever at full speed.
    if (probe) this.#probe = setInterval(() => void port.getBaudRate().catch(() => this.destroy()), PROBE_MS);
  }

  /** Unlike opening the port again, this does not reboot the board. */
  async setBaudRate(baudRate: number): Promise<void> {
    await this.#port.update({ baudRate });
    await this.setControlLines();
  }

  /** Unix raises DTR and RTS as it opens a port. Windows leaves RTS low, which can hold an ESP board in its boot loader. */
  async setControlLines(): Promise<void> {
    const { dtr = true, rts = true } = this.#line;
    const isDefault = dtr && rts;
    // On Linux the driver would also switch an adapter's low-latency mode off.
    if (isDefault && process.platform !== "win32") return;
    await this.#port.set({ dtr, rts, brk: false, cts: false, dsr: false }).catch((error: unknown) => {
      // A virtual port has no such lines.
      if (!isDefault && !/inappropriate ioctl/i.test(messageOf(error))) throw error;
    });
  }

  override _read(): void {
    if (!this.#reading) void this.#readWhileWanted();
  }

  override _write(bytes: Buffer, _encoding: BufferEncoding, done: () => void): void {
    this.#port.write(bytes).then(done, () => this.destroy());
  }

  override _destroy(error: Error | null, done: (error: Error | null) => void): void {
    clearInterval(this.#probe);
    const finish = () => done(error);
    this.#port.close().then(finish, finish);
  }

  async #readWhileWanted(): Promise<void> {
    this.#reading = true;
    for (let wanted = true; wanted;) {
      const read = await this.#port.read(this.#buffer, 0, BUFFER_BYTES).catch(() => undefined);
      if (!read?.bytesRead || this.destroyed) return void this.destroy();
      wanted = this.push(this.#dataOf(this.#buffer.subarray(0, this.#addBacklog(read.bytesRead))));
    }
    this.#reading = false;
  }

  /** A copy with the data bits alone. Virtual ports and some adapters ignore the framing, and pass the parity bit on. */
  #dataOf(read: Buffer): Buffer {
    const { dataBits = 8 } = this.#line;
    return Buffer.from(dataBits === 8 ? read : read.map((byte) => byte & ((1 << dataBits) - 1)));
  }

  /**
   * Reads on after a large read, and gives the new length. The driver's own reads go through the thread pool, which
   * costs more than decoding them, and every stage after this one is quicker on few large pieces.
   */
  #addBacklog(firstBytes: number): number {
    const { fd } = this.#port;
    if (process.platform === "win32" || fd === null) return firstBytes;
    let length = firstBytes;
    try {
      for (let last = firstBytes; last >= BACKLOG_BYTES && length < BUFFER_BYTES; length += last) {
        last = readSync(fd, this.#buffer, length, BUFFER_BYTES - length, null);
      }
    } catch {
      // Nothing more is waiting; or the port has failed, which the driver's next read reports.
    }
    return length;
  }
}
