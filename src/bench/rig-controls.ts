import type { Capability, Command } from "../../firmware-protocol/messages.ts";
import { codeOf, RigError } from "../core/rig-error.ts";
import { checkAmplitude, checkForce } from "../rig/rig-limits.ts";
import type { Rig } from "../rig/rig-schema.ts";
import type { JournalEvent } from "../storage/session-types.ts";
import type { BenchSessions } from "./bench-sessions.ts";
import type { Feed } from "./feed.ts";
import type { Controls } from "./plans/driven-rig.ts";
import type { RigSafety } from "./rig-safety.ts";

const DEFAULT_RAMP_S = 4;

interface Parts {
  feed: Feed;
  sessions: BenchSessions;
  safety: RigSafety;
  journal: (event: JournalEvent) => void;
  onChange: () => void;
}

/** Checks each command, sends it and journals it. It is sent before the call returns, so none can trail a Stop. */
export class RigControls implements Controls {
  readonly #parts: Parts;

  constructor(parts: Parts) {
    this.#parts = parts;
  }

  can(capability: Capability): boolean {
    return this.#parts.feed.identity?.capabilities.includes(capability) ?? false;
  }

  arm(armed: boolean): void {
    this.#parts.journal({ kind: "armed", armed });
  }

  async pluck(amplitudeMm?: number): Promise<void> {
    if (amplitudeMm !== undefined) checkAmplitude(this.#rig, amplitudeMm);
    this.#require("pluck", "This rig has no release. Pluck or tap it by hand: the trigger will catch it.");
    await this.#command({ kind: "pluck", amplitudeUm: amplitudeMm && Math.round(amplitudeMm * 1000) });
  }

  async setForce(forceN: number): Promise<void> {
    checkForce(this.#rig, forceN);
    await this.#command({ kind: "set", forceN }, { byHand: !this.can("set") });
  }

  async ramp(forceN: number, seconds = DEFAULT_RAMP_S): Promise<void> {
    checkForce(this.#rig, forceN);
    this.#require(
      "ramp",
      "This rig cannot apply a load. Load and unload it by hand: the trigger will catch it.",
    );
    await this.#command({ kind: "ramp", forceN, seconds });
  }

  async newSession(changes: { operator?: string; rig?: Rig } = {}): Promise<void> {
    const { sessions, feed, onChange } = this.#parts;
    await this.#clearingAlarm(() => sessions.begin(changes, () => feed.handshake()));
    onChange();
  }

  /** A tension that was set by hand stays. */
  async makeSafe(): Promise<void> {
    const { feed, safety, journal, onChange } = this.#parts;
    if (!feed.identity) return;
    await feed.send({ kind: "safe" }).catch((error: unknown) => {
      // A lost link has a notice of its own, and the rig is told again when it is back.
      if (codeOf(error) !== "link-lost" && this.can("set")) safety.safeStateUnconfirmed();
      onChange();
      throw error;
    });
    if (this.can("set") || this.can("ramp")) journal({ kind: "command", command: { kind: "safe" } });
  }

  get #rig(): Rig {
    return this.#parts.sessions.recorder.rig;
  }

  #require(capability: Capability, message: string): void {
    if (!this.can(capability)) throw new RigError("no-actuator", message);
  }

  async #command(command: Command, { byHand = false } = {}): Promise<void> {
    const { feed, sessions, safety, journal } = this.#parts;
    if (sessions.failed) {
      throw new RigError("not-recording", `Nothing is being recorded. ${safety.alarm?.message}`);
    }
    const unloads = command.kind === "set" && command.forceN === 0;
    if (safety.overloaded && !byHand && !unloads) {
      throw new RigError(
        "overload",
        "The force still reads beyond the rig's limit. Take the load off, or check the gauge and its calibration.",
      );
    }
    await this.#clearingAlarm(() => (byHand ? Promise.resolve() : feed.send(command)));
    journal({ kind: "command", command });
  }

  /** Carrying on answers the alarm that stood, but not one that is raised meanwhile. */
  async #clearingAlarm(action: () => Promise<void>): Promise<void> {
    const { safety } = this.#parts;
    const answered = safety.alarm;
    await action();
    if (safety.alarm === answered) safety.alarm = undefined;
  }
}
