import type { Command } from "../../../firmware-protocol/messages.ts";
import type { Device } from "../../rig/device-schema.ts";
import type { Decoded } from "../decoding/decoded.ts";
import { stallAfterMs, takesNoCommands, TICK_MS, type Flow } from "./conversation.ts";

/** What an instrument is to be sent, and how often it is expected to speak. */
export type Prompts = Partial<Pick<Device, "poll" | "start" | "binary" | "rateHz">>;

/** An instrument may act on any letter, so it gets what its rig file names and nothing else. */
export const isInstrument = ({ poll, start, binary }: Prompts) => (poll ?? start ?? binary) !== undefined;

const ESCAPES: Record<string, string> = { r: "\r", n: "\n", t: "\t", "\\": "\\" };

function bytesOf(command: string): Buffer {
  const unescaped = command.replace(/\\(?:x([\da-fA-F]{2})|([rnt\\]))/g, (_, hex?: string, letter = "") =>
    hex ? String.fromCharCode(parseInt(hex, 16)) : ESCAPES[letter as string],
  );
  return Buffer.from(unescaped, "latin1");
}

/** How long a first answer is waited for, before anything shows how slow the instrument is. */
const FIRST_ANSWER_MS = 1000;
/** An answer is waited for this many times as long as the slowest of the latest took. */
const PATIENCE = 1.5;
const ANSWERS_REMEMBERED = 32;

/** The host's side of a connection to an instrument: its start command, its polls, and whether samples flow. */
export class Instrument {
  flow: Flow = "waiting";
  readonly #write: (bytes: Buffer) => void;
  readonly #prompts: Prompts;
  readonly #onPoll?: () => void;
  #timer?: NodeJS.Timeout;
  #isStarted = false;
  #silentMs = 0;
  /** When the poll that still awaits its answer was sent. */
  #askedMs?: number;
  #roundTripsMs: number[] = [];

  constructor(write: (bytes: Buffer) => void, prompts: Prompts, onPoll?: () => void) {
    this.#write = write;
    this.#prompts = prompts;
    this.#onPoll = onPoll;
  }

  /** Bytes have come, whatever they hold. */
  heardBytes(): void {
    if (this.#askedMs === undefined) return;
    this.#roundTripsMs = [...this.#roundTripsMs, performance.now() - this.#askedMs].slice(
      -ANSWERS_REMEMBERED,
    );
    this.#askedMs = undefined;
  }

  hear({ kind }: Decoded): void {
    if (kind === "samples" || kind === "unusable") this.#silentMs = 0;
    if (kind === "samples") this.flow = "streaming";
  }

  /** Also to be called once at the start. */
  tick(): void {
    if (!this.#isStarted) this.start();
    const { poll, rateHz = 1 } = this.#prompts;
    this.#silentMs += TICK_MS;
    if (this.flow === "streaming" && this.#silentMs > stallAfterMs(poll?.everyMs ?? 1000 / rateHz))
      this.flow = "stalled";
  }

  /** Sends the start command, and polls from then on. */
  start(): void {
    const { start, poll } = this.#prompts;
    this.close();
    this.#askedMs = undefined;
    if (start) this.#write(bytesOf(start));
    if (!poll) return;
    const bytes = bytesOf(poll.send);
    this.#timer = setInterval(() => this.#poll(bytes), poll.everyMs);
    if (!start) this.#poll(bytes);
  }

  send({ kind }: Command): Promise<void> {
    return Promise.reject(takesNoCommands(kind));
  }

  handshake(): void {}

  leave(): Promise<boolean> {
    this.close();
    return Promise.resolve(false);
  }

  close(): void {
    this.#isStarted = true;
    clearInterval(this.#timer);
  }

  /** An instrument that is slower than its polls is not asked while it answers, or each answer would be put to a later poll. */
  #poll(bytes: Buffer): void {
    const nowMs = performance.now();
    const patienceMs =
      this.#roundTripsMs.length > 0 ? PATIENCE * Math.max(...this.#roundTripsMs) : FIRST_ANSWER_MS;
    if (this.#askedMs !== undefined && nowMs - this.#askedMs < patienceMs) return;
    this.#askedMs = nowMs;
    this.#onPoll?.();
    this.#write(bytes);
  }
}
