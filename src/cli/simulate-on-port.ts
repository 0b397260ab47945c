import type { Duplex } from "node:stream";
import { setTimeout as sleep } from "node:timers/promises";
import type { VirtualDevice } from "../../simulators/virtual-device.ts";
import { serialConnector } from "../acquisition/serial-port.ts";
import { counted, formatNumber } from "../core/number-text.ts";
import type { Rig } from "../rig/rig-schema.ts";
import { interruption } from "./interruption.ts";
import { printJson } from "./output.ts";
import type { RecordFlags } from "./record-bench.ts";

const LOOK_EVERY_MS = 50;
/** Closing a port discards what it has not yet sent, so the last lines get this long to leave. */
const LINGER_MS = { least: 300, greatest: 3000 };

async function linger(stream: Duplex): Promise<void> {
  for (
    let waitedMs = 0;
    stream.writableLength > 0 && waitedMs < LINGER_MS.greatest;
    waitedMs += LOOK_EVERY_MS
  ) {
    await sleep(LOOK_EVERY_MS);
  }
  await sleep(LINGER_MS.least);
}

/** Keeps the device on a serial port, opening it again whenever it is lost, until its limit or Ctrl-C. */
export async function runOnPort(device: VirtualDevice, port: Rig["port"], flags: RecordFlags): Promise<void> {
  const signal = interruption();
  const connect = serialConnector(port);
  let { stream } = await connect();
  device.attach(stream);
  console.error(`A simulated ${device.plant.kind} rig is on ${port.path}. Press Ctrl-C to end.`);

  while (!signal.aborted && !device.finished && !device.routineDone) {
    await sleep(LOOK_EVERY_MS);
    const again = stream.closed && !device.unplugged && (await connect().catch(() => undefined));
    if (again) device.attach((stream = again.stream));
  }
  if (!signal.aborted) await linger(stream);
  device.close();

  const { samplesSent, timeS } = device;
  if (flags.json) printJson({ simulated: true, samplesSent, seconds: timeS });
  else
    console.log(
      `Sent ${counted(samplesSent, "simulated sample")} in ${formatNumber(timeS)} s of device time.`,
    );
}
