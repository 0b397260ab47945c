import { codeOf, RigError } from "../core/rig-error.ts";
import type { Rig } from "../rig/rig-schema.ts";
import type { Connect, Connection } from "./connection.ts";
import { isRefusedDevice } from "./link/device-check.ts";
import { serialConnector } from "./serial-port.ts";
import { isSamePort } from "./serial/port-list.ts";

/** A port that had another device is left free for this long, so that the rig which it belongs to gets its turn. */
const LEFT_FREE_MS = 2500;

type Named = Pick<Rig, "name" | "port" | "deviceId">;

/** One port that a rig may be on. */
interface Way {
  path?: string;
  connect: Connect;
  /** Its device was once found to be the rig's. */
  isProven?: boolean;
  refused?: { why: RigError; atMs: number };
}

interface Member extends Named {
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
  readonly #members = new Map<Named, Member>();

  join(rig: Named): Connect {
    const { name, port, deviceId } = rig;
    const ways = [{ path: port.path, connect: serialConnector(port) }];
    const member: Member = { name, port, deviceId, ways };
    this.#members.set(rig, member);
    return () => this.#connect(member).finally(() => (member.hasTried = true));
  }

  leave(rig: Named): void {
    this.#members.delete(rig);
  }

  #othersThan(member: Member): Member[] {
    return [...this.#members.values()].filter((other) => other !== member);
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
      .filter((other) => other.hasTried && other.deviceId !== deviceId)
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
  #refuse({ port, ways }: Member, way: Way, why: RigError): void {
    way.refused = { why, atMs: performance.now() };
    if (way.isProven) return;
    way.connect = way === ways[0] ? serialConnector(port) : connectorTo(way.path, port);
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
