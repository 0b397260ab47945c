// What the dashboard asks about a stored session's samples. It belongs on a worker thread.
import type { DensityOptions } from "../../analysis/density/analyse-spectra.ts";
import type { CsvDialect } from "../../core/csv-text.ts";
import type { RunResult } from "../../runs/kinds.ts";
import { analyseOriginal } from "../sources/analyse-original.ts";
import { spectraCsv, spectrumView, type SpectrumView } from "../spectra/present.ts";
import type { Outline } from "./build-index.ts";
import { sampleIndex } from "./index-cache.ts";
import { thinStretch, type Stretch, type ThinnedStretch } from "./read-index.ts";
import { openRevision, type SessionAt } from "./stored-session.ts";
import {
  analyseWindow,
  spectrogramImage,
  windowSpectra,
  type AnalysisWindow,
  type SpectrogramImage,
  type SpectrogramRequest,
} from "./window-analysis.ts";

async function indexed(at: SessionAt, options?: { upToDate: boolean }) {
  const { session, shown } = await openRevision(at);
  return { rig: shown.rig, index: await sampleIndex(at.dataDir, session, shown, options) };
}

/** The first time, this decodes the whole journal. */
export async function outlineOf(at: SessionAt): Promise<Outline> {
  return (await indexed(at, { upToDate: true })).index.outline;
}

export async function traceOf(at: SessionAt, stretch: Stretch): Promise<ThinnedStretch> {
  return thinStretch((await indexed(at)).index, stretch);
}

export async function windowResults(at: SessionAt, window: AnalysisWindow): Promise<RunResult[]> {
  const { session, shown } = await openRevision(at);
  if (shown.reading) {
    const { fromS, toS } = window;
    const readAs = { ...shown, reading: shown.reading };
    return (await analyseOriginal(session.manifest.original?.name ?? "", session, readAs, { fromS, toS }))
      .results;
  }
  const { rig, index } = await indexed(at);
  return analyseWindow(rig, index, window);
}

export async function windowSpectrum(
  at: SessionAt,
  window: AnalysisWindow,
  options: DensityOptions,
): Promise<SpectrumView> {
  const { rig, index } = await indexed(at);
  return spectrumView(await windowSpectra(rig, index, window, options));
}

export async function windowSpectrumCsv(
  at: SessionAt,
  window: AnalysisWindow,
  options: DensityOptions,
  dialect: CsvDialect,
): Promise<string> {
  const { rig, index } = await indexed(at);
  return spectraCsv(await windowSpectra(rig, index, window, options), dialect);
}

export async function windowSpectrogram(
  at: SessionAt,
  request: SpectrogramRequest,
): Promise<SpectrogramImage> {
  return spectrogramImage((await indexed(at)).index, request);
}
