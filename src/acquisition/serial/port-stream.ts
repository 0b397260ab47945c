import { readSync } from "node:fs";
import { Duplex } from "node:stream";
import type { SerialPort } from "serialport";

type OpenPort = NonNullable<SerialPort["port"]>;

const PROBE_MS = 200;
const BUFFER_BYTES = 65536;
/** Unix hands over at most 4 kB a read, so a read this large means that more is waiting. */
const BACKLOG_BYTES = 2048;
/** So many reads of a backlog at most, and then the rest of the process has its turn. */
const READS_IN_A_ROW = 32;

/** An open port as a stream that closes exactly once, whichever way the port goes. */
export class PortStream extends Duplex {
  readonly #port: OpenPort;
  readonly #probe: NodeJS.Timeout | undefined;
  readonly #buffer = Buffer.alloc(BUFFER_BYTES);
  #reading = false;

  constructor(port: OpenPort, { probe }: { probe: boolean }) {
    super({ readableHighWaterMark: BUFFER_BYTES });
    this.#port = port;
    // When the far end vanishes the driver often says nothing, and reads empty for ever at full speed.
    if (probe) this.#probe = setInterval(() => void port.getBaudRate().catch(() => this.destroy()), PROBE_MS);
  }

  /** Unlike opening the port again, this does not reboot the board. */
  async setBaudRate(baudRate: number): Promise<void> {
    await this.#port.update({ baudRate });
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
      wanted = this.#deliver(read.bytesRead);
    }
    this.#reading = false;
  }

  /** Passes on what was read, and any backlog after it. Gives whether the reader wants more. */
  #deliver(firstBytes: number): boolean {
    let length = firstBytes;
    for (let reads = 1; length > 0; reads++) {
      if (!this.push(Buffer.from(this.#buffer.subarray(0, length)))) return false;
      length = length >= BACKLOG_BYTES && reads < READS_IN_A_ROW ? this.#readBacklog() : 0;
    }
    return true;
  }

  /** The driver's reads go through the thread pool, which costs more than decoding them. */
  #readBacklog(): number {
    const { fd } = this.#port;
    if (process.platform === "win32" || fd === null) return 0;
    try {
      return readSync(fd, this.#buffer);
    } catch {
      // Nothing is waiting; or the port has failed, which the driver's next read reports.
      return 0;
    }
  }
}
