import type { Decoded } from "../acquisition/decoding/decoded.ts";
import { phrase } from "../core/phrase.ts";
import type { Recording } from "../core/recording.ts";
import { deviceLabel } from "../rig/devices.ts";
import type { BenchSessions } from "./bench-sessions.ts";
import { RawReadings } from "./raw-readings.ts";
import type { Entry } from "./recorder.ts";
import type { RigSafety } from "./rig-safety.ts";

interface Parts {
  sessions: BenchSessions;
  safety: RigSafety;
  takesCommands: () => boolean;
  onSamples: (samples: Recording) => void;
  onChange: () => void;
}

/** Records what comes from a feed or is commanded, and hands what it held to the safety, the readings and the page. */
export class Intake {
  readonly readings = new RawReadings();
  readonly #parts: Parts;
  /** The devices that have sent a sample. A boot is a restart only after that. */
  readonly #started = new Set<number>();

  constructor(parts: Parts) {
    this.#parts = parts;
  }

  /** Gives what the entry itself held, whatever other devices its samples wait for. */
  take(entry: Entry): Decoded[] {
    const { sessions, safety, onSamples, onChange } = this.#parts;
    const before = sessions.triggerState;
    const streamed = sessions.take(entry);
    const { rig, pipeline } = sessions.recorder;
    const { heard, calibrator, merger } = pipeline.stream;
    // An overload must not wait for another device, unless a formula needs that one too.
    const force = merger && rig.channels.find(({ role, formula }) => role === "force" && !formula);
    for (const item of heard) {
      if (item.kind === "samples") this.#started.add(entry.device ?? 0);
      else this.#tellSafety(item, entry.device ?? 0);
      if (
        force &&
        item.kind === "samples" &&
        force.device === pipeline.stream.devices[entry.device ?? 0].device.name
      )
        safety.watch(rig, [calibrator.sensorIn(force.name, item)]);
    }
    for (const item of streamed) {
      if (item.kind !== "samples") continue;
      this.readings.add(item, calibrator);
      if (!force) safety.watch(rig, item.calibrated.channels);
      onSamples(item.calibrated);
    }
    const named = heard.some(({ kind }) => kind === "identity" || kind === "channels");
    const isRoutine = entry.kind === "bytes" || entry.kind === "polled";
    if (named || !isRoutine || before !== sessions.triggerState) onChange();
    return heard;
  }

  get hasSamples(): boolean {
    return this.#started.size > 0;
  }

  #tellSafety(item: Decoded, place: number): void {
    const { sessions, safety, takesCommands } = this.#parts;
    const { devices } = sessions.recorder.pipeline.stream;
    const label = devices.length > 1 ? deviceLabel(devices[place].device) : undefined;
    if (item.kind === "unusable")
      safety.cannotRead(item.code, label ? phrase`${label}: ${item.message}` : item.message);
    // Boot text from a device that prints plain lines says nothing about the rig's state.
    if (!takesCommands()) return;
    if (item.kind === "safe") safety.wentSafe(`went to its safe state (${item.reason})`, label);
    if (item.kind === "boot" && this.#started.has(place)) safety.wentSafe("restarted", label);
  }
}
