// A journal can only be decoded from its start. To seek, its samples are laid out once as rows, with ever thinner copies.
import { appendFileSync, statfsSync } from "node:fs";
import { mkdir } from "node:fs/promises";
import { join } from "node:path";
import type { Recording } from "../../core/recording.ts";
import { fileError, RigError } from "../../core/rig-error.ts";
import type { CapturedChannel } from "../../kinds/capture.ts";
import { SampleStream, type Streamed } from "../../pipeline/sample-stream.ts";
import { writeJson } from "../../storage/files.ts";
import { openSession } from "../../storage/session-reader.ts";
import type { Revision, Session } from "../../storage/session-types.ts";
import { thinRows } from "./row-file.ts";

/** Level 0 holds every sample, and each further one a thirty-second of the rows before it. */
export const LEVELS = 4;
const BUCKET_ROWS = 64;
const PAGE_ROWS = 256 * BUCKET_ROWS;

/** Looking back must never fill the disk that a recording needs. */
const KEEP_FREE_BYTES = 500e6;
const CHECK_FREE_EVERY_BYTES = 50e6;

export const OUTLINE_FILE = "outline.json";
export const CIRCUMSTANCES_FILE = "circumstances.json";
export const levelFile = (level: number) => `level-${level}.f64`;

/** What a session's recording holds. */
export interface Outline {
  samples: number;
  durationS: number;
  channels: Pick<CapturedChannel, "name" | "unit" | "clipAt">[];
  /** The time of the last sample before each gap, for the first thousand. */
  gapsS: number[];
  /** The same before each stretch at rest that was not kept. */
  omissionsS: number[];
}

const MAX_GAPS = 1000;

/** Writes one level, and hands a thinned copy of each page to the next. It runs on a worker thread, so it may block. */
class LevelWriter {
  readonly #dir: string;
  readonly #path: string;
  readonly #width: number;
  readonly #page: Float64Array;
  readonly #next?: LevelWriter;
  #filled = 0;
  #uncheckedBytes = 0;

  constructor(dir: string, width: number, level = 0) {
    this.#dir = dir;
    this.#path = join(dir, levelFile(level));
    this.#width = width;
    this.#page = new Float64Array(PAGE_ROWS * width);
    if (level + 1 < LEVELS) this.#next = new LevelWriter(dir, width, level + 1);
  }

  addSamples({ timeS, channels }: Recording): void {
    for (let row = 0; row < timeS.length; row++) {
      this.#page[this.#filled++] = timeS[row];
      for (const { values } of channels) this.#page[this.#filled++] = values[row];
      if (this.#filled === this.#page.length) this.#writePage();
    }
  }

  end(): void {
    this.#writePage();
    this.#next?.end();
  }

  /** A thinned page divides a page evenly, so it always fits. */
  #addRows(rows: Float64Array): void {
    this.#page.set(rows, this.#filled);
    this.#filled += rows.length;
    if (this.#filled === this.#page.length) this.#writePage();
  }

  #writePage(): void {
    const rows = this.#page.subarray(0, this.#filled);
    appendFileSync(this.#path, new Uint8Array(rows.buffer, 0, rows.byteLength));
    if (this.#next) this.#next.#addRows(thinRows(rows, this.#width, BUCKET_ROWS));
    this.#filled = 0;
    this.#uncheckedBytes += rows.byteLength;
    if (this.#uncheckedBytes > CHECK_FREE_EVERY_BYTES) this.#checkFreeSpace();
  }

  #checkFreeSpace(): void {
    this.#uncheckedBytes = 0;
    const { bavail, bsize } = statfsSync(this.#dir);
    if (bavail * bsize > KEEP_FREE_BYTES) return;
    throw new RigError(
      "disk-nearly-full",
      "The disk is too full to open so long a recording. Free some space.",
    );
  }
}

type Indexed = Pick<Revision, "rig" | "revision">;

async function writeLevels(session: Session, { rig, revision }: Indexed, dir: string): Promise<Outline> {
  const stream = new SampleStream(rig, session.manifest);
  const outline: Outline = { samples: 0, durationS: 0, channels: [], gapsS: [], omissionsS: [] };
  let levels: LevelWriter | undefined;
  const take = (streamed: Streamed[]) => {
    for (const item of streamed) {
      const isGap =
        item.kind === "gap" || (item.kind === "outage" && item.nextS !== undefined && item.afterS >= 0);
      if (isGap && outline.gapsS.length < MAX_GAPS) outline.gapsS.push(outline.durationS);
      if (item.kind === "omitted") outline.omissionsS.push(outline.durationS);
      if (item.kind !== "samples") continue;
      const { timeS, channels } = item.calibrated;
      if (!levels) outline.channels = channels.map(({ name, unit }) => ({ name, unit }));
      (levels ??= new LevelWriter(dir, channels.length + 1)).addSamples(item.calibrated);
      outline.samples += timeS.length;
      outline.durationS = timeS[timeS.length - 1];
    }
  };
  for await (const record of session.records(revision)) take(stream.take(record));
  take(stream.end());
  (levels ?? new LevelWriter(dir, 1)).end();
  for (const channel of outline.channels) channel.clipAt = stream.calibrator.clipAt(channel.name);
  await writeJson(join(dir, CIRCUMSTANCES_FILE), stream.circumstances());
  return outline;
}

/** Lays a session's calibrated samples out in `dir`, in bounded memory. The outline is written last. */
export async function buildIndex(sessionDir: string, revision: Indexed, dir: string): Promise<void> {
  const session = await openSession(sessionDir);
  try {
    await mkdir(dir, { recursive: true });
    await writeJson(join(dir, OUTLINE_FILE), await writeLevels(session, revision, dir));
  } catch (error) {
    throw fileError("write", dir, error);
  }
}
