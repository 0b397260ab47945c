import type { Command } from "../../firmware-protocol/messages.ts";
import type { Omitted } from "../acquisition/decoding/decoded.ts";
import type { LinkHealth } from "../acquisition/link-state.ts";
import type { Identification } from "../core/identification.ts";
import type { RigError } from "../core/rig-error.ts";
import type { Capture, Doubt } from "../kinds/capture.ts";
import type { Rig } from "../rig/rig-schema.ts";
import type { RunResult } from "../runs/kinds.ts";
import type { Original, Reading } from "./original.ts";

/** What happened beside the bytes. With them it decides the results, so a replay gives the same. */
export type JournalEvent =
  | { kind: "connected"; port: string }
  | { kind: "disconnected"; reason: string }
  /** An instrument was asked for a reading, which is timed by this. */
  | { kind: "polled" }
  /** A command that the device accepted, or that a technician carried out by hand. */
  | { kind: "command"; command: Command }
  | { kind: "armed"; armed: boolean }
  /** The session ends at exactly this sample or time, although its last bytes may hold more. */
  | { kind: "limit"; samples?: number; seconds?: number }
  /** The bytes are another instrument's file, played with what was known against it. */
  | { kind: "file"; doubts: Doubt[]; bandHz?: Capture["bandHz"] }
  /** They come from a simulator that does not keep to real time. */
  | { kind: "unpaced" }
  /** Stands for the bytes of a stretch at rest, on a rig that keeps only its runs. */
  | Omitted
  /** New raw zeros, by channel name. */
  | { kind: "tare"; zeros: Record<string, number> };

/** `device` is the place in the rig's `devices`, from 1, of the one that it concerns. The first device has none. */
export type JournalEntry = { device?: number } & ({ kind: "bytes"; bytes: Uint8Array } | JournalEvent);

/** `hostMs` is the host's monotonic clock, from the start of the session. */
export type JournalRecord = { hostMs: number } & JournalEntry;

/** Its identification is as recorded. An annotation may correct it. */
export interface Manifest extends Identification {
  /** The oldest that reads it right: 2 where there are several devices or the host times one, and 3 for an imported file. */
  version: 1 | 2 | 3;
  /** Unique across machines. */
  id: string;
  /** ISO 8601, UTC. */
  startedAt: string;
  /** The machine that recorded it. */
  host: string;
  softwareVersion: string;
  operator?: string;
  /** Set as soon as the device says so. */
  simulated: boolean;
  /** The id of the session, or the name of the file, that this one is a replay of. It is no new measurement. */
  replayOf?: string;
  /** With its calibration and specimen. */
  rig: Rig;
  /** The other instrument's file that it was made from, and how that was first read. */
  original?: Original;
  reading?: Reading;
}

/** One analysis of a session's raw data. The first is made live. */
export interface Revision {
  revision: number;
  createdAt: string;
  softwareVersion: string;
  reason: string;
  rig: Rig;
  /** Of an imported file. */
  reading?: Reading;
}

/** What people add to a session. The latest entry on a run's exclusion holds. */
export type Annotation =
  | { kind: "note"; text: string; run?: number }
  | { kind: "exclude"; run: number; reason: string }
  | { kind: "include"; run: number }
  /** The whole of the serial number and factors from here on. The latest holds. */
  | ({ kind: "identify"; reason?: string; run?: undefined } & Identification);

/** `at` is ISO 8601, UTC. */
export type DatedAnnotation = Annotation & { at: string };

/** An interrupted session was ended by a crash, a power cut or a failing disk. It opens like any other. */
export type SessionState = "recording" | "finished" | "interrupted";

export interface HealthEntry {
  hostMs: number;
  health: LinkHealth;
}

/** Appends never wait for the disk and never throw: a failure goes once to `onError`, and ends the session. */
export interface SessionWriter {
  readonly dir: string;
  readonly manifest: Manifest;
  append(record: JournalRecord): void;
  /** Resolves with whether the system has taken all the records so far. */
  journalled(): Promise<boolean>;
  /** Resolves with whether the system has taken it. */
  addResult(result: RunResult): Promise<boolean>;
  addHealth(hostMs: number, health: LinkHealth): void;
  markSimulated(): void;
  /** Why nothing more is stored. */
  readonly failure?: RigError;
  /** The size of the journal, results and counters so far. */
  readonly writtenBytes: number;
  /** Bytes that wait for the disk. A source faster than real time should `flush` when they mount up. */
  readonly waitingBytes: number;
  /** Resolves once all that was given so far is on the disk, or `onError` has been called. */
  flush(): Promise<void>;
  close(): Promise<void>;
}

export interface NewSession extends Pick<
  Manifest,
  "rig" | "operator" | "simulated" | "replayOf" | keyof Identification
> {
  onError: (error: RigError) => void;
}

/** A session on disk, finished or still being written. */
export interface Session {
  readonly dir: string;
  readonly manifest: Manifest;
  /** It was opened from a session file: `dir` is a temporary copy, and nothing can be added to it. */
  readonly packed: boolean;
  state(): Promise<SessionState>;
  /** All that reached the disk whole, in order and in bounded memory. Damage reads as a disconnection. */
  records(revision?: number): AsyncIterable<JournalRecord>;
  revisions(): Promise<Revision[]>;
  /** Of the latest revision by default. */
  results(revision?: number): Promise<RunResult[]>;
  /** Oldest first, with runs numbered as in that revision: the latest by default. */
  annotations(revision?: number): Promise<DatedAnnotation[]>;
}
