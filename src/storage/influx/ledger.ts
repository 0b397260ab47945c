import { createHash } from "node:crypto";
import { mkdir, rm } from "node:fs/promises";
import { join } from "node:path";
import { z } from "zod";
import { appendChecked } from "../checked-lines.ts";
import { readJson, writeJson } from "../files.ts";
import { cacheDir, LIVE_REVISION } from "../session-layout.ts";
import { SCHEMA_VERSION } from "./schema.ts";
import type { Rejection } from "./server.ts";
import type { InfluxSettings } from "./settings.ts";

const count = z.int().min(0).default(0);

const sentSchema = z.object({
  /** Every earlier revision has been sent whole, marked as superseded. */
  revision: z.int().min(1).default(LIVE_REVISION),
  described: z.boolean().default(false),
  /** Of that revision: how many results, and how far into their file. */
  results: count,
  resultBytes: count,
  annotationBytes: count,
  healthBytes: count,
  waveformSamples: count,
  waveformsDone: z.boolean().default(false),
  rejected: count,
});

export type Sent = z.output<typeof sentSchema>;

export const NOTHING_SENT: Sent = sentSchema.parse({});

/**
 * How much of one session one database has acknowledged. It is only ever behind the truth, and what is sent again
 * overwrites itself; so a ledger that is lost, or cannot be saved on a read-only disk, costs time and nothing else.
 */
export class Ledger {
  sent = NOTHING_SENT;
  readonly rejectedFile: string;
  readonly #dir: string;
  readonly #file: string;

  constructor(sessionDir: string, { url, org, bucket }: InfluxSettings) {
    const target = createHash("sha256").update(JSON.stringify([SCHEMA_VERSION, url, org, bucket]));
    const name = `influx-${target.digest("hex").slice(0, 12)}`;
    this.#dir = cacheDir(sessionDir);
    this.#file = join(this.#dir, `${name}.json`);
    this.rejectedFile = join(this.#dir, `${name}-rejected.jsonl`);
  }

  async load(): Promise<void> {
    this.sent = sentSchema.safeParse(await readJson(this.#file).catch(() => undefined)).data ?? NOTHING_SENT;
  }

  async advance(progress: Partial<Sent>): Promise<void> {
    this.sent = { ...this.sent, ...progress };
    await this.#tryTo(() => writeJson(this.#file, this.sent));
  }

  async setAside(rejections: Rejection[]): Promise<void> {
    if (rejections.length === 0) return;
    await this.#tryTo(() => appendChecked(this.rejectedFile, rejections));
    await this.advance({ rejected: this.sent.rejected + rejections.length });
  }

  async forget(): Promise<void> {
    await this.#tryTo(() => rm(this.rejectedFile, { force: true }));
    await this.advance(NOTHING_SENT);
  }

  /** The folder is not made recursively, so as never to bring back a session that has been deleted. */
  async #tryTo(save: () => Promise<void>): Promise<void> {
    await mkdir(this.#dir).catch(() => undefined);
    await save().catch(() => undefined);
  }
}
