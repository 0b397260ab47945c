/** What Stop may claim of a rig. */
import { setTimeout as sleep } from "node:timers/promises";
import { codeOf, messageOf, RigError } from "../core/rig-error.ts";
import type { Feed } from "./feed.ts";

/** A device answers within half a second. The wait is counted in pauses, so a busy host does not blame the device. */
const PAUSE_MS = 100;
const PAUSES = 7;

/** The code of a Stop that reached all that rigscope can reach, which is not the machine. */
export const STOP_BY_HAND = "stop-at-machine";

async function patience(signal: AbortSignal): Promise<never> {
  for (let pause = 0; pause < PAUSES; pause++) await sleep(PAUSE_MS, undefined, { signal });
  throw new RigError("command-unanswered", "It does not answer.");
}

function whyOutOfReach({ identity, state }: Feed): string | undefined {
  if (identity) {
    const moves = identity.capabilities.some((capability) => ["set", "ramp", "pluck"].includes(capability));
    return moves ? undefined : "has no actuator that rigscope commands";
  }
  return state.kind === "streaming" ? "takes no commands" : "is not connected, or has not answered";
}

/**
 * Resolves only if the rig has confirmed its safe state. Otherwise it rejects within a second, naming the rig, and
 * `safe` goes on trying.
 */
export async function confirmStop(name: string, feed: Feed, safe: Promise<void>): Promise<void> {
  const answered = new AbortController();
  try {
    await Promise.race([safe, patience(answered.signal)]);
  } catch (error) {
    const code = codeOf(error) ?? "failed";
    const cause =
      code === "link-lost" || code === "not-identified" ? "It is not connected." : messageOf(error);
    throw new RigError(code, `"${name}" has not confirmed that it stopped. ${cause} Stop it at the machine.`);
  } finally {
    answered.abort();
  }
  if (feed.isReplay)
    throw new RigError(STOP_BY_HAND, `"${name}" is a replay, so there is no machine to stop.`);
  const why = whyOutOfReach(feed);
  if (why) throw new RigError(STOP_BY_HAND, `"${name}" ${why}, so it may run on. Stop it at the machine.`);
}
