import { stat, statfs } from "node:fs/promises";

/** The rate of writing is the mean over this long, so that a rig that keeps only its runs has some in it. */
const WINDOW_MS = 30 * 60_000;

/** What a bench knows of the disk under its session. */
export interface DiskStatus {
  /** False once the disk has stopped taking the session. */
  recording: boolean;
  sessionBytes: number;
  freeBytes?: number;
  /** How long the free space will last at the present rate of all the benches on that disk. */
  lastsS?: number;
}

/** The benches of this process, which often share a disk. */
const watches = new Set<DiskWatch>();

/** Follows the free space under one bench's sessions, and how fast they use it up. */
export class DiskWatch {
  freeBytes?: number;
  #device?: number;
  #marks: { atMs: number; bytes: number }[] = [];
  #bytesPerS?: number;

  constructor() {
    watches.add(this);
  }

  get lastsS(): number | undefined {
    if (this.freeBytes === undefined || !this.#bytesPerS) return undefined;
    const sharing = [...watches].filter((watch) => watch.#device === this.#device);
    return this.freeBytes / sharing.reduce((sum, watch) => sum + (watch.#bytesPerS ?? 0), 0);
  }

  /** The free space is unknown where the folder is gone, or its disk does not tell its size. */
  async look(dir: string): Promise<void> {
    const found = await Promise.all([statfs(dir), stat(dir)]).catch(() => undefined);
    this.freeBytes = found && found[0].blocks > 0 ? found[0].bavail * found[0].bsize : undefined;
    this.#device = found?.[1].dev;
  }

  /** A disk that does not tell its size is worth a try, but not one that is gone. */
  hasRoom(bytes: number): boolean {
    return this.#device !== undefined && (this.freeBytes ?? Infinity) >= bytes;
  }

  /** `bytes` is the session's size. A rate is told once the marks span `minSpanMs`. */
  mark(atMs: number, bytes: number, minSpanMs: number): void {
    this.#marks.push({ atMs, bytes });
    while (this.#marks[0].atMs < atMs - WINDOW_MS) this.#marks.shift();
    const [first] = this.#marks;
    if (atMs - first.atMs >= minSpanMs)
      this.#bytesPerS = (1000 * (bytes - first.bytes)) / (atMs - first.atMs);
  }

  /** For a new session. Until it has a rate of its own, the last one's stands. */
  restart(): void {
    this.#marks = [];
  }

  close(): void {
    watches.delete(this);
  }
}
