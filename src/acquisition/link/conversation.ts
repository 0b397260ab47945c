import type { Command, Identity } from "../../../firmware-protocol/messages.ts";
import { RigError } from "../../core/rig-error.ts";
import type { Decoded } from "../decoding/decoded.ts";
import { CommandSender } from "./command-sender.ts";

/** How often `tick` is to be called. The device must hear from the host four times within its patience. */
export const TICK_MS = 500;
/** No sample for this long, or for five periods if that is longer, is a stall. */
const STALL_MS = 2000;
const HANDSHAKE_TRIES = 3;

export const stallAfterMs = (periodMs: number) => Math.max(STALL_MS, 5 * periodMs);

export const takesNoCommands = (kind: Command["kind"]) =>
  new RigError("no-commands", `The device takes no commands, so "${kind}" must be done by hand.`);

export type Flow = "waiting" | "streaming" | "stalled";

/** The host's side of one connection: handshake, keep-alive, commands, and whether samples flow. */
export class Conversation {
  identity: Identity | undefined;
  flow: Flow = "waiting";
  readonly #sender: CommandSender;
  readonly #rateHz: number | undefined;
  /** Rows came from a device that gave no identity. It is then left alone: a sketch may act on any letter. */
  #printsPlainLines = false;
  /** What the device made of the rate that it was asked for: it may round it, or refuse it. */
  #grantedRateHz: number | undefined;
  #silentMs = 0;
  #handshake: Promise<void> | undefined;
  #needsHandshake = true;
  #leaving = false;

  constructor(write: (line: string) => void, rateHz: number | undefined) {
    this.#sender = new CommandSender(write);
    this.#rateHz = rateHz;
  }

  hear(item: Decoded): void {
    if (item.kind === "reply") this.#sender.answered(item);
    else if (item.kind === "identity") {
      this.identity = item.identity;
      this.#printsPlainLines = false;
    } else if (item.kind === "boot") {
      this.#printsPlainLines = false;
      this.#grantedRateHz = undefined;
      this.flow = "waiting";
      this.#needsHandshake = true;
      this.#shakeHandsIfNeeded();
    } else if (item.kind === "samples" || item.kind === "unusable") {
      this.#printsPlainLines = this.identity === undefined;
      this.#silentMs = 0;
      if (item.kind === "samples") this.flow = "streaming";
    }
  }

  /** Also to be called once at the start. */
  tick(): void {
    this.#silentMs += TICK_MS;
    const periodMs = 1000 / (this.identity?.rateHz ?? this.#rateHz ?? 1);
    if (this.#silentMs > stallAfterMs(periodMs)) {
      if (this.flow === "streaming") this.flow = "stalled";
      this.#needsHandshake = true;
      this.#silentMs = 0;
    }
    if (this.identity) this.#sender.tell({ kind: "ping" });
    this.#shakeHandsIfNeeded();
  }

  async send(command: Command): Promise<void> {
    if (this.#printsPlainLines) throw takesNoCommands(command.kind);
    if (!this.identity) {
      throw new RigError(
        "not-identified",
        `The device has not answered yet, so "${command.kind}" was not sent. Try again in a moment.`,
      );
    }
    if (this.#leaving && command.kind !== "safe") {
      throw new RigError("link-closed", `rigscope is ending, so "${command.kind}" was not sent.`);
    }
    await this.#sender.ask(command);
  }

  /** Identifies, sets the rate and starts. If it goes unanswered, the next tick tries again. */
  handshake(): void {
    if (this.#printsPlainLines) return;
    this.#needsHandshake = false;
    const handshake = this.#shakeHands()
      .catch(() => {
        this.#needsHandshake ||= this.flow !== "streaming";
      })
      .finally(() => {
        if (this.#handshake === handshake) this.#handshake = undefined;
      });
    this.#handshake = handshake;
  }

  /** Leaves the rig safe and stopped, as far as it still answers. It gives whether the safe state was confirmed. */
  async leave(): Promise<boolean> {
    this.#leaving = true;
    if (!this.identity) return false;
    const farewells: Command[] = [{ kind: "safe" }, { kind: "stop" }];
    const [safe] = await Promise.allSettled(
      farewells.map((command) => this.#sender.ask(command, HANDSHAKE_TRIES)),
    );
    return safe.status === "fulfilled";
  }

  close(): void {
    this.#leaving = true;
    this.#sender.close();
  }

  #shakeHandsIfNeeded(): void {
    if (this.#needsHandshake && !this.#handshake && !this.#leaving) this.handshake();
  }

  async #shakeHands(): Promise<void> {
    const { rateHz, capabilities } = await this.#identify();
    // Setting the rate stops the samples for a moment, so a later handshake does not ask again.
    const isSettled = rateHz === this.#rateHz || rateHz === this.#grantedRateHz;
    if (this.#rateHz !== undefined && !isSettled && capabilities.includes("rate")) {
      await this.#step({ kind: "stop" });
      // A device that refuses the rate still records at its own, and the health counter says so.
      await this.#step({ kind: "rate", rateHz: this.#rateHz }).catch(unlessRefused);
      this.#grantedRateHz = (await this.#identify()).rateHz;
    }
    await this.#step({ kind: "start" });
  }

  /** An identity heard earlier will not do: the device may have rebooted, and lost its rate. */
  async #identify(): Promise<Identity> {
    const earlier = this.identity;
    await this.#step({ kind: "identify" }, earlier ? HANDSHAKE_TRIES : 1);
    if (this.identity && this.identity !== earlier) return this.identity;
    throw new RigError("no-identity", "The device's identity was lost on the way.");
  }

  async #step(command: Command, tries = HANDSHAKE_TRIES): Promise<void> {
    if (!this.#leaving) await this.#sender.ask(command, tries);
  }
}

function unlessRefused(error: unknown): void {
  if (!(error instanceof RigError && error.code === "command-refused")) throw error;
}
