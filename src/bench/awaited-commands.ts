/** Commands that answer with their outcome, for a script. They wait as a plan does, on the device's clock. */
import { RigError } from "../core/rig-error.ts";
import { testOf, type RunResult } from "../runs/kinds.ts";
import type { Bench, BenchStatus } from "./bench-types.ts";
import { SILENT, StepDriver } from "./plans/step-driver.ts";

/** `forS` is also the rest before a run: long enough for what was commanded just before to reach the trigger. */
const SETTLE = { withinPercent: 2, forS: 0.5, timeoutS: 30 };

const waitedOn = new WeakSet<Bench>();

const interrupted = (cause: string) => new RigError("interrupted", `${cause} Check the rig, and try again.`);

function linkFault({ link }: BenchStatus): RigError | undefined {
  if (link.kind === "streaming") return undefined;
  const next = link.kind === "lost" ? link.reason : "Try again once they do.";
  return new RigError("link-lost", `No samples are arriving. ${next}`);
}

/** Does `work` until it is done, the script goes, or something else happens to the rig. `begin` takes charge of it. */
async function inCharge<Outcome>(
  bench: Bench,
  abandoned: AbortSignal,
  begin: () => Promise<void> | void,
  work: (driver: StepDriver, giveUp: (error: RigError) => void) => Promise<Outcome>,
): Promise<Outcome> {
  if (waitedOn.has(bench))
    throw new RigError("bench-busy", "Another command is being waited for. Let it end, or stop it first.");
  const status = bench.status();
  const fault = linkFault(status);
  if (fault) throw fault;

  const { sessionDir } = bench;
  const controller = new AbortController();
  const giveUp = (error: RigError) => controller.abort(error);
  const follow = (now: BenchStatus) => {
    const error = bench.sessionDir === sessionDir ? linkFault(now) : interrupted("A new session began.");
    if (error) giveUp(error);
  };
  const standBack = () => {
    const now = bench.status();
    const cause = now.alarm === status.alarm ? undefined : now.alarm?.message;
    giveUp(linkFault(now) ?? interrupted(cause ?? "The rig was stopped or given another command."));
  };
  abandoned.addEventListener("abort", () => giveUp(interrupted("Nobody waits any more.")));
  waitedOn.add(bench);
  try {
    const begun = begin();
    bench.on("status", follow);
    bench.on("takenOver", standBack);
    await begun;
    const { signal } = controller;
    return await work(
      new StepDriver({ bench, controls: bench, settle: SETTLE, voice: SILENT, signal }),
      giveUp,
    );
  } finally {
    bench.off("status", follow);
    bench.off("takenOver", standBack);
    waitedOn.delete(bench);
  }
}

/** Resolves once the gauge holds the force, or at once where there is no gauge. */
export function heldForce(bench: Bench, forceN: number, abandoned: AbortSignal): Promise<void> {
  // A slack specimen still weighs on the gauge, so zero is judged against the rig's limit.
  const scaleN = forceN || Math.max(bench.rig.limits.forceN ?? 0, bench.status().setPointN ?? 0);
  return inCharge(
    bench,
    abandoned,
    () => bench.setForce(forceN),
    (driver) => driver.awaitForce(forceN, scaleN),
  );
}

export type RunCommand = { kind: "pluck"; amplitudeMm?: number } | { kind: "ramp"; forceN: number };

/** Lets any earlier run end, gives the command, and resolves with the stored result of the run that it made. */
export async function commandedRun(
  bench: Bench,
  command: RunCommand,
  abandoned: AbortSignal,
): Promise<RunResult & { session: string }> {
  const { trigger, alarm, disk, session } = bench.status();
  if (!disk.recording && alarm) throw new RigError("not-recording", alarm.message);
  if (trigger === "disarmed")
    throw new RigError("disarmed", "The trigger is off, so no run would be caught. Arm it first.");

  const excite = async () => {
    await (command.kind === "ramp" ? bench.ramp(command.forceN) : bench.pluck(command.amplitudeMm));
    return true;
  };
  const work = async (driver: StepDriver, giveUp: (error: RigError) => void) => {
    const patienceS = bench.rig.trigger.maxS + SETTLE.timeoutS;
    const restless = `The rig did not come to rest in ${patienceS} s, so nothing was sent. Stop what moves it, or raise the trigger's level.`;
    const timer = setTimeout(() => giveUp(new RigError("not-at-rest", restless)), 1000 * patienceS);
    await driver.awaitRest().finally(() => clearTimeout(timer));
    return driver.resultOf(excite, (result) => testOf(result).drive.command === command.kind);
  };
  const result = await inCharge(bench, abandoned, () => bench.takeOver(), work);
  if (result) return { session: session.name, ...result };
  throw new RigError(
    "no-run",
    "The rig took the command, but the trigger caught no run. Check the sensor and the trigger's level.",
  );
}
