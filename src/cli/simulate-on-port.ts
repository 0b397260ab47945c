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

export interface OnPort {
  port: Rig["port"];
  plug: { attach(stream: Duplex): void };
}

/** Plugs it in, and gives a way to do so again once the port is lost. */
async function plugIn({ port, plug }: OnPort) {
  const connect = serialConnector(port);
  let { stream } = await connect();
  plug.attach(stream);
  return {
    linger: () => linger(stream),
    async replug() {
      const again = stream.closed && (await connect().catch(() => undefined));
      if (again) plug.attach((stream = again.stream));
    },
  };
}

/** Keeps a rig's instruments on their serial ports, opening each again whenever it is lost, until its limit or Ctrl-C. */
export async function runOnPorts(device: VirtualDevice, ports: OnPort[], flags: RecordFlags): Promise<void> {
  const signal = interruption();
  try {
    const cables = [];
    for (const port of ports) cables.push(await plugIn(port));
    const paths = ports.map(({ port }) => port.path).join(" and ");
    console.error(`A simulated ${device.plant.kind} rig is on ${paths}. Press Ctrl-C to end.`);

    while (!signal.aborted && !device.finished && !device.routineDone) {
      await sleep(LOOK_EVERY_MS);
      if (!device.unplugged) for (const cable of cables) await cable.replug();
    }
    if (!signal.aborted) await Promise.all(cables.map((cable) => cable.linger()));
  } finally {
    device.close();
  }

  const { samplesSent, timeS } = device;
  if (flags.json) printJson({ simulated: true, samplesSent, seconds: timeS });
  else
    console.log(
      `Sent ${counted(samplesSent, "simulated sample")} in ${formatNumber(timeS)} s of device time.`,
    );
}
