import { createHash } from "node:crypto";
import { mkdir, rm } from "node:fs/promises";
import { join } from "node:path";
import { z } from "zod";
import { appendChecked, readCheckedLines } from "../checked-lines.ts";
import { readJson, writeJson } from "../files.ts";
import { cacheDir, LIVE_REVISION } from "../session-layout.ts";
import { measurementOf, timeMsOf } from "./line-protocol.ts";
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
  /** The length of the journal when its last sample was sent. A copy's journal may grow. */
  waveformJournalBytes: z.int().optional(),
  rejected: count,

  // What the server stored, and so what an audit must find. A ledger without `points` cannot be audited, and is dropped.
  /** How many of the runs' points, by `pointsKey`, and the time of the latest. */
  points: z.record(z.string(), z.int()),
  lastPointMs: z.number().optional(),
  /** The revisions whose description it stored. */
  revisions: z.array(z.int()).default([]),
  /** The annotations of the latest revision, by their tag `entry`. */
  entries: z.array(z.string()).default([]),
  lastLinkMs: z.number().optional(),
  lastWaveformMs: z.number().optional(),
  /** When it last stored any, in milliseconds since 1970. */
  storedAtMs: count,
});

export type Sent = z.output<typeof sentSchema>;

export const NOTHING_SENT: Sent = sentSchema.parse({ points: {} });

export const pointsKey = (measurement: string, revision: number) => `${measurement} ${revision}`;

const isRejection = (value: unknown): value is Rejection =>
  z.object({ line: z.string(), reason: z.string() }).safeParse(value).success;

/**
 * How much of one session one database has acknowledged. It is only ever behind the truth, and what is sent again
 * is stored once; so a ledger that is lost, or cannot be saved on a read-only disk, costs time and nothing else.
 */
export class Ledger {
  sent = NOTHING_SENT;
  readonly rejectedFile: string;
  readonly #dir: string;
  readonly #file: string;
  #unsaved: Rejection[] = [];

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

  advance(progress: Partial<Sent>): void {
    this.sent = { ...this.sent, ...progress };
  }

  /** Counts a run's points, the first time that they are stored. */
  countPoints(revision: number, lines: string[]): void {
    const points = { ...this.sent.points };
    let { lastPointMs } = this.sent;
    for (const line of lines) {
      const key = pointsKey(measurementOf(line), revision);
      points[key] = (points[key] ?? 0) + 1;
      lastPointMs = Math.max(lastPointMs ?? -Infinity, timeMsOf(line));
    }
    this.advance({ points, lastPointMs });
  }

  setAside(rejections: Rejection[]): void {
    this.#unsaved = this.#unsaved.concat(rejections);
    this.advance({ rejected: this.sent.rejected + rejections.length });
  }

  async firstRejectedLine(): Promise<string | undefined> {
    for await (const { value } of readCheckedLines(this.rejectedFile, isRejection)) return value?.line;
    return undefined;
  }

  async save(): Promise<void> {
    const rejections = this.#unsaved.splice(0);
    if (rejections.length === this.sent.rejected)
      await this.#tryTo(() => rm(this.rejectedFile, { force: true }));
    if (rejections.length > 0) await this.#tryTo(() => appendChecked(this.rejectedFile, rejections));
    await this.#tryTo(() => writeJson(this.#file, this.sent));
  }

  async forget(): Promise<void> {
    if (this.sent === NOTHING_SENT) return;
    this.sent = NOTHING_SENT;
    await this.save();
  }

  /** The folder is not made recursively, so as never to bring back a session that has been deleted. */
  async #tryTo(save: () => Promise<void>): Promise<void> {
    await mkdir(this.#dir).catch(() => undefined);
    await save().catch(() => undefined);
  }
}
