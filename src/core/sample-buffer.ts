import { indexAtTime, type Channel, type Recording } from "./recording.ts";

const LEAST_CAPACITY = 4096;

/** The latest samples, in one piece. What it hands out is never written over. */
export class SampleBuffer {
  #timeS = new Float64Array(0);
  #channels: Channel[] = [];
  #start = 0;
  #end = 0;

  append({ timeS, channels }: Pick<Recording, "timeS" | "channels">): void {
    if (this.#end + timeS.length > this.#timeS.length) this.#moveToFit(timeS.length, channels);
    this.#timeS.set(timeS, this.#end);
    channels.forEach(({ values }, i) => this.#channels[i].values.set(values, this.#end));
    this.#end += timeS.length;
  }

  /** Lets go of the samples before a time. */
  forgetBefore(atS: number): void {
    const stale = this.#timeS[this.#start] < atS;
    if (stale) this.#start += indexAtTime(this.#timeS.subarray(this.#start, this.#end), atS);
  }

  /** The time of the sample that is `count` from the end, or of the first. */
  timeBack(count: number): number {
    return this.#timeS[Math.max(this.#start, this.#end - count)];
  }

  view(): Pick<Recording, "timeS" | "channels"> {
    const held = (values: Float64Array) => values.subarray(this.#start, this.#end);
    return {
      timeS: held(this.#timeS),
      channels: this.#channels.map((channel) => ({ ...channel, values: held(channel.values) })),
    };
  }

  #moveToFit(more: number, channels: Channel[]): void {
    const held = this.view();
    const capacity = Math.max(LEAST_CAPACITY, 2 * (held.timeS.length + more));
    const moved = (values: Float64Array = new Float64Array(0)) => {
      const room = new Float64Array(capacity);
      room.set(values);
      return room;
    };
    this.#timeS = moved(held.timeS);
    this.#channels = channels.map((channel, i) => ({ ...channel, values: moved(held.channels[i]?.values) }));
    this.#start = 0;
    this.#end = held.timeS.length;
  }
}
