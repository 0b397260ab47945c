import { open, type FileHandle } from "node:fs/promises";
import { fileError, RigError } from "../core/rig-error.ts";

/** Minutes of the fastest serial link. A disk that is further behind than this is not coming back. */
const MAX_WAITING_BYTES = 64 * 2 ** 20;

/**
 * A file that only grows, and whose writer never waits. A write starts at once, so that it survives the death of the
 * process; what arrives meanwhile goes in the next. After a failure nothing more is written, so the file has no hole.
 */
export class AppendFile {
  readonly #path: string;
  readonly #file: FileHandle;
  readonly #onError: (error: RigError) => void;
  #queue: Uint8Array[] = [];
  #waitingBytes = 0;
  #writtenBytes = 0;
  #waiters: { untilBytes: number; resolve: (isWritten: boolean) => void }[] = [];
  #draining?: Promise<void>;
  #unsynced = false;
  #stopped = false;

  /** Fails if the file exists: of two processes that try, on any system, only one succeeds. */
  static async create(path: string, onError: (error: RigError) => void): Promise<AppendFile> {
    return new AppendFile(path, await open(path, "wx"), onError);
  }

  constructor(path: string, file: FileHandle, onError: (error: RigError) => void) {
    this.#path = path;
    this.#file = file;
    this.#onError = onError;
  }

  get waitingBytes(): number {
    return this.#waitingBytes;
  }

  get writtenBytes(): number {
    return this.#writtenBytes;
  }

  /** Resolves with whether the system has taken all that was appended so far. */
  written(): Promise<boolean> {
    if (this.#stopped || this.#waitingBytes === 0) return Promise.resolve(!this.#stopped);
    const untilBytes = this.#writtenBytes + this.#waitingBytes;
    return new Promise((resolve) => this.#waiters.push({ untilBytes, resolve }));
  }

  /** Takes ownership of `bytes`. */
  append(bytes: Uint8Array): void {
    if (this.#stopped) return;
    if (this.#waitingBytes > MAX_WAITING_BYTES) {
      const message = `Cannot write ${this.#path}: the disk does not keep up. Record to a faster, local disk.`;
      this.#fail(new RigError("disk-too-slow", message));
      return;
    }
    this.#queue.push(bytes);
    this.#waitingBytes += bytes.length;
    this.#draining ??= this.#drain();
  }

  /** Has the system put what was written so far on the medium. Writes go on meanwhile. */
  async sync(): Promise<void> {
    if (!this.#unsynced) return;
    this.#unsynced = false;
    await this.#file.datasync().catch((error: unknown) => this.#fail(error));
  }

  async flush(): Promise<void> {
    await this.#draining;
    this.#unsynced = true;
    await this.sync();
  }

  async close(): Promise<void> {
    await this.flush();
    await this.#file.close().catch((error: unknown) => this.#fail(error));
    this.#stopped = true;
  }

  async #drain(): Promise<void> {
    try {
      do {
        const batch = this.#queue.length === 1 ? this.#queue[0] : Buffer.concat(this.#queue);
        this.#queue = [];
        await this.#writeAll(batch);
        this.#waitingBytes -= batch.length;
        this.#writtenBytes += batch.length;
        while (this.#waiters[0]?.untilBytes <= this.#writtenBytes) this.#waiters.shift()?.resolve(true);
      } while (this.#queue.length > 0);
    } catch (error) {
      this.#queue = [];
      this.#waitingBytes = 0;
      this.#fail(error);
    }
    this.#draining = undefined;
  }

  /** A disk that is filling up takes part of a write without complaint. */
  async #writeAll(bytes: Uint8Array): Promise<void> {
    for (let written = 0; written < bytes.length;) {
      written += (await this.#file.write(bytes, written)).bytesWritten;
      this.#unsynced = true;
    }
  }

  #fail(error: unknown): void {
    if (this.#stopped) return;
    this.#stopped = true;
    for (const { resolve } of this.#waiters.splice(0)) resolve(false);
    this.#onError(fileError("write", this.#path, error));
  }
}
