import { SerialPort } from "serialport";
import { onTestFinished } from "vitest";
import { openPort } from "../../src/acquisition/serial/open-port.ts";
import { ptyPair } from "../support/pty.ts";

/** What a receiver makes of a line sent at another baud rate. */
const garbled = (text) =>
  Buffer.from(text).map((byte, index) => (byte * 37 + index * 11) | (index % 2 ? 0x80 : 0));

/**
 * A sketch on a real port that prints `line(index)` so many times a second and reads nothing. A pseudo-terminal
 * ignores baud rates, so the device looks up the host's, and garbles its lines while that is not its own.
 */
export async function plainDevice(context, line, { rateHz = 100, baudRate = 115200 } = {}) {
  const { host, device } = await ptyPair(context);
  const own = (await openPort(device, baudRate)).resume();
  const hostEnd = await SerialPort.binding.open({ path: host, baudRate: 50, lock: false });
  const startMs = performance.now();
  let printed = 0;
  const print = async () => {
    const hostBaudRate = (await hostEnd.getBaudRate()).baudRate;
    const lines = [];
    while (printed < ((performance.now() - startMs) / 1000) * rateHz)
      lines.push(Buffer.from(line(printed++)));
    const text = Buffer.concat(lines);
    if (hostBaudRate !== 50) own.write(hostBaudRate === baudRate ? text : garbled(text));
  };
  const timer = setInterval(() => print().catch(() => {}), 20);
  onTestFinished(async () => {
    clearInterval(timer);
    own.destroy();
    await hostEnd.close();
  });
  return host;
}
