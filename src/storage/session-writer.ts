import { randomUUID } from "node:crypto";
import { mkdir, readdir, rm, rmdir } from "node:fs/promises";
import { hostname } from "node:os";
import { dirname, join } from "node:path";
import type { LinkHealth } from "../acquisition/link-state.ts";
import { VERSION } from "../core/package-files.ts";
import { phrase } from "../core/phrase.ts";
import { codeOf, fileError, RigError } from "../core/rig-error.ts";
import { rigId } from "../rig/rig-file.ts";
import type { RunResult } from "../runs/kinds.ts";
import { AppendFile } from "./append-file.ts";
import { checkedLine } from "./checked-lines.ts";
import { syncFolder, writeJson } from "./files.ts";
import { encodeFrames } from "./journal-frames.ts";
import { abandonLock, refreshLock, releaseLock, takeLock } from "./recording-lock.ts";
import { cacheDir, FILES, isSessionPart, LIVE_REVISION, resultsFile } from "./session-layout.ts";
import type { JournalRecord, Manifest, NewSession, SessionWriter } from "./session-types.ts";

/** Half the second that a power cut may cost, which leaves the other half for the disk. */
const SYNC_EVERY_MS = 500;

/** What file managers leave in a folder that looks empty. */
const LITTER = new Set([".DS_Store", "Thumbs.db", "desktop.ini"]);

/** A fresh folder name that sorts by local time and is safe on every system: 2026-03-31_14-05-09_chain-rig_3f9a. */
export function newSessionDir(dataDir: string, rigName: string, now = new Date()): string {
  const local = new Date(now.getTime() - now.getTimezoneOffset() * 60_000).toISOString();
  const time = local.slice(0, 19).replace("T", "_").replaceAll(":", "-");
  const name = [...rigId({ name: rigName })].slice(0, 40).join("");
  return join(dataDir, `${time}_${name}_${randomUUID().slice(0, 4)}`);
}

/** Starts a session in a folder that is new or empty. A session has one writer, once: it is never reopened. */
export async function createSession(dir: string, session: NewSession): Promise<SessionWriter> {
  const writer = new DiskWriter(dir, session);
  let isNew = false;
  try {
    isNew = (await mkdir(dir, { recursive: true })) !== undefined;
    if ((await readdir(dir)).some((name) => !LITTER.has(name))) throw taken(dir);
    await writer.open();
    return writer;
  } catch (error) {
    // This fails, as it should, if another process has begun a session there meanwhile.
    if (isNew) await rmdir(dir).catch(() => undefined);
    throw codeOf(error) === "EEXIST" ? taken(dir) : fileError("write", dir, error);
  }
}

async function removeParts(dir: string): Promise<void> {
  for (const name of (await readdir(dir)).filter(isSessionPart)) await rm(join(dir, name));
}

/** Removes a session that holds nothing of use, as far as it can. Any other file stays, and then the folder too. */
export async function discardSession(dir: string): Promise<void> {
  try {
    await removeParts(dir);
    await rm(cacheDir(dir), { recursive: true, force: true });
    await rmdir(dir);
  } catch {
    // What is left does no harm.
  }
}

function taken(dir: string): RigError {
  const message = phrase`${{ path: dir }} already holds something, and a session never overwrites. Name a new or empty folder.`;
  return new RigError("session-exists", message);
}

class DiskWriter implements SessionWriter {
  readonly dir: string;
  readonly manifest: Manifest;
  failure?: RigError;
  readonly #onError: (error: RigError) => void;
  #files: Partial<Record<"journal" | "results" | "health", AppendFile>> = {};
  #timer?: NodeJS.Timeout;
  #syncing?: Promise<void>;
  #savingManifest?: Promise<void>;
  #closing?: Promise<void>;

  constructor(dir: string, { onError, rig, operator, simulated, replayOf, serial, factors }: NewSession) {
    this.dir = dir;
    this.#onError = onError;
    this.manifest = {
      version: rig.devices?.length || rig.poll || rig.start !== undefined ? 2 : 1,
      id: randomUUID(),
      startedAt: new Date().toISOString(),
      host: hostname(),
      softwareVersion: VERSION,
      operator,
      serial,
      factors,
      simulated,
      replayOf,
      rig,
    };
  }

  /** The manifest comes last, as it is what makes the folder a session. */
  async open(): Promise<void> {
    const create = (name: string) => AppendFile.create(join(this.dir, name), (error) => this.#fail(error));
    try {
      this.#files.journal = await create(FILES.journal);
      this.#files.results = await create(resultsFile(LIVE_REVISION));
      this.#files.health = await create(FILES.health);
      await takeLock(this.dir);
      await this.#saveManifest();
      await syncFolder(dirname(this.dir));
    } catch (error) {
      await this.#eachFile((file) => file.close());
      // Whoever made the journal owns the folder.
      if (this.#files.journal) await removeParts(this.dir).catch(() => undefined);
      throw error;
    }
    this.#timer = setInterval(() => void (this.#syncing ??= this.#sync()), SYNC_EVERY_MS).unref();
  }

  get waitingBytes(): number {
    return this.#files.journal?.waitingBytes ?? 0;
  }

  get writtenBytes(): number {
    return Object.values(this.#files).reduce((sum, file) => sum + file.writtenBytes, 0);
  }

  append(record: JournalRecord): void {
    if (this.failure) return;
    for (const frame of encodeFrames(record)) this.#files.journal?.append(frame);
  }

  async journalled(): Promise<boolean> {
    return !this.failure && ((await this.#files.journal?.written()) ?? false);
  }

  async addResult(result: RunResult): Promise<boolean> {
    if (this.failure || !this.#files.results) return false;
    this.#files.results.append(checkedLine(result));
    return this.#files.results.written();
  }

  addHealth(hostMs: number, health: LinkHealth): void {
    if (!this.failure) this.#files.health?.append(checkedLine({ hostMs, health }));
  }

  markSimulated(): void {
    if (this.manifest.simulated || this.failure) return;
    this.manifest.simulated = true;
    this.#savingManifest = this.#saveManifest().catch((error: unknown) => this.#fail(error));
  }

  async flush(): Promise<void> {
    if (this.#closing) return this.#closing;
    await Promise.all([this.#savingManifest, ...Object.values(this.#files).map((file) => file.flush())]);
  }

  close(): Promise<void> {
    return (this.#closing ??= this.#close());
  }

  async #close(): Promise<void> {
    clearInterval(this.#timer);
    await Promise.all([this.#savingManifest, this.#syncing]);
    await this.#eachFile((file) => file.close());
    await (this.failure ? abandonLock(this.dir) : releaseLock(this.dir)).catch(() => undefined);
  }

  async #saveManifest(): Promise<void> {
    await writeJson(join(this.dir, FILES.manifest), this.manifest);
    await syncFolder(this.dir);
  }

  /** Writing to a deleted file succeeds on most systems; it is the missing lock that gives it away. */
  async #sync(): Promise<void> {
    await this.#eachFile((file) => file.sync());
    await refreshLock(this.dir).catch((error: unknown) => {
      if (codeOf(error) === "ENOENT") this.#fail(error);
    });
    this.#syncing = undefined;
  }

  /** One at a time, so that a slow disk holds only one of the threads that the serial port also needs. */
  async #eachFile(action: (file: AppendFile) => Promise<void>): Promise<void> {
    for (const file of Object.values(this.#files)) await action(file);
  }

  /** The session ends here, so that no list shows it as still recording. */
  #fail(error: unknown): void {
    if (this.failure) return;
    this.failure = fileError("write", this.dir, error);
    void this.close();
    this.#onError(this.failure);
  }
}
