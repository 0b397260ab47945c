import { promisify } from "node:util";
import { SerialPort } from "serialport";
import { messageOf, RigError } from "../../core/rig-error.ts";
import type { LineSettings } from "../../rig/device-schema.ts";
import { PortStream } from "./port-stream.ts";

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

/** macOS cannot tell a baud rate at all. Elsewhere, failing to means a file that is no port. */
async function canProbe(port: SerialPort): Promise<boolean> {
  try {
    await port.port?.getBaudRate();
    return true;
  } catch (error) {
    if (!/inappropriate ioctl/i.test(messageOf(error))) return false;
    port.close(() => {});
    throw error;
  }
}

export async function openPort(path: string, baudRate: number, line: LineSettings = {}): Promise<PortStream> {
  const { dataBits = 8, parity = "none", stopBits = 1, dtr = true } = line;
  let stream: PortStream | undefined;
  try {
    // Without hupcl, Windows opens the port with DTR low, so that a board is not reset.
    const port = new SerialPort({ path, baudRate, dataBits, parity, stopBits, hupcl: dtr, autoOpen: false });
    await promisify(port.open.bind(port))();
    if (!port.port) throw new Error("it closed at once");
    stream = new PortStream(port.port, { probe: await canProbe(port), line });
    await stream.setControlLines();
    return stream;
  } catch (error) {
    stream?.destroy();
    throw portError(path, error);
  }
}
