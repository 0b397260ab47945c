// Tells every thread of this process that someone has added to a session, so that none has to wait for its next look.
import { BroadcastChannel } from "node:worker_threads";

const CHANNEL = "rigscope-session-changes";

export function announceChange(): void {
  const channel = new BroadcastChannel(CHANNEL);
  channel.postMessage(undefined);
  channel.close();
}

/** Gives a way to stop listening. Listening does not keep the process alive. */
export function onChange(listener: () => void): () => void {
  const channel = new BroadcastChannel(CHANNEL).unref();
  channel.onmessage = listener;
  return () => channel.close();
}
