import type { RawSamples } from "../decoding/decoded.ts";
import { ClockFit, type Clock } from "./clock-fit.ts";

/** Why a device has no readings for a while. Only after `lost` is it known how many are missing. */
export interface Break {
  cause: "lost" | "slipped" | "jumped" | "late" | "silent" | "disconnected" | "reboot";
  missingSamples?: number;
}

export interface Batch extends Pick<RawSamples, "timeS" | "raw"> {
  /** The merger's waiting time when it came. */
  heldFromS: number;
  after?: Break;
}

/** Times have slipped if, for this long, all deliveries come this much later than is due. */
const SLIP = { forS: 1, deliveries: 3, lateS: 0.05 };
/** No delivery is early, so one that seems to be by this much shows that the clock has jumped. */
const JUMP_S = 1;
/** A better estimate stretches the steps by at most this share, so that times rise evenly. */
const MAX_SLEW = 0.05;
/** The usual step follows about this many batches. */
const MEMORY = 16;

/** One device's samples on their way to the common time base. They wait until its clock is known. */
export class Lane {
  /** On the common time base, oldest first. */
  readonly placed: Batch[] = [];
  /** The usual time from one sample to the next, once there are two. */
  stepS = 0;
  /** What has broken the stream since its latest sample. */
  broken?: Break;
  /** Of the latest sample placed: its time by the device, and on the common base. */
  last?: { deviceS: number; atS: number };
  readonly #maySlip: () => boolean;
  #fit = new ClockFit();
  #timer?: Clock;
  #waiting: (Batch & { hostS: number })[] = [];
  /** The latest deliveries, while all are late. */
  #late?: { fromS: number; deliveries: number };
  #placedBy?: Clock;
  #slewS = 0;

  /** `maySlip` tells whether its times can fall behind for good, as those from a rate taken on trust do when rows are lost. */
  constructor(maySlip: () => boolean) {
    this.#maySlip = maySlip;
  }

  get clock(): Clock {
    return this.#timer ?? this.#fit;
  }

  /** Of the latest sample's time against the host's. */
  get uS(): number {
    return Math.hypot(this.#placedBy?.uS ?? 0, this.#slewS);
  }

  get firstWaiting(): Batch | undefined {
    return this.#waiting.at(0);
  }

  get isReady(): boolean {
    return this.clock.isSettled && !this.#late;
  }

  /** `timer` has timed the samples by the host already. */
  add(batch: Batch, hostS: number, timer?: Clock): void {
    this.#timer = timer;
    const deviceS = batch.timeS[batch.timeS.length - 1];
    const lateS = this.#placedBy === this.#fit ? hostS - this.#fit.hostAt(deviceS) : 0;
    if (lateS < -JUMP_S && this.#waiting.length === 0) {
      this.forgetClock();
      this.broken = { cause: "jumped" };
    }
    this.#waiting.push({ ...batch, hostS, after: this.broken });
    this.broken = undefined;
    if (timer) return;
    const isLate = lateS > SLIP.lateS + 3 * this.#fit.uS;
    if (!isLate || !this.#maySlip()) {
      this.#late = undefined;
      return this.#fit.add({ deviceS, hostS });
    }
    const late = (this.#late ??= { fromS: batch.heldFromS, deliveries: 0 });
    if (++late.deliveries >= SLIP.deliveries && batch.heldFromS - late.fromS >= SLIP.forS) this.#slip();
  }

  /** Nothing relates the times that follow to those before. What waits must have been placed. */
  forgetClock(): void {
    this.#fit = new ClockFit(this.#fit.slope);
    this.#late = undefined;
  }

  /** Puts all that waits on the time base, which `baseAt` gives for a time of the host's. */
  place(baseAt: (hostS: number) => number): void {
    const { clock } = this;
    const dueS = (deviceS: number) => baseAt(clock.hostAt(deviceS));
    for (const batch of this.#waiting.splice(0)) {
      const [firstS, count] = [batch.timeS[0], batch.timeS.length];
      const last = this.#placedBy === clock ? this.last : undefined;
      let beforeS = last ? dueS(last.deviceS) : dueS(firstS);
      let slewS = last ? last.atS - beforeS : 0;
      const steps = last && !batch.after ? count : count - 1;
      const spanS = dueS(batch.timeS[count - 1]) - (steps === count ? beforeS : dueS(firstS));
      if (steps > 0) this.stepS += (spanS / steps - this.stepS) / (this.stepS === 0 ? 1 : MEMORY);
      const timeS = batch.timeS.map((deviceS) => {
        const atS = dueS(deviceS);
        slewS -= Math.sign(slewS) * Math.min(Math.abs(slewS), MAX_SLEW * (atS - beforeS));
        beforeS = atS;
        return atS + slewS;
      });
      this.placed.push({ ...batch, timeS });
      this.last = { deviceS: batch.timeS[count - 1], atS: timeS[count - 1] };
      this.#slewS = slewS;
      this.#placedBy = clock;
    }
  }

  /** A backlog would have been made up by now, so the device paused, or whole rows were lost. */
  #slip(): void {
    this.forgetClock();
    this.#waiting[0].after = { cause: "slipped" };
    for (const { timeS, hostS } of this.#waiting) this.#fit.add({ deviceS: timeS[timeS.length - 1], hostS });
  }
}
