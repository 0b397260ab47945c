import { join } from "node:path";
import { isStoredAnnotation } from "../annotations.ts";
import { readCheckedLines } from "../checked-lines.ts";
import { sizeOf } from "../files.ts";
import { FILES, latestRevision, resultsFile } from "../session-layout.ts";
import { isRunResult } from "../stored-shapes.ts";
import { NOTHING_SENT, type Sent } from "./ledger.ts";

/** Counts what a session holds beyond its ledger. Each line is read once, however long an outage lasts. */
export class Backlog {
  /** Of the latest revision. `lastS` is the start of the last run that had to be counted. */
  counted = { revision: 0, bytes: 0, results: 0, lastS: 0 };
  readonly #dir: string;
  #annotationBytes = 0;
  /** The byte at which each annotation ends. */
  readonly #annotationEnds: number[] = [];

  constructor(sessionDir: string) {
    this.#dir = sessionDir;
  }

  results({ revision, results }: Sent): number {
    return Math.max(0, this.counted.results - (revision === this.counted.revision ? results : 0));
  }

  annotations({ annotationBytes }: Sent): number {
    return this.#annotationEnds.filter((end) => end > annotationBytes).length;
  }

  async count(sent: Sent): Promise<void> {
    const revision = await latestRevision(this.#dir);
    if (this.counted.revision !== revision) {
      const from = sent.revision === revision ? sent : NOTHING_SENT;
      this.counted = { ...this.counted, revision, bytes: from.resultBytes, results: from.results };
    }
    for await (const { value, end } of this.#after(this.counted.bytes, resultsFile(revision), isRunResult)) {
      const { results, lastS } = this.counted;
      this.counted = {
        revision,
        bytes: end,
        results: results + (value ? 1 : 0),
        lastS: value?.startS ?? lastS,
      };
    }
    for await (const { value, end } of this.#after(
      this.#annotationBytes,
      FILES.annotations,
      isStoredAnnotation,
    )) {
      if (value) this.#annotationEnds.push(end);
      this.#annotationBytes = end;
    }
  }

  async *#after<Value>(bytes: number, name: string, isValue: (value: unknown) => value is Value) {
    const path = join(this.#dir, name);
    if ((await sizeOf(path)) > bytes) yield* readCheckedLines(path, isValue, bytes);
  }
}
