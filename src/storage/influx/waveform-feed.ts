import { join } from "node:path";
import { sliceRecording, type Recording } from "../../core/recording.ts";
import { sizeOf } from "../files.ts";
import { sessionState } from "../recording-lock.ts";
import { FILES } from "../session-layout.ts";
import { openSession } from "../session-reader.ts";
import type { Session } from "../session-types.ts";
import type { Ledger, Sent } from "./ledger.ts";
import { timeMsOf } from "./line-protocol.ts";
import { BATCH_LINES, type Outbox, type Parcel } from "./outbox.ts";
import { waveformLines } from "./schema.ts";

export type ReadWaveforms = (session: Session) => AsyncIterable<Recording>;

/** Sends one session's samples, a batch at a time, so that results never wait long behind them. */
export class WaveformFeed {
  readonly #dir: string;
  readonly #ledger: Ledger;
  #reading?: { revision: number; parcels: AsyncGenerator<Parcel> };

  constructor(sessionDir: string, ledger: Ledger) {
    this.#dir = sessionDir;
    this.#ledger = ledger;
  }

  /** Sends one batch, once the session has ended, and tells whether there may be more. */
  async send(read: ReadWaveforms, outbox: Outbox): Promise<boolean> {
    const { revision, waveformJournalBytes } = this.#ledger.sent;
    const journalBytes = await sizeOf(join(this.#dir, FILES.journal));
    if (waveformJournalBytes === journalBytes || (await sessionState(this.#dir)) === "recording")
      return false;
    if (this.#reading?.revision !== revision) {
      await this.close();
      this.#reading = { revision, parcels: this.#parcels(read, journalBytes) };
    }
    try {
      const next = await this.#reading.parcels.next();
      if (next.done) {
        this.#reading = undefined;
        return true;
      }
      await outbox.add(next.value);
      await outbox.flush();
      return true;
    } catch (error) {
      await this.close();
      throw error;
    }
  }

  /** Releases the journal, if samples were being read from it. */
  async close(): Promise<void> {
    await this.#reading?.parcels.return(undefined);
    this.#reading = undefined;
  }

  async *#parcels(read: ReadWaveforms, journalBytes: number): AsyncGenerator<Parcel> {
    const session = await openSession(this.#dir);
    const [revision] = (await session.revisions()).slice(-1);
    const source = { manifest: session.manifest, revision, superseded: false };
    const lines: string[] = [];
    let samples = 0;
    for await (const chunk of read(session)) {
      for (let start = 0; start < chunk.timeS.length; start += BATCH_LINES) {
        const part = sliceRecording(chunk, chunk.timeS[start], chunk.timeS.at(start + BATCH_LINES));
        samples += part.timeS.length;
        if (samples <= this.#ledger.sent.waveformSamples) continue;
        for (const line of waveformLines(source, part)) lines.push(line);
        if (lines.length >= BATCH_LINES) yield this.#parcel(lines.splice(0), { waveformSamples: samples });
      }
    }
    yield this.#parcel(lines, { waveformSamples: samples, waveformJournalBytes: journalBytes });
  }

  #parcel(lines: string[], progress: Partial<Sent>): Parcel {
    const ledger = this.#ledger;
    const delivered = (stored: string[]) => {
      const last = stored.at(-1);
      ledger.advance({ ...progress, ...(last && { lastWaveformMs: timeMsOf(last) }) });
    };
    return { lines, ledger, delivered };
  }
}
