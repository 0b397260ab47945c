import type { RawSamples } from "../decoding/decoded.ts";
import type { Clock } from "./clock-fit.ts";
import type { HostTimer } from "./host-timer.ts";
import { Interleaver, type Outage } from "./interleaver.ts";
import { Lane, type Break } from "./lane.ts";

/** The others' samples wait this long for a device that is behind: a board's boot, or a stall of its adapter. */
const PATIENCE_S = 3;
/** A device with longer steps than this is waited for only this long, or everything would lag by its step. */
const SLOW_STEP_S = 0.25;
/** A longer pause in the journal is the host's own, and is held against no device. */
const MAX_TURN_S = 0.25;

/** No oscillator is off by this share. A backlog that drains or grows looks like one that is. */
const MAX_DRIFT = 0.1;

/** What the merger needs to know of a device, as things stand. */
export interface Source {
  readonly timer?: HostTimer;
  readonly countsRows: boolean;
  /** Its decoder may be holding its first rows back, to learn their layout. */
  readonly isStarting: boolean;
  /** The most that its promptest sample can have spent on the wire. */
  readonly wireS: number;
}

/**
 * Puts several devices' samples on the first one's time base, by way of the host's clock. Where the first is away, the
 * host carries its time on. It goes by the journal's times alone, so a replay gives the same.
 */
export class Merger {
  readonly #sources: Source[];
  readonly #lanes: Lane[];
  readonly #interleaver: Interleaver;
  /** For each lane, the waiting time up to which more is expected of it. */
  readonly #expectedUntilS: number[];
  /** For each lane and each second of the session, the uncertainty of its times against the host's. */
  readonly #uS: number[][];
  /** For each lane, the stretches of the session in which its own clock ran at an impossible pace. */
  readonly offPaceS: [fromS: number, toS: number][][];
  #base: { clock?: Clock; shiftS: number; keepsShift?: boolean } = { shiftS: 0 };
  #hostS = 0;
  #waitedS = 0;

  constructor(sources: Source[]) {
    this.#sources = sources;
    this.#lanes = sources.map(
      (source, device) => new Lane(() => source.countsRows || this.#isOffPace(device)),
    );
    this.#interleaver = new Interleaver(this.#lanes);
    this.#expectedUntilS = sources.map(() => PATIENCE_S);
    this.#uS = sources.map(() => []);
    this.offPaceS = sources.map(() => []);
  }

  /** How long the oldest sample that is still held has waited. */
  get heldForS(): number {
    const heldFromS = this.#lanes.map(
      ({ placed, firstWaiting }) => (placed.at(0) ?? firstWaiting)?.heldFromS,
    );
    return this.#waitedS - Math.min(...heldFromS.map((fromS) => fromS ?? this.#waitedS));
  }

  /** The standard uncertainty of a device's times against the host's: its root mean square over a stretch. */
  uS(device: number, fromS = 0, toS = Infinity): number {
    const seconds = this.#uS[device]
      .slice(Math.max(0, Math.floor(fromS)), Math.floor(toS) + 1)
      .filter(Boolean);
    const meanSquare = seconds.reduce((sum, uS) => sum + uS ** 2, 0) / seconds.length;
    // The time on the wire is lost on a true serial line, and not on native USB, and nothing tells which this is.
    return Math.hypot(
      Math.sqrt(meanSquare) || this.#lanes[device].uS,
      this.#sources[device].wireS / Math.sqrt(3),
    );
  }

  /** To be told of each record first. */
  advance(hostMs: number): void {
    this.#waitedS += Math.min(MAX_TURN_S, Math.max(0, hostMs / 1000 - this.#hostS));
    this.#hostS = hostMs / 1000;
  }

  /** A device has shown life, so its samples are waited for. */
  expect(device: number): void {
    this.#expectedUntilS[device] = this.#waitedS + PATIENCE_S + this.#lanes[device].stepS;
  }

  /** `raw` has an array for each of the rig's channels, which is empty for those of other devices. */
  add(device: number, { timeS, raw }: RawSamples): void {
    this.#lanes[device].add(
      { timeS, raw, heldFromS: this.#waitedS },
      this.#hostS,
      this.#sources[device].timer,
    );
    this.expect(device);
  }

  interrupt(device: number, broken: Break): void {
    const lane = this.#lanes[device];
    // A disconnection says more than the gap that is found once it is over.
    if (broken.cause === "reboot" || lane.broken?.cause !== "disconnected") lane.broken = broken;
    if (broken.cause === "lost") return;
    this.#place(lane);
    lane.forgetClock();
    if (broken.cause === "disconnected") this.#expectedUntilS[device] = -Infinity;
  }

  /** The rows that no device can come before any more. */
  release(): (RawSamples | Outage)[] {
    const [first] = this.#lanes;
    for (const lane of this.#lanes) {
      const isOverdue = this.#waitedS - (lane.firstWaiting?.heldFromS ?? Infinity) >= PATIENCE_S;
      const hasBase = lane === first || this.#base.clock === first.clock || !this.#isExpected(0);
      if (isOverdue || (lane.isReady && hasBase)) this.#place(lane);
    }
    return this.#interleaver.until(Math.min(...this.#lanes.map((_, device) => this.#horizonS(device))));
  }

  /** All that is held, as the journal ends. */
  end(): (RawSamples | Outage)[] {
    for (const lane of this.#lanes) this.#place(lane);
    return this.#interleaver.until(Infinity);
  }

  /** All that is held, as a stretch of the journal is left out. The clocks have run on, and drifted. */
  passOver(): (RawSamples | Outage)[] {
    const held = this.end();
    this.#interleaver.passOver();
    this.#base.keepsShift ||= this.#base.clock === this.#lanes[0].clock;
    for (const lane of this.#lanes) lane.forgetClock();
    return held;
  }

  #isExpected(device: number): boolean {
    return this.#waitedS < this.#expectedUntilS[device];
  }

  /** A rate taken on trust may be far off, and a simulator may run all its devices at another speed. */
  #isOffPace(device: number): boolean {
    const isOff = (slope: number) => Math.abs(this.#lanes[device].clock.slope / slope - 1) > MAX_DRIFT;
    return !this.#sources[device].countsRows && isOff(1) && isOff(this.#lanes[0].clock.slope);
  }

  #baseAt(hostS: number): number {
    const { clock, shiftS } = this.#base;
    return (clock?.deviceAt(hostS) ?? hostS) + shiftS;
  }

  #place(lane: Lane): void {
    const { clock, firstWaiting } = lane;
    if (!firstWaiting) return;
    const [ownS] = firstWaiting.timeS;
    if (lane === this.#lanes[0] && this.#base.clock !== clock) {
      const runsOn = this.#base.keepsShift && !firstWaiting.after;
      this.#base = { clock, shiftS: runsOn ? this.#base.shiftS : this.#baseAt(clock.hostAt(ownS)) - ownS };
    }
    lane.place((hostS) => this.#baseAt(hostS));
    const fromS = this.#baseAt(clock.hostAt(ownS));
    const { zeroS = fromS } = this.#interleaver;
    this.#note(this.#lanes.indexOf(lane), fromS - zeroS, (lane.last?.atS ?? fromS) - zeroS);
  }

  /** Keeps what is known against the times of a stretch that has just been placed. */
  #note(device: number, fromS: number, toS: number): void {
    const { uS, stepS } = this.#lanes[device];
    const history = this.#uS[device];
    for (let second = Math.max(0, Math.floor(fromS)); second <= toS; second++)
      history[second] = Math.max(history[second] ?? 0, uS);
    if (!this.#isOffPace(device)) return;
    const latest = this.offPaceS[device].at(-1);
    if (latest && fromS - latest[1] < 1 + stepS) latest[1] = toS;
    else this.offPaceS[device].push([fromS, toS]);
  }

  /** The time on the common base up to which the others need not wait for this device. */
  #horizonS(device: number): number {
    const { last, stepS, firstWaiting } = this.#lanes[device];
    const { timer, isStarting } = this.#sources[device];
    const lastS = last?.atS ?? -Infinity;
    if (!firstWaiting && !this.#isExpected(device)) return Infinity;
    if (firstWaiting || isStarting) return lastS;
    const askedMs = timer?.earliestMs(1000 * this.#hostS);
    const ownS = askedMs === undefined ? lastS : this.#baseAt(askedMs / 1000);
    const dueFromS =
      this.#waitedS - (stepS > SLOW_STEP_S && askedMs === undefined ? SLOW_STEP_S : PATIENCE_S);
    const overdueS = this.#lanes.map(({ placed }) => {
      const waiting = placed.findIndex(({ heldFromS }) => heldFromS > dueFromS);
      return placed[(waiting < 0 ? placed.length : waiting) - 1]?.timeS.at(-1) ?? -Infinity;
    });
    return Math.max(lastS, ownS, ...overdueS);
  }
}
