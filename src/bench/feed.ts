import type { Command, Identity } from "../../firmware-protocol/messages.ts";
import type { Connect } from "../acquisition/connection.ts";
import type { Decoded } from "../acquisition/decoding/decoded.ts";
import type { LinkState } from "../acquisition/link-state.ts";
import { Link } from "../acquisition/link.ts";
import { RigError } from "../core/rig-error.ts";
import type { Device } from "../rig/device-schema.ts";
import { deviceLabel } from "../rig/devices.ts";
import { devicesOf, type Rig } from "../rig/rig-schema.ts";
import { DeviceLinks } from "./device-links.ts";
import type { Entry } from "./recorder.ts";

/** Where a bench's bytes come from: a device, or a replay. */
export interface Feed {
  readonly state: LinkState;
  /** Of each device, where there are several. */
  readonly states?: LinkState[];
  /** Absent where no device takes commands. */
  readonly identity?: Identity;
  readonly isReplay?: boolean;
  /** Once it is closed: whether the device confirmed its safe state. */
  readonly wasLeftSafe?: boolean;
  start(): void;
  send(command: Command): Promise<void>;
  /** Has the device say who it is again, for a new session. */
  handshake(): void;
  close(): Promise<void>;
}

export interface FeedSink {
  /** Records an entry, and gives back what it turned out to hold. */
  take(entry: Entry): Decoded[];
  /** The feed's state, or that of one of its devices. */
  changed(): void;
  identified(deviceId: string): void;
  /** The feed cannot go on. */
  failed(error: unknown): void;
  /** For a feed that can wait. It resolves once the bench has caught up, with false if the session is at its limit. */
  wantsMore(): Promise<boolean>;
}

export type OpenFeed = (sink: FeedSink) => Feed;

export function refusePlanWithout(link: LinkState, { name }: Rig): void {
  if (link.kind !== "lost" && link.kind !== "stalled") return;
  const cause =
    link.kind === "lost"
      ? link.reason
      : `${link.device ? `${link.device} is silent. ` : ""}Check its power and cable.`;
  throw new RigError("link-lost", `No plan can start, as nothing comes from "${name}". ${cause}`);
}

function linkTo(device: Device, place: number, connect: Connect, sink: FeedSink, deviceId?: string): Link {
  const take = (entry: Entry) => sink.take(place === 0 ? entry : { ...entry, device: place });
  return new Link({
    ...device,
    connect,
    deviceId: place === 0 ? deviceId : undefined,
    onIdentified: (found) => place === 0 && sink.identified(found),
    receive: (bytes) => take({ kind: "bytes", bytes }),
    onPoll: () => device.clock ?? take({ kind: "polled" }),
    onConnected: (port) => take({ kind: "connected", port }),
    onDisconnected: (reason) => take({ kind: "disconnected", reason }),
    onState: () => sink.changed(),
  });
}

/** `connect` is the way to the rig's device, or to each of them in their order. */
export function deviceFeed(connect: Connect | Connect[], rig: Rig): OpenFeed {
  const devices = devicesOf(rig);
  return (sink) => {
    const links = [connect]
      .flat()
      .map((way, place) => linkTo(devices[place], place, way, sink, rig.deviceId));
    return links.length === 1 ? links[0] : new DeviceLinks(links, devices.map(deviceLabel));
  };
}
