/** Measures how late the force is against the displacement, from a load cycle on an elastic blank. */
import type { Delay } from "../acquisition/calibrating.ts";
import type { Measured } from "../core/measured.ts";
import type { Recording } from "../core/recording.ts";
import { RigError } from "../core/rig-error.ts";
import { SampleBuffer } from "../core/sample-buffer.ts";
import type { Capture } from "../kinds/capture.ts";
import { captureOf } from "../pipeline/captures.ts";
import { unbrokenParts } from "../results/incidents.ts";
import { checkForce } from "../rig/rig-limits.ts";
import type { Rig, RigChannel } from "../rig/rig-schema.ts";
import { cyclesLoad, specimenKind } from "../runs/kinds.ts";
import { inWorker } from "../workers/in-worker.ts";
import type { Bench } from "./bench-types.ts";

const lagWork = inWorker<typeof import("../test-kinds/stiffness/lag.ts")>(
  new URL("../test-kinds/stiffness/lag.ts", import.meta.url),
);

/** Rest before the cycle, and after it for the later channel to come home. */
const REST_S = { before: 1, after: 2 };
const GIVE_UP_MS = 10_000;

export interface LagCycle {
  /** With none, the blank is loaded by hand. */
  forceN?: number;
  seconds: number;
}

export interface MeasuredLag {
  /** How much later the force is than the displacement, the declared delays included. */
  lagMs: Measured;
  /** The delays that take it out. */
  delays: Delay[];
}

function forceAndDisplacement({ kind, channels }: Rig): [RigChannel, RigChannel] {
  const [force, displacement] = ["force", "displacement"].map((wanted) =>
    channels.find(({ role }) => role === wanted),
  );
  if (force && displacement && cyclesLoad(specimenKind(kind))) return [force, displacement];
  throw new RigError(
    "no-channel",
    "A lag is measured on a rig that cycles a load, between its force and its displacement. Check the rig's kind and its channels' roles.",
  );
}

/** Only the difference is measured. So the earlier channel keeps its delay, and the later one carries all the doubt. */
function delaysFor(rig: Rig, remainingS: Measured): MeasuredLag {
  const [force, displacement] = forceAndDisplacement(rig);
  const lagMs = {
    value: (force.delayMs ?? 0) - (displacement.delayMs ?? 0) + 1000 * remainingS.value,
    u: 1000 * remainingS.u,
  };
  const [later, { name, delayMs = 0 }] = lagMs.value >= 0 ? [force, displacement] : [displacement, force];
  const rounded = (ms: number) => Number(ms.toFixed(3));
  const measured = { delayMs: rounded(delayMs + Math.abs(lagMs.value)), delayUMs: rounded(lagMs.u) };
  return {
    lagMs,
    delays: [
      { name: later.name, ...measured },
      { name, delayMs, delayUMs: delayMs > 0 ? 0 : undefined },
    ],
  };
}

const interrupted = (cause: string) => new RigError("interrupted", `${cause} Measure the lag again.`);

/** The samples of one cycle, by the device's time. No command follows a Stop, or anyone else's taking over. */
function recordCycle(bench: Bench, { forceN, seconds }: LagCycle): Promise<SampleBuffer> {
  const { sessionDir } = bench;
  const buffer = new SampleBuffer();
  let fromS: number | undefined;
  let isCommanded = forceN === undefined;
  return new Promise((resolve, reject) => {
    const end = (error?: Error) => {
      clearTimeout(giveUp);
      bench.off("samples", follow);
      bench.off("takenOver", standBack);
      if (error) reject(error);
      else resolve(buffer);
    };
    const standBack = () => end(interrupted("The rig was stopped or given another command."));
    const follow = (samples: Recording) => {
      if (bench.sessionDir !== sessionDir) return end(interrupted("A new session began during the cycle."));
      giveUp.refresh();
      buffer.append(samples);
      const nowS = samples.timeS[samples.timeS.length - 1];
      fromS ??= nowS + REST_S.before;
      if (!isCommanded && nowS >= fromS) {
        isCommanded = true;
        fromS = Infinity;
        bench.ramp(forceN ?? 0, seconds).then(() => (fromS = buffer.timeBack(1)), end);
      }
      if (nowS >= fromS + seconds + REST_S.after) end();
    };
    const giveUp = setTimeout(() => end(interrupted("No samples are arriving.")), GIVE_UP_MS).unref();
    bench.on("samples", follow);
    bench.on("takenOver", standBack);
  });
}

/** The trigger is disarmed meanwhile, so that the blank's cycle is no run of the specimen. An interruption leaves it so. */
async function captureCycle(bench: Bench, cycle: LagCycle): Promise<Capture> {
  const wasArmed = bench.status().trigger !== "disarmed";
  bench.arm(false);
  const samples = (await recordCycle(bench, cycle)).view();
  const known = bench.circumstances(samples.timeS[0], samples.timeS[samples.timeS.length - 1]);
  // What was doubted of the old delays is about to be measured.
  const channels = bench.rig.channels.map((channel) => ({ ...channel, delayUMs: 0 }));
  const capture = captureOf(samples, { ...bench.rig, channels }, known);
  if (unbrokenParts(capture).length > 1) throw interrupted("The samples broke off during the cycle.");
  if (wasArmed) bench.arm(true);
  return capture;
}

export async function measureLagOn(bench: Bench, cycle: LagCycle): Promise<MeasuredLag> {
  forceAndDisplacement(bench.rig);
  if (cycle.forceN !== undefined) checkForce(bench.rig, cycle.forceN);
  const capture = await captureCycle(bench, cycle);
  const found = await lagWork("measureLag", capture);
  if ("problem" in found) throw new RigError("no-lag", found.problem);
  // The fit takes the readings' times as exact. Those of a held reading, or of another device, are not.
  const timingsS = [capture.force, capture.displacement].map((channel) => channel?.timing?.uS ?? 0);
  return delaysFor(bench.rig, { ...found.lagS, u: Math.hypot(found.lagS.u, ...timingsS) });
}
