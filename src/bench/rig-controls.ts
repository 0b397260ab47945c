import type { Capability, Command } from "../../firmware-protocol/messages.ts";
import { codeOf, RigError } from "../core/rig-error.ts";
import { automaticAmplitudeMm, checkAmplitude, checkForce } from "../rig/rig-limits.ts";
import type { Rig } from "../rig/rig-schema.ts";
import type { JournalEvent } from "../storage/session-types.ts";
import type { BenchSessions, SessionChanges } from "./bench-sessions.ts";
import { notRecording } from "./disk-hints.ts";
import type { Feed } from "./feed.ts";
import type { Controls } from "./plans/driven-rig.ts";
import type { RigSafety } from "./rig-safety.ts";
import { confirmStop, STOP_BY_HAND } from "./stopping.ts";

const DEFAULT_RAMP_S = 4;

interface Parts {
  feed: Feed;
  sessions: BenchSessions;
  safety: RigSafety;
  journal: (event: JournalEvent) => void;
  onChange: () => void;
}

function unlessByHand(error: unknown): void {
  if (codeOf(error) !== STOP_BY_HAND) throw error;
}

/** Checks each command, sends it and journals it. It is sent before the call returns, so none can trail a Stop. */
export class RigControls implements Controls {
  readonly #parts: Parts;
  /** How often the rig has confirmed its safe state. */
  #confirmations = 0;

  constructor(parts: Parts) {
    this.#parts = parts;
  }

  useFeed(feed: Feed): void {
    this.#parts.feed = feed;
  }

  can(capability: Capability): boolean {
    return this.#parts.feed.identity?.capabilities.includes(capability) ?? false;
  }

  get holdsForce(): boolean {
    return this.can("set") || this.can("ramp");
  }

  /** Once the feed is closed: the words for a rig that may have been left under load. */
  get leftUnsafe(): string | undefined {
    if (this.#parts.feed.wasLeftSafe !== false || !this.holdsForce) return undefined;
    return `"${this.#rig.name}" did not confirm its safe state, and may still be under load. Stop it at the machine.`;
  }

  arm(armed: boolean): void {
    this.#parts.journal({ kind: "armed", armed });
  }

  async pluck(amplitudeMm = automaticAmplitudeMm(this.#rig)): Promise<void> {
    if (amplitudeMm !== undefined) checkAmplitude(this.#rig, amplitudeMm);
    this.#require("pluck", "This rig has no release. Pluck or tap it by hand: the trigger will catch it.");
    // A device takes an amplitude of zero for none, and chooses its own.
    const amplitudeUm = amplitudeMm === undefined ? undefined : Math.max(1, Math.round(amplitudeMm * 1000));
    await this.#command({ kind: "pluck", amplitudeUm });
  }

  async setForce(forceN: number): Promise<void> {
    checkForce(this.#rig, forceN);
    this.#requireKnown();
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

  async newSession(changes: SessionChanges = {}): Promise<void> {
    const { sessions, feed, safety, onChange } = this.#parts;
    await safety.answering(() => sessions.begin(changes, () => feed.handshake()));
    onChange();
  }

  /** A tension that was set by hand stays. */
  async makeSafe(): Promise<void> {
    const { feed, safety, journal } = this.#parts;
    if (!feed.identity) return;
    const before = this.#confirmations;
    await feed.send({ kind: "safe" }).catch((error: unknown) => {
      if (this.#confirmations === before) this.#wasUnconfirmed(error);
      throw error;
    });
    this.#confirmations++;
    safety.confirmed(true);
    if (this.holdsForce) journal({ kind: "command", command: { kind: "safe" } });
  }

  /** Like `makeSafe`, for someone who waits to hear that the machine has stopped. It rejects unless it has. */
  async stop(): Promise<void> {
    if (this.#parts.feed.wasLeftSafe) return;
    await confirmStop(this.#rig.name, this.#parts.feed, this.makeSafe()).catch((error: unknown) => {
      if (codeOf(error) === "command-unanswered") this.#wasUnconfirmed(error);
      throw error;
    });
  }

  /** For another specimen. The set-point was the old one's, so it goes even if it was set by hand. */
  async release(): Promise<void> {
    const { feed, sessions, journal } = this.#parts;
    if (feed.state.kind === "streaming" || feed.state.kind === "stalled")
      await this.stop().catch(unlessByHand);
    if (sessions.recorder.pipeline.stream.log.setPointN !== undefined)
      journal({ kind: "command", command: { kind: "safe" } });
  }

  /** A lost link has a notice of its own, and the rig is told again when it is back. */
  #wasUnconfirmed(error: unknown): void {
    const { safety, onChange } = this.#parts;
    const wasNotSent = codeOf(error) === "link-lost" || codeOf(error) === "not-identified";
    if (!wasNotSent && this.holdsForce) safety.confirmed(false);
    onChange();
  }

  get #rig(): Rig {
    return this.#parts.sessions.recorder.rig;
  }

  /** Until its device has been heard, a rig must not be taken for one that is worked by hand. */
  #requireKnown(): void {
    const { identity, state } = this.#parts.feed;
    if (identity || (state.kind !== "lost" && state.kind !== "connecting")) return;
    const cause = state.kind === "lost" ? state.reason : "Try again in a moment.";
    throw new RigError("link-lost", `The rig is not connected, so nothing was sent. ${cause}`);
  }

  #require(capability: Capability, message: string): void {
    this.#requireKnown();
    if (!this.can(capability)) throw new RigError("no-actuator", message);
  }

  async #command(command: Command, { byHand = false } = {}): Promise<void> {
    const { feed, sessions, safety, journal } = this.#parts;
    const { failure } = sessions.recorder.writer;
    if (failure) throw notRecording(failure, "not-recording");
    const unloads = command.kind === "set" && command.forceN === 0;
    if (safety.overloaded && !byHand && !unloads) {
      throw new RigError(
        "overload",
        "The force still reads beyond the rig's limit. Take the load off, or check the gauge and its calibration.",
      );
    }
    await safety.answering(() => (byHand ? Promise.resolve() : feed.send(command)));
    if (command.kind === "set" && !byHand) safety.confirmed(true);
    journal({ kind: "command", command });
  }
}
