import { codeOf, RigError } from "../core/rig-error.ts";
import { devicesOf, type Rig } from "../rig/rig-schema.ts";
import type { Connect, Connection } from "./connection.ts";
import { isRefusedDevice } from "./link/device-check.ts";
import { isInstrument } from "./link/instrument.ts";
import { serialConnector } from "./serial-port.ts";
import { lasting } from "./serial/port-finder.ts";
import { isSamePort, listPorts, type PortInfo } from "./serial/port-list.ts";

/** A port that had another device is left free for this long, so that the rig which it belongs to gets its turn. */
const LEFT_FREE_MS = 2500;

/** One port that a rig may be on. */
interface Way {
  path?: string;
  connect: Connect;
  /** Its device was once found to be the rig's. */
  isProven?: boolean;
  refused?: { why: RigError; atMs: number };
}

/** One device of a rig, under the rig's name. */
interface Member extends Pick<Rig, "name" | "port" | "deviceId"> {
  /** It is an instrument, on whose port no rig may ask for its own device. */
  isLeftAlone: boolean;
  /** Its own port first, then the other rigs' as it comes to try them. */
  ways: Way[];
  /** Where its device last answered. */
  found?: Way;
  /** The port that it has open, and whether the device there has answered as its own. */
  holds?: { path: string; isOwn: boolean };
  lastPath?: string;
  hasTried?: boolean;
}

/** Another port, with the settings of a rig's own. */
const connectorTo = (path: string | undefined, own: Rig["port"]) =>
  serialConnector({ ...own, path, usb: undefined });

/**
 * The serial ports of the rigs that one process serves. The system may name them in another order at every start, so
 * a rig that knows its device looks for it on the others' ports too, and one that does not takes none of theirs.
 */
export class RigPorts {
  readonly #members = new Map<Rig, Member[]>();

  /** Gives the way to each of the rig's devices. */
  join(rig: Rig): Connect[] {
    const members = devicesOf(rig).map((device, place): Member => {
      const isLeftAlone = isInstrument(device);
      const deviceId = place === 0 && !isLeftAlone ? rig.deviceId : undefined;
      return { name: rig.name, port: device.port, deviceId, isLeftAlone, ways: [] };
    });
    this.#members.set(rig, members);
    return members.map((member) => {
      member.ways.push({ path: member.port.path, connect: this.#ownConnector(member) });
      return () => this.#connect(member).finally(() => (member.hasTried = true));
    });
  }

  leave(rig: Rig): void {
    this.#members.delete(rig);
  }

  /** An adapter with no serial number is not followed onto a port that is an instrument's, nor the other way round. */
  #ownConnector(member: Member): Connect {
    const isSpokenFor = ({ path }: PortInfo) =>
      this.#othersThan(member).some(
        (other) => (member.isLeftAlone || other.isLeftAlone) && isSamePort(other.port.path, path),
      );
    const list = async () =>
      (await listPorts()).filter((port) => lasting(port.usb)?.serialNumber ?? !isSpokenFor(port));
    return serialConnector(member.port, list);
  }

  #othersThan(member: Member): Member[] {
    return [...this.#members.values()].flat().filter((other) => other !== member);
  }

  /** The fault to tell is that of the port where its device last was, or else of its own. */
  async #connect(member: Member): Promise<Connection> {
    const faults = new Map<Way, unknown>();
    for (const way of this.#waysToTry(member)) {
      try {
        return await this.#open(member, way);
      } catch (error) {
        faults.set(way, error);
      }
    }
    throw faults.get(member.found ?? member.ways[0]);
  }

  /** Where it was found before comes first, and the port that was refused last comes last. */
  #waysToTry(member: Member): Way[] {
    const { ways, port, deviceId } = member;
    if (deviceId === undefined) return ways;
    const paths = this.#othersThan(member)
      // Two devices of one id can be told apart by their ports alone.
      .filter((other) => other.hasTried && !other.isLeftAlone && other.deviceId !== deviceId)
      .flatMap((other) => [other.port.path ?? [], other.lastPath ?? []].flat());
    for (const path of paths) {
      if (!ways.some((way) => isSamePort(way.path, path)))
        ways.push({ path, connect: connectorTo(path, port) });
    }
    const rank = (way: Way) => way.refused?.atMs ?? (way === member.found ? -2 : -1);
    return ways.toSorted((one, other) => rank(one) - rank(other));
  }

  async #open(member: Member, way: Way): Promise<Connection> {
    const { refused } = way;
    if (refused && performance.now() - refused.atMs < LEFT_FREE_MS) throw refused.why;
    const others = this.#othersThan(member);
    const connection = await way.connect().catch((error: unknown) => {
      throw codeOf(error) === "port-busy" ? (this.#heldByOther(member, way) ?? error) : error;
    });
    const holds = { path: connection.name, isOwn: false };
    member.holds = holds;
    member.lastPath = holds.path;
    connection.stream.once("close", () => (member.holds = undefined));
    connection.stream.on("error", (why) => {
      if (why instanceof RigError && isRefusedDevice(why.code)) this.#refuse(member, way, why);
    });
    const onIdentified = (deviceId: string) => {
      member.deviceId = deviceId;
      member.found = way;
      way.refused = undefined;
      way.isProven = holds.isOwn = true;
    };
    // A rig that has its device on another port does not own this one, though they share an id.
    const ownerOf = (found: string) =>
      this.#othersThan(member).find((other) => other.deviceId === found && !other.holds?.isOwn)?.name;
    const hasOwners = others.some(({ deviceId }) => deviceId !== undefined);
    return { ...connection, onIdentified, ownerOf: hasOwners ? ownerOf : undefined };
  }

  /** A connector remembers the first adapter that it opened, which must not be a stranger's. */
  #refuse(member: Member, way: Way, why: RigError): void {
    way.refused = { why, atMs: performance.now() };
    if (way.isProven) return;
    way.connect = way === member.ways[0] ? this.#ownConnector(member) : connectorTo(way.path, member.port);
  }

  #heldByOther(member: Member, { path, refused }: Way): RigError | undefined {
    const holder = this.#othersThan(member).find(({ holds }) => isSamePort(holds?.path, path));
    if (!holder) return undefined;
    const wanted = member.deviceId === undefined ? "this rig's device" : `"${member.deviceId}"`;
    const found = holder.holds?.isOwn ? `, whose device "${holder.deviceId}" is on it` : "";
    const message = `${path} is in use by "${holder.name}"${found}. Check that ${wanted} is plugged in, and on which port.`;
    return refused?.why ?? new RigError("port-taken", message);
  }
}
