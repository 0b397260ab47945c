import { setImmediate as yieldTurn } from "node:timers/promises";
import type { LinkState } from "../../acquisition/link-state.ts";
import { RigError } from "../../core/rig-error.ts";
import type { Feed, FeedSink } from "../feed.ts";
import { paced, type Tape } from "./tape.ts";

/** Feeds a bench from a tape: the bytes, and the tares and commands between them. It is closed once the tape ends. */
export class TapeFeed implements Feed {
  state: LinkState = { kind: "connecting" };
  readonly isReplay = true;
  readonly #tape: Tape;
  readonly #speed: number;
  readonly #sink: FeedSink;
  readonly #stopper = new AbortController();
  #playing?: Promise<void>;

  constructor(tape: Tape, speed: number, sink: FeedSink) {
    this.#tape = tape;
    this.#speed = speed;
    this.#sink = sink;
  }

  start(): void {
    this.#playing = this.#play()
      .catch((error: unknown) => this.#sink.failed(error))
      .then(() => this.#become({ kind: "closed" }));
  }

  send(): Promise<void> {
    return Promise.reject(
      new RigError("replaying", "A replay takes no commands. Connect a rig to move one."),
    );
  }

  handshake(): void {}

  async close(): Promise<void> {
    this.#stopper.abort();
    await this.#playing;
  }

  async #play(): Promise<void> {
    this.#become({ kind: "streaming", port: "replay" });
    // Whoever opened the bench gets to listen before the first sample.
    await yieldTurn();
    for await (const record of paced(this.#tape, this.#speed, this.#stopper.signal)) {
      this.#sink.take(record);
      if (!(await this.#sink.wantsMore())) return;
    }
  }

  #become(state: LinkState): void {
    this.state = state;
    this.#sink.changed();
  }
}
