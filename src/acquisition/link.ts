import { setTimeout as sleep } from "node:timers/promises";
import type { Command, Identity } from "../../firmware-protocol/messages.ts";
import { codeOf, messageOf, RigError } from "../core/rig-error.ts";
import type { Connect, Connection } from "./connection.ts";
import type { Decoded } from "./decoding/decoded.ts";
import type { LinkState } from "./link-state.ts";
import { Conversation, TICK_MS } from "./link/conversation.ts";
import { DeviceCheck, isRefusedDevice, objectionTo } from "./link/device-check.ts";
import { Instrument, isInstrument, type Prompts } from "./link/instrument.ts";

const RECONNECT_MS = 250;
/** Opening a port reboots some boards, so one that is not the rig is not tried again at once. */
const AFTER_OTHER_DEVICE_MS = 1000;

export interface LinkOptions extends Prompts {
  connect: Connect;
  /** No other device is commanded or recorded. By default, the first that answers. */
  deviceId?: string;
  /** Journals and decodes the bytes, and hands back what they held. */
  receive: (bytes: Uint8Array) => Decoded[];
  onConnected: (port: string) => void;
  /** A poll is about to be sent. */
  onPoll?: () => void;
  onIdentified?: (deviceId: string) => void;
  onDisconnected: (reason: string) => void;
  onState: (state: LinkState) => void;
}

/** Keeps a device connected and streaming, through unplugging and reboots, until it is closed. */
export class Link {
  readonly #options: LinkOptions;
  readonly #closing = new AbortController();
  #state: LinkState = { kind: "connecting" };
  #identity: Identity | undefined;
  #current: { connection: Connection; conversation: Conversation | Instrument } | undefined;
  #running: Promise<void> | undefined;
  #wasLeftSafe?: boolean;

  constructor(options: LinkOptions) {
    this.#options = options;
  }

  get state(): LinkState {
    return this.#state;
  }

  /** Absent until the device answers, and for one that prints plain lines. */
  get identity(): Identity | undefined {
    return this.#identity;
  }

  /** Once it is closed: whether the device confirmed its safe state. */
  get wasLeftSafe(): boolean | undefined {
    return this.#wasLeftSafe;
  }

  start(): void {
    this.#running ??= this.#keepConnected();
  }

  /** Rejects with a RigError if the command is refused or goes unanswered. */
  async send(command: Command): Promise<void> {
    if (!this.#current || this.#state.kind === "lost") {
      throw new RigError(
        "link-lost",
        `The rig is not connected, so "${command.kind}" was not sent. Check the cable.`,
      );
    }
    await this.#current.conversation.send(command);
  }

  /** Has the device say again who it is, so that a new session holds its identity. */
  handshake(): void {
    this.#current?.conversation.handshake();
  }

  /** Commands the safe state, stops the device and releases the port. */
  async close(): Promise<void> {
    this.#closing.abort();
    const current = this.#current;
    this.#wasLeftSafe ??= (await current?.conversation.leave()) ?? false;
    current?.connection.stream.destroy();
    await this.#running;
    this.#setState({ kind: "closed" });
  }

  get #deviceId(): string | undefined {
    return this.#options.deviceId ?? this.#identity?.deviceId;
  }

  async #keepConnected(): Promise<void> {
    const { signal } = this.#closing;
    while (!signal.aborted) {
      const fault = await this.#options.connect().then(
        (connection) => this.#serve(connection),
        (error: unknown) => error,
      );
      if (signal.aborted) return;
      this.#setState({ kind: "lost", reason: messageOf(fault), code: codeOf(fault) });
      const pauseMs = isRefusedDevice(codeOf(fault)) ? AFTER_OTHER_DEVICE_MS : RECONNECT_MS;
      await sleep(pauseMs, undefined, { signal }).catch(() => {});
    }
  }

  /** Resolves, once the connection has ended, with why it did. */
  async #serve(connection: Connection): Promise<RigError> {
    const { stream, name } = connection;
    const write = (bytes: string | Buffer) => stream.write(bytes);
    const conversation = isInstrument(this.#options)
      ? new Instrument(write, this.#options, this.#options.onPoll)
      : new Conversation(write, this.#options.rateHz);
    const deviceId = this.#deviceId;
    // An instrument cannot be asked who it is.
    const isChecked = conversation instanceof Conversation && (deviceId ?? connection.ownerOf);
    let check = isChecked ? new DeviceCheck(deviceId, connection) : undefined;
    let fault = new RigError("link-lost", `The link to ${name} is lost. Check the cable.`);
    const ended = new Promise((resolve) => stream.once("close", resolve));
    stream.on("end", () => stream.destroy());
    stream.on("error", (error) => {
      if (error instanceof RigError) fault = error;
    });
    const follow = (verdict: Uint8Array[] | RigError | undefined) => {
      if (verdict instanceof RigError) stream.destroy(verdict);
      if (!Array.isArray(verdict)) return;
      if (check) this.#options.onConnected(name);
      check = undefined;
      for (const chunk of verdict) if (!stream.destroyed) this.#hear(chunk, conversation, connection);
    };
    stream.on("data", (bytes: Buffer) => follow(check ? check.hear(bytes) : [bytes]));
    const tick = () => {
      follow(check?.wait(TICK_MS));
      if (stream.destroyed) return;
      conversation.tick();
      if (!check) this.#setState({ kind: conversation.flow, port: name });
    };

    this.#current = { connection, conversation };
    if (!check) this.#options.onConnected(name);
    const ticker = setInterval(tick, TICK_MS);
    if (this.#closing.signal.aborted) stream.destroy();
    else tick();
    await ended;

    clearInterval(ticker);
    conversation.close();
    this.#current = undefined;
    if (!check && !this.#closing.signal.aborted) this.#options.onDisconnected(fault.message);
    return fault;
  }

  /** Every identity is checked, since behind a switch or an adapter the device can change while the port stays open. */
  #hear(bytes: Uint8Array, conversation: Conversation | Instrument, connection: Connection): void {
    if (conversation instanceof Instrument) conversation.heardBytes();
    for (const item of this.#options.receive(bytes)) {
      if (item.kind === "identity" && conversation instanceof Conversation) {
        const { deviceId } = item.identity;
        const objection = objectionTo(deviceId, this.#deviceId, connection);
        if (objection) {
          conversation.close();
          return void connection.stream.destroy(objection);
        }
        this.#identity = item.identity;
        connection.onIdentified?.(deviceId);
        this.#options.onIdentified?.(deviceId);
      }
      conversation.hear(item);
    }
    const { flow } = conversation;
    if (this.#state.kind !== flow) this.#setState({ kind: flow, port: connection.name });
  }

  #setState(state: LinkState): void {
    if (JSON.stringify(state) === JSON.stringify(this.#state)) return;
    this.#state = state;
    this.#options.onState(state);
  }
}
