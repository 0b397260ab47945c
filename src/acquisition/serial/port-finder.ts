import { orSetting, phrase } from "../../core/phrase.ts";
import { RigError } from "../../core/rig-error.ts";
import type { Rig } from "../../rig/rig-schema.ts";
import type { PortInfo, UsbIdentity } from "./port-list.ts";

/** The system's ports at one moment. */
export interface Sighting {
  ports: PortInfo[];
  /** The entry that the rig's own path stands for, if it is listed. */
  named?: PortInfo;
}

/** YAML reads `0043` as the number 43, so leading zeros do not count. */
const bare = (id = "") => id.replace(/^(0x)?0*/i, "").toLowerCase();

function matches(wanted: UsbIdentity | undefined, { usb }: PortInfo): boolean {
  if (!wanted || !usb) return false;
  const ids = ["vendorId", "productId", "serialNumber"] as const;
  return ids.every((id) => wanted[id] === undefined || bare(wanted[id]) === bare(usb[id]));
}

/** Where an adapter has no serial number, Windows makes one up from its socket, such as `5&376ABA2D&0&5`. */
export const lasting = (usb?: UsbIdentity) =>
  usb?.serialNumber?.includes("&") ? { ...usb, serialNumber: undefined } : usb;

/** Remembers what the rig's adapter looks like, so as to find it again under another name. */
export class PortFinder {
  readonly #path: string | undefined;
  #usb: UsbIdentity | undefined;
  /** Ports that have been there ever since the rig's was opened, and so are not it. */
  #neighbours: string[] = [];
  #lastOpened: string | undefined;

  constructor({ path, usb }: Rig["port"]) {
    this.#path = path;
    this.#usb = usb;
  }

  /** The paths to try, in order. */
  candidates(sighting: Sighting): string[] {
    return this.#lastOpened === undefined ? [this.#firstChoice(sighting)] : this.#laterChoices(sighting);
  }

  opened(path: string, { ports, named }: Sighting): void {
    if (this.#lastOpened === undefined) {
      const own = path === this.#path ? named : ports.find((port) => port.path === path);
      this.#usb = lasting(own?.usb);
      this.#neighbours = ports.filter((port) => port !== own).map((port) => port.path);
    }
    this.#lastOpened = path;
  }

  absent(): RigError {
    if (!this.#usb)
      return new RigError(
        "no-port",
        phrase`No port is named. Set port.path in the rig file${orSetting("port")}.`,
      );
    const adapter = `${this.#usb.vendorId}:${this.#usb.productId}`;
    return new RigError(
      "port-missing",
      `The rig's USB adapter ${adapter} is not plugged in. Check the cable, and see \`rigscope ports\`.`,
    );
  }

  /** No handshake can confirm the first port, so only a serial number outranks the path. */
  #firstChoice({ ports, named }: Sighting): string {
    const usb = ports.some((port) => matches(this.#usb, port)) ? this.#usb : lasting(this.#usb);
    const alike = ports.filter((port) => matches(usb, port));
    const hasMoved =
      lasting(usb)?.serialNumber !== undefined && alike.length > 0 && !(named && alike.includes(named));
    if (this.#path !== undefined && !hasMoved) return this.#path;
    if (alike.length === 0) throw this.absent();
    if (alike.length === 1) return alike[0].path;
    const paths = alike.map(({ path }) => path).join(", ");
    throw new RigError(
      "port-ambiguous",
      phrase`The rig could be on any of ${paths}. Name one as port.path${orSetting("port")}.`,
    );
  }

  /** The one opened last goes last, in case the handshake found another device on it. */
  #laterChoices({ ports, named }: Sighting): string[] {
    this.#neighbours = this.#neighbours.filter((path) => ports.some((port) => port.path === path));
    const isNewAndAlike = (port: PortInfo) =>
      port !== named && matches(this.#usb, port) && !this.#neighbours.includes(port.path);
    const paths = ports.filter(isNewAndAlike).map(({ path }) => path);
    const pathIsTaken = named && this.#usb && !matches(this.#usb, named);
    if (this.#path !== undefined && !pathIsTaken) paths.unshift(this.#path);
    return paths.sort((one, other) => Number(one === this.#lastOpened) - Number(other === this.#lastOpened));
  }
}
