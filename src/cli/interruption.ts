/** SIGBREAK is Ctrl-Break on Windows. */
const SIGNALS = ["SIGINT", "SIGBREAK", "SIGTERM", "SIGHUP"] as const;
/** Longer than closing takes with both the rig and the database silent. */
const CLOSES_WITHIN_MS = 8000;

/**
 * Aborts on Ctrl-C or Ctrl-Break, or when the terminal or the pipe that it prints to closes, so that the rig is left
 * safe and the session whole. Further signals are ignored for a while: npm passes a Ctrl-C on, and so it arrives twice.
 */
export function interruption(): AbortSignal {
  const controller = new AbortController();
  const abort = () => controller.abort();
  for (const signal of SIGNALS) process.on(signal, abort);
  // Other commands just exit when their output is cut off.
  process.stdout.removeAllListeners("error").on("error", abort);
  const giveUp = () => {
    for (const signal of SIGNALS) process.off(signal, abort);
    console.error("Still closing. Press Ctrl-C again to end at once; what is on the disk stays readable.");
  };
  controller.signal.addEventListener("abort", () => void setTimeout(giveUp, CLOSES_WITHIN_MS).unref());
  return controller.signal;
}

export function aborted(signal: AbortSignal): Promise<void> {
  return new Promise((resolve) =>
    signal.aborted ? resolve() : signal.addEventListener("abort", () => resolve()),
  );
}
