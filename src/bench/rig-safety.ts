import type { LinkState } from "../acquisition/link-state.ts";
import { worded, type Message } from "../core/phrase.ts";
import type { Channel } from "../core/recording.ts";
import type { Warning } from "../core/warning.ts";
import type { Rig } from "../rig/rig-schema.ts";
import type { Alarm } from "./bench-types.ts";
import { OverloadWatch } from "./overload-watch.ts";

const UNCONFIRMED: Warning = {
  code: "safe-unconfirmed",
  message:
    "The rig did not confirm its safe state, and may still be under load. Check it before you touch it.",
};

/** Decides when a rig must be halted, and holds the alarm that says why. */
export class RigSafety {
  #alarm?: Alarm;
  #isUnconfirmed = false;
  readonly #halt: (reason: string) => void;
  readonly #overload = new OverloadWatch();
  #linkWasLost = false;

  /** `halt` ends any plan and commands the safe state. */
  constructor(halt: (reason: string) => void) {
    this.#halt = halt;
  }

  /** An overload that still reads, and a safe state that is still unconfirmed, show whatever has been answered. */
  get alarm(): Alarm | undefined {
    const alarm: Alarm | undefined = this.#alarm ?? this.#overload.overload;
    if (!this.#isUnconfirmed) return alarm;
    return alarm && !alarm.phrase
      ? { ...alarm, message: `${alarm.message} ${UNCONFIRMED.message}` }
      : (alarm ?? UNCONFIRMED);
  }

  /** The force is beyond the rig's limit at this moment. */
  get overloaded(): boolean {
    return this.#overload.overload !== undefined;
  }

  raise(alarm: Alarm): void {
    this.#alarm = alarm;
    this.#halt(alarm.message);
  }

  /** Takes back an alarm whose cause has gone by itself. Any other stands. */
  withdraw(code: string): void {
    if (this.#alarm?.code === code) this.#alarm = undefined;
  }

  /** Carrying on answers the alarm that stood, but not one that is raised meanwhile. */
  async answering(action: () => Promise<void>): Promise<void> {
    const answered = this.#alarm;
    await action();
    if (this.#alarm === answered) this.#alarm = undefined;
  }

  watch(rig: Rig, channels: Channel[]): void {
    const overload = this.#overload.check(rig, channels);
    if (overload) this.raise(overload);
  }

  cannotRead(code: string, why: Message): void {
    this.raise({ code, message: worded(why), phrase: why });
  }

  /** `device` names one of several. */
  wentSafe(what: string, device?: string): void {
    this.raise(wentSafe(what, device));
  }

  /** A lost device cannot be reached, so it is also told when it is back. Its own watchdog covers the time between. */
  linkChanged({ kind }: LinkState, holdsForce: boolean): void {
    const isLost = kind === "lost" || kind === "stalled";
    const changes = this.#linkWasLost ? kind === "streaming" : isLost;
    if (!changes) return;
    this.#linkWasLost = isLost;
    if (!isLost && holdsForce) this.#alarm ??= wentSafe("was sent to its safe state, as the link was lost");
    this.#halt("The link was lost.");
  }

  /** Whether the rig answered the last command that takes its load off, or sets it. */
  confirmed(isConfirmed: boolean): void {
    this.#isUnconfirmed = !isConfirmed;
  }
}

function wentSafe(what: string, who = "The rig"): Warning {
  return { code: "device-safe", message: `${who} ${what}. Check it, then set it again.` };
}
