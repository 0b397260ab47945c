import { setTimeout as sleep } from "node:timers/promises";
import type { Capability } from "../../../firmware-protocol/messages.ts";
import { formatNumber } from "../../core/number-text.ts";
import { RigError } from "../../core/rig-error.ts";
import type { Warning } from "../../core/warning.ts";
import { channelWithRole } from "../../pipeline/captures.ts";
import { specimenKind, testKind, type RunResult } from "../../runs/kinds.ts";
import type { Controls, DrivenRig, RigState } from "./driven-rig.ts";
import { gaugeN, stillLoaded } from "./gauge.ts";
import type { Plan } from "./plan-schema.ts";
import type { ReadyStep } from "./plan-steps.ts";

/** How long a commanded run may take to reach the trigger. */
const RUN_BEGINS_WITHIN_S = 10;
/** By then an error of 8 % stands clear of the delays in delivery. */
const CLOCK_SHOWS_WITHIN_S = 5;
/** Conditions are looked at this often, in the device's time. */
const LOOK_EVERY_S = 0.05;

/** How a plan speaks to the technician. */
export interface Voice {
  doing(activity: string): void;
  ask(text: string): void;
  /** Resolves when the technician confirms. */
  askAndWait(text: string): Promise<void>;
}

export const SILENT: Voice = { doing() {}, ask() {}, askAndWait: () => Promise.resolve() };

interface DriverOptions {
  bench: DrivenRig;
  controls: Controls;
  settle: Plan["settle"];
  voice: Voice;
  /** Once it is aborted, nothing more is commanded. */
  signal: AbortSignal;
}

/** Moves the rig, or asks the technician to. It waits on the device's clock, so a simulator may run at any speed. */
export class StepDriver {
  readonly #bench: DrivenRig;
  readonly #controls: Controls;
  readonly #settle: Plan["settle"];
  readonly #voice: Voice;
  readonly #signal: AbortSignal;

  constructor({ bench, controls, settle, voice, signal }: DriverOptions) {
    this.#bench = bench;
    this.#controls = controls;
    this.#settle = settle;
    this.#voice = voice;
    this.#signal = signal;
  }

  async awaitSamples(): Promise<void> {
    this.#voice.doing("Waiting for the rig");
    await this.#until((waitedS) => waitedS > 0);
  }

  /** A wrong clock takes some seconds to show. Gives the warning if it does, without waiting on a rig that has gone quiet. */
  async clockWarning(): Promise<Warning | undefined> {
    const signal = this.#signal;
    const giveUpMs = performance.now() + 1000 * CLOCK_SHOWS_WITHIN_S;
    while ((this.#bench.recent(0).timeS.at(-1) ?? 0) < CLOCK_SHOWS_WITHIN_S && performance.now() < giveUpMs) {
      await sleep(1000 * LOOK_EVERY_S);
      signal.throwIfAborted();
    }
    return this.#bench.clockWarning;
  }

  /** Leaves the rig fit for hands: the trigger is off, and a held force has gone from the gauge. */
  async unload(): Promise<void> {
    this.#unlessAborted().arm(false);
    const { setPointN } = this.#bench.status();
    const { forceN: limitN } = this.#bench.rig.limits;
    if (setPointN) await this.#hold(0, setPointN);
    // A force that rigscope did not set shows only on the gauge, and is told from its zero only against the limit.
    else if (limitN && stillLoaded(this.#bench, 0)) await this.#hold(0, limitN);
  }

  /** Holds the step's force, or none before a load cycle, and waits until the rig is still. */
  async prepare({ test, forceN }: ReadyStep): Promise<void> {
    if (testKind(test).drive.command !== "ramp" && forceN !== undefined) await this.#hold(forceN, forceN);
    else if (forceN !== undefined && this.#bench.status().setPointN) await this.#hold(0, forceN);
    this.#unlessAborted().arm(true);
    await this.#until((waitedS, { trigger }) => waitedS >= this.#settle.forS && trigger === "armed");
  }

  /** Until no run is under way or being analysed, and none has been for a while. */
  async awaitRest(): Promise<void> {
    let movedAtS = 0;
    await this.#until((waitedS, { trigger }) => {
      if (trigger !== "armed") movedAtS = waitedS;
      return waitedS - movedAtS >= this.#settle.forS;
    });
  }

  /** One run. It is undefined if a commanded one never reached the trigger. */
  capture(step: ReadyStep, heading: string): Promise<RunResult | undefined> {
    return this.resultOf(
      () => this.#excite(step, heading),
      ({ test }) => test === step.test,
      step.rampS,
    );
  }

  /** The run that follows `excite`, which says whether it commanded one. Of several, the first that is good and wanted. */
  async resultOf(
    excite: () => Promise<boolean>,
    isWanted: (result: RunResult) => boolean,
    rampS = 0,
  ): Promise<RunResult | undefined> {
    this.#signal.throwIfAborted();
    const results: RunResult[] = [];
    const keep = (result: RunResult) => results.push(result);
    this.#bench.on("result", keep);
    try {
      const patienceS = (await excite()) ? RUN_BEGINS_WITHIN_S + rampS : Infinity;
      await this.#until(
        (waitedS, { trigger }) => results.length > 0 || (waitedS > patienceS && trigger !== "capturing"),
      );
      return results.find((result) => isWanted(result) && !result.repeatBecause) ?? results[0];
    } finally {
      this.#bench.off("result", keep);
    }
  }

  #unlessAborted(): Controls {
    this.#signal.throwIfAborted();
    return this.#controls;
  }

  #can(capability: Capability): boolean {
    return this.#bench.status().capabilities.includes(capability);
  }

  async #excite({ test, forceN = 0, amplitudeMm, rampS }: ReadyStep, heading: string): Promise<boolean> {
    const { drive } = testKind(test);
    if (this.#can(drive.command)) {
      this.#voice.doing(heading);
      const controls = this.#unlessAborted();
      await (drive.command === "ramp" ? controls.ramp(forceN, rampS) : controls.pluck(amplitudeMm));
      return true;
    }
    this.#voice.ask(`${heading}: ${drive.byHand({ forceN, amplitudeMm })}.`);
    return false;
  }

  #target(forceN: number): string {
    return `the ${specimenKind(this.#bench.rig.kind).words.force} to ${formatNumber(forceN, 6)} N`;
  }

  get #hasGauge(): boolean {
    return channelWithRole(this.#bench.rig, "force") !== undefined;
  }

  async #hold(forceN: number, scaleN: number): Promise<void> {
    const { withinPercent, timeoutS } = this.#settle;
    const target = this.#target(forceN);
    const byHand = !this.#can("set");
    await this.#unlessAborted().setForce(forceN);
    if (!this.#hasGauge && byHand) return this.#voice.askAndWait(`Set ${target}.`);
    if (byHand)
      this.#voice.ask(`Set ${target}. The plan goes on once the gauge holds it within ${withinPercent} %.`);
    else this.#voice.doing(`Setting ${target}`);
    await this.awaitForce(forceN, scaleN, byHand ? Infinity : timeoutS);
  }

  /** Until the gauge, if there is one, holds a force. The tolerance is a share of `scaleN`, so that zero can be a target too. */
  async awaitForce(forceN: number, scaleN: number, timeoutS = this.#settle.timeoutS): Promise<void> {
    if (!this.#hasGauge) return;
    const { withinPercent, forS } = this.#settle;
    const toleranceN = Math.max(1, (withinPercent / 100) * scaleN);
    let offUntilS = 0;
    await this.#until((waitedS) => {
      const nowN = gaugeN(this.#bench);
      if (!(Math.abs(nowN - forceN) <= toleranceN)) offUntilS = waitedS;
      if (offUntilS < timeoutS) return waitedS - offUntilS >= forS;
      const message = `Setting ${this.#target(forceN)} failed: after ${timeoutS} s the gauge reads ${formatNumber(nowN)} N. Check the actuator and the calibration.`;
      throw new RigError("not-settled", message);
    });
  }

  /** Looks at a condition as samples arrive. It rejects when the plan is aborted, or with what the condition throws. */
  #until(holds: (waitedS: number, status: RigState) => boolean): Promise<void> {
    const [bench, signal] = [this.#bench, this.#signal];
    signal.throwIfAborted();
    let lastS = Infinity;
    let waitedS = 0;
    let nextLookS = 0;
    let stopListening = () => {};
    return new Promise<void>((resolve, reject) => {
      const look = ({ timeS }: { timeS: Float64Array }) => {
        const nowS = timeS[timeS.length - 1];
        // A new session's time starts from zero again.
        waitedS += Math.max(0, nowS - lastS);
        lastS = nowS;
        if (waitedS < nextLookS) return;
        nextLookS = waitedS + LOOK_EVERY_S;
        try {
          if (holds(waitedS, bench.status())) resolve();
        } catch (error) {
          reject(error instanceof Error ? error : new Error(String(error)));
        }
      };
      const abort = () => reject(signal.reason as Error);
      bench.on("samples", look);
      signal.addEventListener("abort", abort);
      stopListening = () => {
        bench.off("samples", look);
        signal.removeEventListener("abort", abort);
      };
    }).finally(() => stopListening());
  }
}
