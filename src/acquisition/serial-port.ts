import { realpath } from "node:fs/promises";
import { RigError } from "../core/rig-error.ts";
import type { Rig } from "../rig/rig-schema.ts";
import { openPort } from "./serial/open-port.ts";
import { listPorts, type PortInfo, type UsbIdentity } from "./serial/port-list.ts";
import type { PortStream } from "./serial/port-stream.ts";

/** YAML reads `0043` as the number 43, so leading zeros do not count. */
const sameId = (one = "", other = "") =>
  one.replace(/^(0x)?0*/i, "").toLowerCase() === other.replace(/^(0x)?0*/i, "").toLowerCase();

function matches(wanted: UsbIdentity, { usb }: PortInfo): boolean {
  if (!usb || !sameId(usb.vendorId, wanted.vendorId) || !sameId(usb.productId, wanted.productId))
    return false;
  return wanted.serialNumber === undefined || sameId(usb.serialNumber, wanted.serialNumber);
}

/** Remembers what the rig's adapter looks like, so as to find it again under another name. */
class PortFinder {
  readonly #path: string | undefined;
  #usb: UsbIdentity | undefined;
  /** Adapters of the same kind that were there beside the rig's, and so are not it. */
  #neighbours: string[] | undefined;
  #lastOpened: string | undefined;

  constructor({ path, usb }: Rig["port"]) {
    this.#path = path;
    this.#usb = usb;
  }

  /** The paths to try. The one opened last goes last, in case the handshake found another device on it. */
  candidates(ports: PortInfo[], resolvedPath: string | undefined): string[] {
    const usb = this.#usb;
    this.#neighbours &&= this.#neighbours.filter((path) => ports.some((port) => port.path === path));
    const alike = ports.filter((port) => usb && matches(usb, port) && !this.#neighbours?.includes(port.path));
    const named = ports.find(({ path }) => path === resolvedPath);
    // At first, a port that the user names is taken at their word unless the adapter is seen elsewhere.
    const isOther =
      usb && named && !matches(usb, named) && (alike.length > 0 || this.#lastOpened !== undefined);
    const others = alike.filter((port) => port !== named).map(({ path }) => path);
    if (this.#lastOpened === undefined && resolvedPath !== undefined && this.#path && !isOther)
      return [this.#path];
    if (this.#lastOpened === undefined && others.length > 1) throw ambiguous(others);
    const paths = this.#path === undefined || isOther ? others : [this.#path, ...others];
    return paths.sort((one, other) => Number(one === this.#lastOpened) - Number(other === this.#lastOpened));
  }

  opened(path: string, ports: PortInfo[], resolvedPath: string | undefined): void {
    const own = ports.find((port) => port.path === (path === this.#path ? resolvedPath : path));
    if (this.#lastOpened === undefined) this.#usb = own?.usb ?? this.#usb;
    this.#neighbours ??= ports.filter((port) => port !== own).map((port) => port.path);
    this.#lastOpened = path;
  }

  absent(): RigError {
    if (!this.#usb)
      return new RigError("no-port", "No port is named. Give --port, or set port.path in the rig file.");
    const { vendorId, productId } = this.#usb;
    return new RigError(
      "port-missing",
      `No USB adapter ${vendorId}:${productId} is plugged in. Check the cable, and see \`rigscope ports\`.`,
    );
  }
}

const ambiguous = (paths: string[]) =>
  new RigError(
    "port-ambiguous",
    `The rig could be on any of ${paths.join(", ")}. Name one with --port or port.path.`,
  );

/** The port that a path such as /dev/serial/by-id/… stands for, or undefined if nothing is there. */
async function resolve(path: string | undefined, ports: PortInfo[]): Promise<string | undefined> {
  if (path === undefined) return undefined;
  const listed = ports.find((port) => port.path.toLowerCase() === path.toLowerCase());
  return listed?.path ?? realpath(path).catch(() => undefined);
}

/** Opens the rig's port, by its path or by its USB identity, which is learnt on the first connection. */
export function serialConnector(
  port: Rig["port"],
  list: () => Promise<PortInfo[]> = listPorts,
): () => Promise<{ stream: PortStream; name: string }> {
  const finder = new PortFinder(port);
  return async () => {
    const ports = await list().catch(() => []);
    const resolvedPath = await resolve(port.path, ports);
    const faults: unknown[] = [];
    for (const path of finder.candidates(ports, resolvedPath)) {
      try {
        const stream = await openPort(path, port.baudRate);
        finder.opened(path, ports, resolvedPath);
        return { stream, name: path };
      } catch (error) {
        faults.push(error);
      }
    }
    throw faults.find((fault) => fault instanceof RigError) ?? finder.absent();
  };
}
