import { indexAtTime, type Channel, type Recording } from "./recording.ts";

type Samples = Pick<Recording, "timeS" | "channels">;

const LEAST_CAPACITY = 4096;

/** The latest samples, in one piece. What it hands out is never written over. */
export class SampleBuffer {
  #timeS: Float64Array = new Float64Array(0);
  #channels: Channel[] = [];
  #start = 0;
  #end = 0;
  /** Someone holds a view of the arrays, so they cannot be used again. */
  #lent = false;

  append({ timeS, channels }: Samples): void {
    if (this.#end + timeS.length > this.#timeS.length) this.#makeRoom(timeS.length, channels);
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

  view(): Samples {
    this.#lent = true;
    return this.#mapHeld((values) => values);
  }

  /** The samples between two times, both included. Unlike a view, it does not keep the whole buffer alive. */
  copy(fromS: number, toS = Infinity): Samples {
    const timeS = this.#timeS.subarray(this.#start, this.#end);
    const [first, last] = [indexAtTime(timeS, fromS), indexAtTime(timeS, toS)];
    return this.#mapHeld((values) => values.slice(first, last + 1));
  }

  #mapHeld(map: (held: Float64Array) => Float64Array): Samples {
    const mapped = (values: Float64Array) => map(values.subarray(this.#start, this.#end));
    return {
      timeS: mapped(this.#timeS),
      channels: this.#channels.map((channel) => ({ ...channel, values: mapped(channel.values) })),
    };
  }

  /** Moves the samples to the front, in the same arrays where it can: new ones keep the garbage collector busy. */
  #makeRoom(more: number, channels: Channel[]): void {
    const held = this.#end - this.#start;
    const reuse = !this.#lent && 1.5 * (held + more) <= this.#timeS.length;
    const capacity = Math.max(LEAST_CAPACITY, 2 * (held + more));
    const moved = (values: Float64Array = new Float64Array(0)) => {
      const room = reuse ? values : new Float64Array(capacity);
      room.set(values.subarray(this.#start, this.#end));
      return room;
    };
    this.#timeS = moved(this.#timeS);
    this.#channels = channels.map((channel, i) => ({ ...channel, values: moved(this.#channels[i]?.values) }));
    this.#start = 0;
    this.#end = held;
    this.#lent = false;
  }
}
