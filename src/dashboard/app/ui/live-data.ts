import { signal } from "@preact/signals";
import { useMemo } from "preact/hooks";
import type { LiveSpectrum } from "../../../bench/live-spectrum.ts";
import type { Recording } from "../../../core/recording.ts";
import { SampleBuffer } from "../../../core/sample-buffer.ts";
import type { RunResult } from "../../../runs/kinds.ts";
import { HISTORY_S, type BenchNews, type PackedSamples } from "../../shared/messages.ts";
import { unpackSamples } from "../../shared/samples.ts";
import { useBenchNews } from "../state/connection.ts";

/** Older ones are in the Sessions view. */
const RESULTS_KEPT = 200;

/** What the page holds of one bench. All of it is bounded, so that it may stay open for days. */
export class LiveData {
  readonly results = signal<RunResult[]>([]);
  readonly samples = signal<Recording>({ timeS: new Float64Array(), channels: [], simulated: false });
  readonly spectrum = signal<LiveSpectrum | undefined>(undefined);
  /** The strongest spectrum of the latest vibration, which would otherwise be gone in a moment. */
  readonly heldSpectrum = signal<LiveSpectrum | undefined>(undefined);
  /** While it is set, the samples and spectra stand still. Results still come. */
  readonly frozen = signal(false);
  #buffer = new SampleBuffer();
  #layout = "";
  #drawing = false;

  readonly hear = ({ afresh, results, samples, spectrum }: BenchNews): void => {
    if (afresh) this.#buffer = new SampleBuffer();
    if (afresh || results.length > 0) {
      this.results.value = [...(afresh ? [] : this.results.peek()), ...results].slice(-RESULTS_KEPT);
    }
    if (samples) this.#append(samples);
    if ((afresh || spectrum) && !this.frozen.peek()) this.#showSpectrum(spectrum);
    this.#showSoon();
  };

  readonly setFrozen = (frozen: boolean): void => {
    this.frozen.value = frozen;
    this.#showSoon();
  };

  #showSpectrum(spectrum: LiveSpectrum | undefined): void {
    // A vibration after stillness takes the place of the last, however weak it is.
    const toBeat = this.spectrum.peek()?.peak ? (this.heldSpectrum.peek()?.peak?.amplitude ?? 0) : 0;
    const isStrongest = (spectrum?.peak?.amplitude ?? 0) > toBeat;
    if (!spectrum || isStrongest) this.heldSpectrum.value = spectrum;
    this.spectrum.value = spectrum;
  }

  #append(packed: PackedSamples): void {
    const layout = JSON.stringify(packed.channels);
    if (layout !== this.#layout) this.#buffer = new SampleBuffer();
    this.#layout = layout;
    const samples = unpackSamples(packed);
    this.#buffer.append(samples);
    this.#buffer.forgetBefore(samples.timeS[samples.timeS.length - 1] - HISTORY_S);
  }

  /** At most once for each frame of the screen, and never in a hidden tab. */
  #showSoon(): void {
    if (this.#drawing) return;
    this.#drawing = true;
    requestAnimationFrame(() => {
      this.#drawing = false;
      if (!this.frozen.peek()) this.samples.value = { ...this.#buffer.view(), simulated: false };
    });
  }
}

/** Follows a bench for as long as the component is shown. */
export function useLiveData(benchId: string): LiveData {
  const live = useMemo(() => new LiveData(), []);
  useBenchNews(benchId, live.hear);
  return live;
}
