import type { Command, Identity } from "../../firmware-protocol/messages.ts";
import type { Connect } from "../acquisition/connection.ts";
import type { Decoded } from "../acquisition/decoding/decoded.ts";
import type { LinkState } from "../acquisition/link-state.ts";
import { Link } from "../acquisition/link.ts";
import type { Rig } from "../rig/rig-schema.ts";
import type { Entry } from "./recorder.ts";

/** Where a bench's bytes come from: a device, or a replay. */
export interface Feed {
  readonly state: LinkState;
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
  changed(state: LinkState): void;
  identified(deviceId: string): void;
  /** The feed cannot go on. */
  failed(error: unknown): void;
  /** For a feed that can wait. It resolves once the bench has caught up, with false if the session is at its limit. */
  wantsMore(): Promise<boolean>;
}

export type OpenFeed = (sink: FeedSink) => Feed;

export function deviceFeed(connect: Connect, { rateHz, deviceId, poll, start, binary }: Rig): OpenFeed {
  return (sink) =>
    new Link({
      connect,
      rateHz,
      deviceId,
      poll,
      start,
      binary,
      onIdentified: (found) => sink.identified(found),
      receive: (bytes) => sink.take({ kind: "bytes", bytes }),
      onConnected: (port) => sink.take({ kind: "connected", port }),
      onDisconnected: (reason) => sink.take({ kind: "disconnected", reason }),
      onState: (state) => sink.changed(state),
    });
}
