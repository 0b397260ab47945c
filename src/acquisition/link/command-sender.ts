import { encodeCommand } from "../../../firmware-protocol/codec.ts";
import type { Command, Reply } from "../../../firmware-protocol/messages.ts";
import { RigError } from "../../core/rig-error.ts";

const RETRY_MS = 400;
const DEFAULT_TRIES = 8;

/** If only the reply was lost, these would happen twice, so they are sent once and waited for. */
const NEVER_REPEATED: Command["kind"][] = ["pluck", "ramp", "tare"];

/** Numbers the commands on one connection, repeats them where that is safe, and matches the replies. */
export class CommandSender {
  readonly #write: (line: string) => void;
  readonly #pending = new Map<number, { kind: Command["kind"]; settle: (error?: RigError) => void }>();
  /** Commands that a later one has overtaken, and that would undo it if they were repeated. */
  readonly #overtaken = new Set<number>();
  #lastId = 0;
  #closed = false;

  constructor(write: (line: string) => void) {
    this.#write = write;
  }

  /** Sends a command whose reply does not matter. */
  tell(command: Command): void {
    if (!this.#closed) this.#write(encodeCommand({ commandId: this.#nextId(), command }));
  }

  /** Waiting is counted in tries, not by the clock, so a busy host does not blame the device. */
  ask(command: Command, tries = DEFAULT_TRIES): Promise<void> {
    if (this.#closed) return Promise.reject(linkLost(command.kind));
    if (command.kind === "safe" || command.kind === "set" || command.kind === "ramp")
      this.#overtakeSetPoints();
    const commandId = this.#nextId();
    const line = encodeCommand({ commandId, command });
    return new Promise((resolve, reject) => {
      let triesLeft = tries;
      const timer = setInterval(() => {
        if (--triesLeft <= 0) settle(unanswered(command.kind));
        else if (!NEVER_REPEATED.includes(command.kind) && !this.#overtaken.has(commandId)) this.#write(line);
      }, RETRY_MS);
      const settle = (error?: RigError) => {
        clearInterval(timer);
        this.#pending.delete(commandId);
        this.#overtaken.delete(commandId);
        if (error) reject(error);
        else resolve();
      };
      this.#pending.set(commandId, { kind: command.kind, settle });
      this.#write(line);
    });
  }

  answered({ commandId, refusal }: Reply): void {
    const pending = this.#pending.get(commandId);
    if (!pending) return;
    if (refusal === undefined) return pending.settle();
    const message = `The device refused "${pending.kind}": ${refusal || "it gave no reason"}.`;
    pending.settle(new RigError("command-refused", message));
  }

  close(): void {
    this.#closed = true;
    for (const { kind, settle } of this.#pending.values()) settle(linkLost(kind));
  }

  #nextId(): number {
    return (this.#lastId = (this.#lastId + 1) & 0xffff);
  }

  #overtakeSetPoints(): void {
    for (const [commandId, { kind }] of this.#pending) if (kind === "set") this.#overtaken.add(commandId);
  }
}

const unanswered = (kind: string) =>
  new RigError(
    "command-unanswered",
    `The device did not answer "${kind}". Check the cable and the rig before trying again.`,
  );

const linkLost = (kind: string) =>
  new RigError("link-lost", `The link was lost before the device answered "${kind}". Check the cable.`);
