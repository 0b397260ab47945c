import type { Bench } from "../../bench/bench-types.ts";
import { liveSpectrum, type LiveSpectrum } from "../../bench/live-spectrum.ts";
import { indexAtTime, sliceRecording, type Recording } from "../../core/recording.ts";
import { HISTORY_S, MAX_POINTS_PER_S, type BenchNews } from "../shared/messages.ts";
import { thinSamples, packSamples } from "../shared/samples.ts";

const SPECTRUM_EVERY_MS = 250;
/** They are encoded on the thread that reads the port, so a page that has just opened gets them a few at a time. */
const RESULTS_PER_FRAME = 5;

/** How much of a bench's session one browser has been sent. */
export interface Cursor {
  sessionDir?: string;
  timeS: number;
  run: number;
  spectrum?: LiveSpectrum;
}

export const newCursor = (): Cursor => ({ timeS: -Infinity, run: 0 });

/** Reads what is new from the bench's own buffer. Nothing is queued, so a browser that falls behind costs nothing. */
export class BenchFeed {
  readonly #bench: Bench;
  #spectrum?: { atMs: number; timeS: number; value?: LiveSpectrum };

  constructor(bench: Bench) {
    this.#bench = bench;
  }

  /** Moves the cursor on, and gives what it passed over. */
  advance(cursor: Cursor, nowMs: number): BenchNews | undefined {
    const { sessionDir } = this.#bench;
    const afresh = cursor.sessionDir !== sessionDir;
    if (afresh) Object.assign(cursor, newCursor(), { sessionDir });

    const results = this.#bench
      .results()
      .filter(({ run }) => run > cursor.run)
      .slice(0, RESULTS_PER_FRAME);
    cursor.run = results.at(-1)?.run ?? cursor.run;

    const fresh = this.#samplesAfter(cursor.timeS);
    const hasSamples = fresh.timeS.length > 0;
    if (!afresh && !hasSamples && results.length === 0) return undefined;
    cursor.timeS = fresh.timeS.at(-1) ?? cursor.timeS;
    const samples = hasSamples ? packSamples(thinSamples(fresh, 2 / MAX_POINTS_PER_S)) : undefined;

    const latest = this.#spectrumAt(cursor.timeS, nowMs);
    const spectrum = latest === cursor.spectrum ? undefined : latest;
    cursor.spectrum = latest;
    return { id: this.#bench.id, afresh, results, samples, spectrum };
  }

  #samplesAfter(sentS: number): Recording {
    const newestS = this.#bench.recent(0.001).timeS.at(-1) ?? Infinity;
    const recent = this.#bench.recent(Math.min(HISTORY_S, Math.max(0, newestS - sentS) + 0.001));
    let first = indexAtTime(recent.timeS, sentS);
    while (recent.timeS[first] === sentS) first++;
    return sliceRecording(recent, recent.timeS[first] ?? Infinity);
  }

  /** One spectrum serves every browser. */
  #spectrumAt(timeS: number, nowMs: number): LiveSpectrum | undefined {
    const last = this.#spectrum;
    if (!last || (nowMs - last.atMs >= SPECTRUM_EVERY_MS && timeS !== last.timeS)) {
      this.#spectrum = { atMs: nowMs, timeS, value: liveSpectrum(this.#bench) };
    }
    return this.#spectrum?.value;
  }
}
