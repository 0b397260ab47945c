import { open } from "node:fs/promises";
import { fileError } from "../core/rig-error.ts";
import { unlessMissing } from "./files.ts";
import { decodeFrame, MARKER, MAX_FRAME_BYTES } from "./journal-frames.ts";
import type { JournalRecord } from "./session-types.ts";

const READ_BYTES = 256 * 1024;

/** Finds the whole frames in a journal, however its bytes are cut into pieces. */
export class JournalScanner {
  #rest: Buffer = Buffer.alloc(0);
  #damagedBytes = 0;
  #lastHostMs = 0;
  readonly #furtherDevices = new Set<number>();

  push(bytes: Uint8Array): JournalRecord[] {
    return this.#scan(Buffer.concat([this.#rest, bytes]), MAX_FRAME_BYTES);
  }

  /** A torn or zero-filled end is what a crash leaves, and is passed over in silence. */
  end(): JournalRecord[] {
    return this.#scan(this.#rest, 1);
  }

  /** Bytes are called damaged only if `certainBytes` follow, since fewer may be a frame that has yet to arrive. */
  #scan(buffer: Buffer, certainBytes: number): JournalRecord[] {
    const records: JournalRecord[] = [];
    let offset = 0;
    for (;;) {
      const frame = decodeFrame(buffer, offset);
      if (frame) {
        if (this.#damagedBytes > 0) records.push(...this.#damage());
        records.push(frame.record);
        this.#lastHostMs = frame.record.hostMs;
        if (frame.record.device) this.#furtherDevices.add(frame.record.device);
        offset = frame.end;
      } else if (buffer.length - offset >= certainBytes) {
        const marker = buffer.indexOf(MARKER, offset + 1);
        const next = marker >= 0 ? marker : Math.max(offset + 1, buffer.length - MARKER.length);
        this.#damagedBytes += next - offset;
        offset = next;
      } else {
        this.#rest = buffer.subarray(offset);
        return records;
      }
    }
  }

  /** As a disconnection of every device, damage leaves a gap, and the half lines on either side are never joined. */
  #damage(): JournalRecord[] {
    const reason = `${this.#damagedBytes} bytes of the journal are damaged`;
    this.#damagedBytes = 0;
    const record = { kind: "disconnected", hostMs: this.#lastHostMs, reason } as const;
    return [record, ...[...this.#furtherDevices].map((device) => ({ ...record, device }))];
  }
}

/** The journal as it stands when reading begins, so that reading one that is still growing comes to an end. */
export async function* readJournal(path: string): AsyncGenerator<JournalRecord> {
  const file = await unlessMissing(path, open(path, "r"));
  if (!file) return;
  const scanner = new JournalScanner();
  const piece = Buffer.allocUnsafe(READ_BYTES);
  try {
    let left = (await file.stat()).size;
    while (left > 0) {
      const { bytesRead } = await file.read(piece, 0, Math.min(left, READ_BYTES));
      if (bytesRead === 0) break;
      left -= bytesRead;
      for (const record of scanner.push(piece.subarray(0, bytesRead))) yield record;
    }
    for (const record of scanner.end()) yield record;
  } catch (error) {
    throw fileError("read", path, error);
  } finally {
    await file.close();
  }
}
