import { Duplex } from "node:stream";
import { promisify } from "node:util";
import { SerialPort } from "serialport";
import { messageOf, RigError } from "../../core/rig-error.ts";

const PROBE_MS = 200;

const FAULTS: [pattern: RegExp, code: string, advice: string][] = [
  [/no such|not found/i, "port-missing", "there is no such port. Check the cable, and see `rigscope ports`."],
  [
    // Windows says "Access denied" of a port that is in use.
    /cannot lock|busy|access denied/i,
    "port-busy",
    "another program is using it. Close the serial monitor, the Arduino IDE or the other rigscope.",
  ],
  [
    /permission denied|not permitted/i,
    "port-permission",
    "permission is denied. Add your user to the port's group (`sudo usermod -aG dialout $USER` on most Linux systems) and log in again.",
  ],
  [
    /inappropriate ioctl|is a directory|not a tty/i,
    "not-a-port",
    "it is not a serial port. See `rigscope ports`.",
  ],
];

/** The driver gives no error codes, only the system's words. */
export function portError(path: string, cause: unknown): RigError {
  const words = messageOf(cause).replace(path, "");
  const other = `${words.replace(/^Error:? /, "")}. Check the cable and the baud rate.`;
  const [, code = "port-failed", advice = other] = FAULTS.find(([pattern]) => pattern.test(words)) ?? [];
  return new RigError(code, `Cannot open ${path}: ${advice}`, { cause });
}

/** An open port as a stream that closes once, whichever way the port goes. */
class PortStream extends Duplex {
  readonly #port: SerialPort;
  readonly #probe: NodeJS.Timeout | undefined;

  constructor(port: SerialPort, { probe }: { probe: boolean }) {
    super();
    this.#port = port;
    port.on("data", (bytes: Buffer) => this.push(bytes) || port.pause());
    port.on("error", () => this.destroy()).on("close", () => this.destroy());
    // When the far end vanishes the driver often says nothing, and reads empty for ever at full speed.
    if (probe)
      this.#probe = setInterval(() => void port.port?.getBaudRate().catch(() => this.destroy()), PROBE_MS);
  }

  override _read(): void {
    this.#port.resume();
  }

  override _write(bytes: Buffer, _encoding: BufferEncoding, done: () => void): void {
    this.#port.write(bytes, () => done());
  }

  override _destroy(error: Error | null, done: (error: Error | null) => void): void {
    clearInterval(this.#probe);
    this.#port.close(() => done(error));
  }
}

export async function openPort(path: string, baudRate: number): Promise<Duplex> {
  try {
    const port = new SerialPort({ path, baudRate, autoOpen: false });
    await promisify(port.open.bind(port))();
    const probe = await port.port?.getBaudRate().then(
      () => true,
      // macOS cannot tell a baud rate at all; elsewhere this means a file that is no port.
      (error: unknown) => {
        if (!/inappropriate ioctl/i.test(messageOf(error))) return false;
        port.close(() => {});
        throw error;
      },
    );
    return new PortStream(port, { probe: probe === true });
  } catch (error) {
    throw portError(path, error);
  }
}
