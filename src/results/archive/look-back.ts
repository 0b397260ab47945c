// What the dashboard asks about a stored session.
import { summariseCalibration, type CalibrationSummary } from "../../acquisition/calibrating.ts";
import { RigError } from "../../core/rig-error.ts";
import type { RunResult } from "../../runs/kinds.ts";
import { isSessionFolder } from "../../storage/session-layout.ts";
import { openSession } from "../../storage/session-reader.ts";
import { summariseSession, type SessionSummary } from "../../storage/session-summary.ts";
import type { Revision, Session } from "../../storage/session-types.ts";
import { inWorker } from "../../workers/in-worker.ts";
import type { Outline } from "./build-index.ts";
import { sampleIndex } from "./index-cache.ts";
import { thinStretch, type Stretch, type ThinnedStretch } from "./read-index.ts";
import type { AnalysisWindow, SpectrogramImage, SpectrogramRequest } from "./window-analysis.ts";

const windowWork = inWorker<typeof import("./window-analysis.ts")>(
  new URL("./window-analysis.ts", import.meta.url),
);

export interface SessionDetail {
  summary: SessionSummary;
  revisions: Revision[];
  /** The revision that is shown. */
  shown: Revision;
  /** Of each channel, in that revision. */
  calibrations: CalibrationSummary[];
  /** Without their traces and a decay's half cycles, which are most of their size. */
  results: RunResult[];
}

function withoutTrace({ trace, decay, ...result }: RunResult): RunResult {
  return {
    ...result,
    trace: { ...trace, x: [], y: [] },
    decay: decay && { ...decay, points: [], turningPoints: [] },
  } as RunResult;
}

export async function openStored(dir: string): Promise<Session> {
  if (isSessionFolder(dir)) return openSession(dir);
  throw new RigError("session-not-found", "There is no such session. Choose one from the list.");
}

/** One revision of a session in a data folder: the latest by default. */
export class LookBack {
  readonly #dataDir: string;
  readonly #session: Session;
  readonly #revisions: Revision[];
  readonly #shown: Revision;

  static async open(dataDir: string, dir: string, revision?: number): Promise<LookBack> {
    const session = await openStored(dir);
    return new LookBack(dataDir, session, await session.revisions(), revision);
  }

  private constructor(dataDir: string, session: Session, revisions: Revision[], wanted?: number) {
    const shown = revisions.findLast(({ revision }) => wanted === undefined || revision === wanted);
    if (!shown)
      throw new RigError("revision-not-found", "This session has no such revision. Open it from the list.");
    this.#dataDir = dataDir;
    this.#session = session;
    this.#revisions = revisions;
    this.#shown = shown;
  }

  async detail(): Promise<SessionDetail> {
    return {
      summary: await summariseSession(this.#session),
      revisions: this.#revisions,
      shown: this.#shown,
      calibrations: this.#shown.rig.channels.map(summariseCalibration),
      results: (await this.#session.results(this.#shown.revision)).map(withoutTrace),
    };
  }

  async results(runs: number[]): Promise<RunResult[]> {
    return (await this.#session.results(this.#shown.revision)).filter(({ run }) => runs.includes(run));
  }

  /** The first time, this decodes the whole journal. */
  async outline(): Promise<Outline> {
    return (await this.#index({ upToDate: true })).outline;
  }

  async trace(stretch: Stretch): Promise<ThinnedStretch> {
    return thinStretch(await this.#index(), stretch);
  }

  async analyse(window: AnalysisWindow): Promise<RunResult[]> {
    return windowWork("analyseWindow", this.#shown.rig, await this.#index(), window);
  }

  async spectrogram(request: SpectrogramRequest): Promise<SpectrogramImage> {
    return windowWork("spectrogramImage", await this.#index(), request);
  }

  #index(options?: { upToDate: boolean }) {
    return sampleIndex(this.#dataDir, this.#session, this.#shown.rig, options);
  }
}
