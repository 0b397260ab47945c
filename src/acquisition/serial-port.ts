import { realpath } from "node:fs/promises";
import { RigError } from "../core/rig-error.ts";
import type { Rig } from "../rig/rig-schema.ts";
import { openPort } from "./serial/open-port.ts";
import { PortFinder, type Sighting } from "./serial/port-finder.ts";
import { isSamePort, listPorts, type PortInfo } from "./serial/port-list.ts";
import type { PortStream } from "./serial/port-stream.ts";

/** A path may be a link such as /dev/serial/by-id/…. */
async function sight(path: string | undefined, ports: PortInfo[]): Promise<Sighting> {
  // On Windows, resolving a port's name would open it.
  const target = path && process.platform !== "win32" ? await realpath(path).catch(() => path) : path;
  return { ports, named: ports.find((port) => isSamePort(port.path, path) || isSamePort(port.path, target)) };
}

/** Opens the rig's port, by its path or by its USB identity, which is learnt on the first connection. */
export function serialConnector(
  port: Rig["port"],
  list: () => Promise<PortInfo[]> = listPorts,
): () => Promise<{ stream: PortStream; name: string }> {
  const finder = new PortFinder(port);
  return async () => {
    const sighting = await sight(port.path, await list().catch(() => []));
    const faults: unknown[] = [];
    for (const path of finder.candidates(sighting)) {
      try {
        const stream = await openPort(path, port.baudRate, port);
        finder.opened(path, sighting);
        return { stream, name: path };
      } catch (error) {
        faults.push(error);
      }
    }
    throw faults.find((fault) => fault instanceof RigError) ?? finder.absent();
  };
}
