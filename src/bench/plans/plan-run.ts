import { isDeepStrictEqual } from "node:util";
import { formatNumber } from "../../core/number-text.ts";
import { messageOf, RigError } from "../../core/rig-error.ts";
import { forceOf } from "../../runs/figures.ts";
import { kindOf, testKind, type RunResult, type Specimen } from "../../runs/kinds.ts";
import type { Controls, DrivenRig } from "./driven-rig.ts";
import { judgeStep, worstOutcome, type Judgement } from "./judge.ts";
import { interruptedProgress, isJudged, progressFile, saveProgress } from "./plan-progress.ts";
import type { Plan } from "./plan-schema.ts";
import type { PlanStatus, StepReport } from "./plan-status.ts";
import { readySteps, type ReadyStep } from "./plan-steps.ts";
import { StepDriver } from "./step-driver.ts";

/** A load cycle that falls this far from its step's load has measured something else. */
const LOAD_TOLERANCE = 0.05;

export interface PlanOptions {
  dataDir: string;
  restart: boolean;
  /** Changes the specimen of a simulated rig. */
  mount?: (specimen: Specimen) => void;
  controls: Controls & { makeSafe(): Promise<void> };
  onChange: () => void;
}

function whyRepeat(result: RunResult | undefined, { test, forceN }: ReadyStep): string | undefined {
  if (!result) return "The trigger caught nothing. Check the sensor and the trigger level.";
  if (result.repeatBecause) return result.repeatBecause;
  if (result.test !== test) return `That was a ${result.test} run, and this step needs a ${test} run.`;
  const reachedN = testKind(test).drive.command === "ramp" && forceOf(result);
  const offLoad = reachedN && forceN && Math.abs(reachedN / forceN - 1) > LOAD_TOLERANCE;
  return offLoad
    ? `The load reached ${formatNumber(reachedN)} N, not ${formatNumber(forceN, 6)} N.`
    : undefined;
}

function describe(specimen: Specimen): string {
  const variant = kindOf(specimen).settings?.variant?.(specimen);
  return variant ? `${specimen.name} with the ${variant}` : specimen.name;
}

/** One pass through a plan. Progress is saved after every step, and however it ends the rig is left safe. */
export class PlanRun {
  readonly #bench: DrivenRig;
  readonly #plan: Plan;
  readonly #steps: ReadyStep[];
  readonly #options: PlanOptions;
  readonly #progressFile: string;
  readonly #aborter = new AbortController();
  readonly #driver: StepDriver;
  #status: PlanStatus;
  /** Whether the rig is simulated. Until it has said so, progress is neither read nor saved. */
  #simulated?: boolean;
  #confirmed?: () => void;
  #ended?: Promise<PlanStatus>;

  /** It throws if the plan does not fit the rig. Nothing moves until `start`. */
  constructor(bench: DrivenRig, plan: Plan, options: PlanOptions) {
    this.#bench = bench;
    this.#plan = plan;
    this.#steps = readySteps(plan, bench.firstRig);
    this.#options = options;
    this.#progressFile = progressFile(options.dataDir, plan, bench.firstRig);
    this.#status = { name: plan.name, steps: this.#steps.map(({ name }) => ({ name, runs: [] })) };
    const voice = {
      doing: (activity: string) => this.#update({ activity, prompt: undefined }),
      ask: (text: string) => this.#update({ activity: undefined, prompt: { text, confirm: false } }),
      askAndWait: (text: string) => this.#askAndWait(text),
    };
    const { signal } = this.#aborter;
    this.#driver = new StepDriver({ bench, controls: options.controls, settle: plan.settle, voice, signal });
  }

  get status(): PlanStatus {
    return this.#status;
  }

  get running(): boolean {
    return this.#status.outcome === undefined;
  }

  start(): Promise<PlanStatus> {
    return (this.#ended = this.#run());
  }

  confirm(): void {
    this.#confirmed?.();
  }

  async abort(reason: string): Promise<void> {
    this.#aborter.abort(new RigError("plan-aborted", reason));
    await this.#ended;
  }

  async #run(): Promise<PlanStatus> {
    let index = 0;
    let cutShort: Judgement | undefined;
    try {
      await this.#awaitRig();
      await this.#resume();
      let isFirst = true;
      for (; index < this.#steps.length; index++) {
        if (isJudged(this.#status.steps[index])) continue;
        await this.#mount(index, isFirst);
        isFirst = false;
        this.#report(index, await this.#runStep(index));
        await this.#save(this.#status);
      }
    } catch (error) {
      cutShort = { outcome: this.#aborter.signal.aborted ? "aborted" : "error", detail: messageOf(error) };
      this.#report(index, cutShort);
    }
    await this.#options.controls.makeSafe().catch(() => undefined);
    return this.#end(cutShort !== undefined);
  }

  /** A plan that was cut short is saved with no outcome, so that it resumes. */
  async #end(cutShort: boolean): Promise<PlanStatus> {
    const outcome = worstOutcome(this.#status.steps.flatMap((step) => step.outcome ?? []));
    const unreached = { outcome: "aborted", detail: "not reached", runs: [] } satisfies Partial<StepReport>;
    const steps = this.#status.steps.map((step) => (step.outcome ? step : { ...step, ...unreached }));
    const saved = { name: this.#plan.name, steps, outcome: cutShort ? undefined : outcome };
    await this.#save(saved).catch(() => undefined);
    this.#update({ steps, outcome, activity: undefined, prompt: undefined });
    return this.#status;
  }

  async #save(status: PlanStatus): Promise<void> {
    if (this.#simulated !== undefined) await saveProgress(this.#progressFile, status, this.#simulated);
  }

  /** With no gauge a set-point would never settle, and an overload would go unseen. */
  async #awaitRig(): Promise<void> {
    await this.#driver.awaitSamples();
    const missing = this.#bench.status().hints.find(({ code }) => code === "channel-missing");
    if (missing) throw new RigError(missing.code, missing.message);
  }

  /** Steps that passed on the simulator say nothing of a real rig, nor the reverse. */
  async #resume(): Promise<void> {
    const { simulated } = this.#bench.status();
    const progress = this.#options.restart ? undefined : await interruptedProgress(this.#progressFile);
    const earlier = progress && (progress.simulated ?? simulated) === simulated ? progress.steps : [];
    const steps = this.#status.steps.map((step, i) =>
      earlier[i] && isJudged(earlier[i]) ? earlier[i] : step,
    );
    this.#simulated = simulated;
    this.#update({ steps });
  }

  /** Each specimen gets a session of its own, since a session has one specimen. */
  async #mount(index: number, isFirst: boolean): Promise<void> {
    const bench = this.#bench;
    const { controls, mount } = this.#options;
    const { specimen } = this.#steps[index];
    await this.#driver.awaitSamples();
    const changes = specimen !== undefined && !isDeepStrictEqual(specimen, bench.rig.specimen);
    // An earlier pass may have left any film in the rig, whatever the rig file says.
    const isUnsure = isFirst && this.#plan.steps.slice(0, index + 1).some(({ film }) => film);
    if (specimen && (changes || isUnsure)) {
      await this.#driver.unload();
      await controls.makeSafe();
      if (mount) mount(specimen);
      else await this.#askAndWait(`Mount ${describe(specimen)}.`);
    }
    const holdsOtherRuns = isFirst && bench.status().session.runs > 0;
    if (changes || holdsOtherRuns) await controls.newSession({ rig: { ...bench.rig, specimen } });
  }

  async #runStep(index: number): Promise<Judgement> {
    const step = this.#steps[index];
    const good: RunResult[] = [];
    let retries = this.#plan.retries;
    let lastFault = "";
    while (good.length < step.repeats) {
      await this.#driver.prepare(step);
      const result = await this.#driver.capture(
        step,
        `${lastFault}Run ${good.length + 1} of ${step.repeats}`,
      );
      const fault = whyRepeat(result, step);
      lastFault = fault ? `${fault} ` : "";
      if (fault && retries-- === 0) return { outcome: "error", detail: `Too many bad captures. ${fault}` };
      if (fault || !result) continue;
      good.push(result);
      const caught = { session: this.#bench.status().session.name, run: result.run };
      this.#report(index, { runs: [...this.#status.steps[index].runs, caught] });
    }
    const wrongClock = await this.#driver.clockWarning();
    return wrongClock ? { outcome: "error", detail: wrongClock.message } : judgeStep(step.limits, good);
  }

  async #askAndWait(text: string): Promise<void> {
    const { signal } = this.#aborter;
    signal.throwIfAborted();
    await new Promise<void>((resolve) => {
      this.#confirmed = resolve;
      signal.addEventListener("abort", this.#confirmed);
      this.#update({ activity: undefined, prompt: { text, confirm: true } });
    });
    if (this.#confirmed) signal.removeEventListener("abort", this.#confirmed);
    signal.throwIfAborted();
    this.#update({ prompt: undefined });
  }

  #report(index: number, changes: Partial<StepReport>): void {
    const { steps } = this.#status;
    this.#update({ steps: steps.with(index, { ...steps[index], ...changes }) });
  }

  #update(changes: Partial<PlanStatus>): void {
    this.#status = { ...this.#status, ...changes };
    this.#options.onChange();
  }
}
