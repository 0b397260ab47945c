/** A stall of this process counts as at most this much silence, because the host may be stalled with it. */
const MAX_STEP_MS = 100;

/** Times the host's silence. It is armed by each valid line, and gives its alarm once. */
export class HostWatch {
  readonly #limitMs: number;
  #silentMs?: number;

  constructor(limitMs: number) {
    this.#limitMs = limitMs;
  }

  heard(): void {
    this.#silentMs = 0;
  }

  disarm(): void {
    this.#silentMs = undefined;
  }

  /** Whether the silence has just become too long. */
  expiresAfter(elapsedMs: number): boolean {
    if (this.#silentMs === undefined) return false;
    this.#silentMs += Math.min(elapsedMs, MAX_STEP_MS);
    if (this.#silentMs < this.#limitMs) return false;
    this.disarm();
    return true;
  }
}
