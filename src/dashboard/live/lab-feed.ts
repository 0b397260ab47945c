import type { Lab } from "../../bench/bench-types.ts";
import type { LabSummary } from "../shared/messages.ts";

/** Counters and the database change without an event, so they are read this often. */
const REFRESH_MS = 500;

export function summariseLab(lab: Lab): LabSummary {
  return {
    benches: lab.benches().map((bench) => {
      const { id, formerIds, rig } = bench;
      return { id, formerIds, rig, status: bench.status() };
    }),
    database: lab.database(),
  };
}

/** The state of the whole lab, numbered so that a browser is sent each version once at most. */
export class LabFeed {
  readonly #lab: Lab;
  #version = 0;
  #summary?: LabSummary;
  #readMs = -Infinity;

  constructor(lab: Lab) {
    this.#lab = lab;
    lab.on("benches", this.#follow);
    this.#follow();
  }

  latest(nowMs: number): { version: number; summary: LabSummary } {
    if (!this.#summary || nowMs - this.#readMs >= REFRESH_MS) {
      this.#summary = summariseLab(this.#lab);
      this.#readMs = nowMs;
      this.#version++;
    }
    return { version: this.#version, summary: this.#summary };
  }

  close(): void {
    this.#lab.off("benches", this.#follow);
    for (const bench of this.#lab.benches()) bench.off("status", this.#expire);
  }

  readonly #expire = () => {
    this.#summary = undefined;
  };

  readonly #follow = () => {
    for (const bench of this.#lab.benches()) {
      bench.off("status", this.#expire);
      bench.on("status", this.#expire);
    }
    this.#expire();
  };
}
