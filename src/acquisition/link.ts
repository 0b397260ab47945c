import { setTimeout as sleep } from "node:timers/promises";
import type { Command, Identity } from "../../firmware-protocol/messages.ts";
import { codeOf, messageOf, RigError } from "../core/rig-error.ts";
import type { Connect, Connection } from "./connection.ts";
import type { Decoded } from "./decoding/decoded.ts";
import type { LinkState } from "./link-state.ts";
import { Conversation, TICK_MS } from "./link/conversation.ts";
import { DeviceCheck } from "./link/device-check.ts";

const RECONNECT_MS = 250;
/** Opening a port reboots some boards, so one that is not the rig is not tried again at once. */
const AFTER_OTHER_DEVICE_MS = 1000;

export interface LinkOptions {
  connect: Connect;
  rateHz?: number;
  /** Journals and decodes the bytes, and hands back what they held. */
  receive: (bytes: Uint8Array) => Decoded[];
  onConnected: (port: string) => void;
  onDisconnected: (reason: string) => void;
  onState: (state: LinkState) => void;
}

/** Keeps a device connected and streaming, through unplugging and reboots, until it is closed. */
export class Link {
  readonly #options: LinkOptions;
  readonly #closing = new AbortController();
  #state: LinkState = { kind: "connecting" };
  #identity: Identity | undefined;
  #current: { connection: Connection; conversation: Conversation } | undefined;
  #running: Promise<void> | undefined;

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
    await current?.conversation.leave();
    current?.connection.stream.destroy();
    await this.#running;
    this.#setState({ kind: "closed" });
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
      const pauseMs = codeOf(fault) === "other-device" ? AFTER_OTHER_DEVICE_MS : RECONNECT_MS;
      await sleep(pauseMs, undefined, { signal }).catch(() => {});
    }
  }

  /** Resolves, once the connection has ended, with why it did. */
  async #serve(connection: Connection): Promise<RigError> {
    const { stream, name } = connection;
    const conversation = new Conversation((line) => stream.write(line), this.#options.rateHz);
    let check = this.#identity && new DeviceCheck(this.#identity.deviceId, name);
    let fault = new RigError("link-lost", `The link to ${name} is lost. Check the cable.`);
    const ended = new Promise((resolve) => stream.once("close", resolve));
    stream.on("end", () => stream.destroy());
    stream.on("error", (error) => {
      if (error instanceof RigError) fault = error;
    });
    stream.on("data", (bytes: Buffer) => {
      const verdict = check ? check.hear(bytes) : [bytes];
      if (verdict instanceof RigError) stream.destroy(verdict);
      if (!Array.isArray(verdict)) return;
      if (check) this.#options.onConnected(name);
      check = undefined;
      for (const chunk of verdict) this.#hear(chunk, conversation, name);
    });
    const tick = () => {
      const refusal = check?.wait(TICK_MS);
      if (refusal) return void stream.destroy(refusal);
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

  #hear(bytes: Uint8Array, conversation: Conversation, port: string): void {
    for (const item of this.#options.receive(bytes)) conversation.hear(item);
    this.#identity = conversation.identity ?? this.#identity;
    if (this.#state.kind !== conversation.flow) this.#setState({ kind: conversation.flow, port });
  }

  #setState(state: LinkState): void {
    if (JSON.stringify(state) === JSON.stringify(this.#state)) return;
    this.#state = state;
    this.#options.onState(state);
  }
}
