import type { Command } from "../../firmware-protocol/messages.ts";
import type { Decoded } from "../acquisition/decoding/decoded.ts";
import type { Outage } from "../acquisition/timing/interleaver.ts";
import type { Incident, IncidentKind } from "../kinds/capture.ts";
import { channelsFrom, deviceLabel } from "../rig/devices.ts";
import { devicesOf, type Rig } from "../rig/rig-schema.ts";
import type { JournalEvent } from "../storage/session-types.ts";

/** Session time starts at zero. Unlike an infinity, this survives JSON. */
const BEFORE_START_S = -1;

/** An instrument may well skip so many polls in a row, which hides no start of a run. */
const MAX_UNANSWERED = 3;

const OUTAGES: Record<Outage["cause"], string> = {
  lost: "missed readings",
  late: "delivered readings too late",
  slipped: "paused or lost readings",
  jumped: "had a jump in its clock",
  silent: "was silent",
  disconnected: "was disconnected",
  reboot: "restarted",
};

/** Follows a journal, and notes what happened between which samples. */
export class IncidentLog {
  /** The force that is held. */
  setPointN?: number;
  #incidents: Incident[] = [];
  /** Those that no sample has followed yet. */
  #open: Incident[] = [];
  readonly #hasClockColumn: boolean;
  readonly #rig: Rig;
  /** By device, those that have not ended. */
  readonly #outages = new Map<number, Incident>();
  #lastS = BEFORE_START_S;
  #armed = true;
  #rampEndsS = -Infinity;
  /** A command is journalled after the bytes that hold its reply, and the samples beside the reply tell its time. */
  #repliedS?: number;

  constructor(rig: Rig) {
    this.#rig = rig;
    this.#hasClockColumn = rig.clock !== undefined;
  }

  get all(): Incident[] {
    return this.#incidents;
  }

  add(kind: IncidentKind, more?: Partial<Incident>): void {
    const incident = { kind, afterS: this.#lastS, ...more };
    this.#incidents.push(incident);
    this.#open.push(incident);
  }

  /** What one record's bytes turned out to hold. */
  hear(items: (Decoded | Outage)[]): void {
    let repliedS: number | undefined;
    for (const item of items) {
      if (item.kind === "samples") this.#pass(item.timeS);
      else if (item.kind === "reply") repliedS ??= this.#lastS;
      else if (item.kind === "unusable") this.add("new-columns");
      else if (item.kind === "omitted") this.add("omitted");
      else if (item.kind === "gap") this.#addGap(item);
      else if (item.kind === "outage") this.#addOutage(item);
      else if (item.kind === "safe" || (item.kind === "boot" && this.#lastS >= 0))
        this.#obey({ kind: "safe" });
    }
    this.#repliedS = repliedS ?? this.#repliedS;
  }

  note(event: JournalEvent): void {
    if (event.kind === "command") this.#obey(event.command);
    if (this.#lastS >= 0 && event.kind === "tare") this.add("tare");
    if (this.#lastS >= 0 && event.kind === "disconnected" && !this.#rig.devices?.length)
      this.add("link-lost");
    if (event.kind !== "armed" || event.armed === this.#armed) return;
    this.#armed = event.armed;
    this.add(event.armed ? "armed" : "disarmed");
  }

  /** Keeps what can still bear on later samples: the latest change of force, and what happened since `atS`. */
  forgetBefore(atS: number): void {
    const isStale = ({ nextS = Infinity }: Partial<Incident>) => nextS < atS;
    if (this.#incidents.length < 2 || !isStale(this.#incidents[1 + this.#outages.size] ?? {})) return;
    const force = this.#incidents.findLast((incident) => isStale(incident) && "setPointN" in incident);
    this.#incidents = this.#incidents.filter((incident) => incident === force || !isStale(incident));
  }

  #pass(timeS: Float64Array): void {
    if (this.#open.length > 0) for (const incident of this.#open.splice(0)) incident.nextS = timeS[0];
    this.#lastS = timeS[timeS.length - 1];
  }

  #addGap({ cause, missingSamples, orMore, isOverload }: Extract<Decoded, { kind: "gap" }>): void {
    if (cause === "reboot") this.add("reboot");
    else if (isOverload) this.add("out-of-range");
    else if (this.#rig.poll && !this.#hasClockColumn && missingSamples && missingSamples <= MAX_UNANSWERED)
      this.add("outage", { outage: { what: `The device ${OUTAGES.lost}`, missingSamples } });
    else if (cause === "lost")
      this.add((missingSamples !== undefined && !orMore) || this.#hasClockColumn ? "gap" : "unknown-gap");
  }

  #addOutage({ device: place, cause, missingSamples, afterS, nextS }: Outage): void {
    const device = devicesOf(this.#rig)[place];
    const what = `${deviceLabel(device)} ${OUTAGES[cause]}`;
    const incident = this.#outages.get(place) ?? { kind: "outage", afterS };
    if (!this.#outages.has(place)) this.#incidents.push(incident);
    Object.assign(incident, {
      nextS,
      outage: { channels: channelsFrom(this.#rig, device), what, missingSamples },
    });
    if (nextS === undefined) this.#outages.set(place, incident);
    else this.#outages.delete(place);
  }

  #obey(command: Command): void {
    if (command.kind === "pluck" || command.kind === "ramp") {
      this.add("command", { afterS: this.#repliedS ?? this.#lastS });
      if (command.kind === "ramp") this.#rampEndsS = this.#lastS + command.seconds;
    }
    if (command.kind !== "set" && command.kind !== "safe") return;
    if (command.kind === "set" && this.#lastS < this.#rampEndsS) this.add("command");
    const forceN = command.kind === "set" ? command.forceN : undefined;
    if (forceN === undefined || forceN !== this.setPointN) {
      this.add(forceN === undefined ? "stop" : "force-changed", { setPointN: forceN ?? null });
    }
    this.setPointN = forceN;
    this.#rampEndsS = -Infinity;
  }
}
