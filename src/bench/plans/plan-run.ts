import { isDeepStrictEqual } from "node:util";
import { identificationText, identified, type Identification } from "../../core/identification.ts";
import { formatNumber } from "../../core/number-text.ts";
import { messageOf, RigError } from "../../core/rig-error.ts";
import { forceOf } from "../../runs/figures.ts";
import { kindOf, testKind, type RunResult, type Specimen } from "../../runs/kinds.ts";
import type { Controls, DrivenRig } from "./driven-rig.ts";
import { isJudged, judgeStep, outcomeOfSteps, type Judgement } from "./judge.ts";
import { progressFile, rigForPlans, saveProgress } from "./plan-progress.ts";
import { newRecordName, saveRecord } from "./plan-records.ts";
import { reviewSteps, stepsToKeep } from "./plan-review.ts";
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

function describe(specimen: Specimen | undefined, about: Identification): string {
  const variant = specimen && kindOf(specimen).settings?.variant?.(specimen);
  const name = `${specimen?.name ?? "the specimen"}${variant ? ` with the ${variant}` : ""}`;
  return [name, identificationText(about)].filter(Boolean).join(", ");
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
  /** Each step as it was judged. */
  #status: PlanStatus;
  /** What exclusions have made of a step since. */
  readonly #reviewed = new WeakMap<StepReport, StepReport>();
  #reviewing: Promise<unknown> = Promise.resolve();
  /** A pass that resumes takes over the record of the one that it resumes. */
  #record?: string;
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
    this.#progressFile = progressFile(options.dataDir, plan, rigForPlans(bench));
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
    const steps = this.#status.steps.map((step) => this.#reviewed.get(step) ?? step);
    return { ...this.#status, steps, outcome: this.#status.outcome && outcomeOfSteps(steps) };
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

  /** Takes account of the runs that are excluded now. One review at a time, so that the latest stands. */
  review(): Promise<void> {
    const done = this.#reviewing.then(async () => {
      const { steps } = this.#status;
      const reviewed = await reviewSteps(this.#options.dataDir, steps, this.#steps);
      steps.forEach((step, index) => this.#reviewed.set(step, reviewed[index]));
      this.#options.onChange();
    });
    this.#reviewing = done.catch(() => undefined);
    return done;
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
    const outcome = outcomeOfSteps(this.#status.steps);
    const unreached = { outcome: "aborted", detail: "not reached", runs: [] } satisfies Partial<StepReport>;
    const steps = this.#status.steps.map((step) => (step.outcome ? step : { ...step, ...unreached }));
    const record = await this.#saveRecord(steps).catch(() => undefined);
    await this.#save({ name: this.#plan.name, steps, outcome: cutShort ? undefined : outcome }).catch(
      () => undefined,
    );
    await this.#unlessAborted(this.review()).catch(() => undefined);
    this.#update({ steps, outcome, record, activity: undefined, prompt: undefined });
    return this.status;
  }

  /** A pass that measured nothing leaves no record. */
  async #saveRecord(steps: StepReport[]): Promise<string | undefined> {
    if (this.#simulated === undefined || steps.every(({ runs }) => runs.length === 0)) return undefined;
    const { firstRig } = this.#bench;
    this.#record ??= newRecordName();
    await saveRecord(this.#options.dataDir, firstRig, this.#record, {
      name: this.#plan.name,
      specimen: firstRig.specimen?.name,
      simulated: this.#simulated,
      steps: steps.map((step, index) => ({ ...step, limits: this.#steps[index].limits })),
    });
    return this.#record;
  }

  async #save(status: PlanStatus): Promise<void> {
    if (this.#simulated === undefined) return;
    await saveProgress(this.#progressFile, { ...status, record: this.#record }, this.#simulated);
  }

  /** With no gauge a set-point would never settle, and an overload would go unseen. */
  async #awaitRig(): Promise<void> {
    await this.#driver.awaitSamples();
    const missing = this.#bench.status().hints.find(({ code }) => code === "channel-missing");
    if (missing) throw new RigError(missing.code, missing.message);
  }

  async #resume(): Promise<void> {
    const { simulated } = this.#bench.status();
    const { dataDir, restart } = this.#options;
    const earlier = restart
      ? undefined
      : await this.#unlessAborted(stepsToKeep(dataDir, this.#progressFile, this.#steps, simulated));
    this.#simulated = simulated;
    this.#record = earlier?.record;
    this.#status = { ...this.#status, steps: this.#status.steps.map((step, i) => earlier?.kept[i] ?? step) };
    await this.#unlessAborted(this.review());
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
    const wanted = identified(...this.#steps.slice(0, index + 1));
    const now = identified(bench.status().session);
    const isOther = !isDeepStrictEqual(identified(now, wanted), now);
    if (isOther || (specimen && (changes || isUnsure))) {
      await this.#driver.unload();
      await controls.makeSafe();
      if (!mount) await this.#askAndWait(`Mount ${describe(specimen, wanted)}.`);
      else if (specimen) mount(specimen);
    }
    const holdsOtherRuns = isFirst && bench.status().session.runs > 0;
    if (changes || isOther || holdsOtherRuns)
      await controls.newSession({ rig: { ...bench.rig, specimen }, ...wanted });
  }

  async #runStep(index: number): Promise<Judgement> {
    const step = this.#steps[index];
    let good: RunResult[] = [];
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
      // A run that is excluded while its step lasts is made up for.
      const soFar = { name: step.name, runs: [...this.#status.steps[index].runs, caught] };
      const [{ runs }] = await this.#unlessAborted(reviewSteps(this.#options.dataDir, [soFar], [step]));
      good = good.filter((_, place) => !runs[place].excludedBecause);
      this.#report(index, { runs: runs.filter(({ excludedBecause }) => !excludedBecause) });
    }
    const wrongClock = await this.#driver.clockWarning();
    return wrongClock ? { outcome: "error", detail: wrongClock.message } : judgeStep(step.limits, good);
  }

  async #askAndWait(text: string): Promise<void> {
    this.#aborter.signal.throwIfAborted();
    const confirmed = new Promise<void>((resolve) => (this.#confirmed = resolve));
    this.#update({ activity: undefined, prompt: { text, confirm: true } });
    await this.#unlessAborted(confirmed);
    this.#aborter.signal.throwIfAborted();
    this.#update({ prompt: undefined });
  }

  /** Stop waits neither for the technician nor for another thread. */
  #unlessAborted<Value>(waiting: Promise<Value>): Promise<Value> {
    const { signal } = this.#aborter;
    return new Promise((resolve, reject) => {
      const abort = () => reject(signal.reason as Error);
      if (signal.aborted) abort();
      signal.addEventListener("abort", abort);
      void waiting.then(resolve, reject).finally(() => signal.removeEventListener("abort", abort));
    });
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
