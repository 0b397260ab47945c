import type { Warning } from "../../core/warning.ts";
import type { BinaryFormat } from "../../rig/binary-schema.ts";
import type { DecodedQueue } from "./decoded-queue.ts";
import { inHex, type Diagnosis } from "./diagnosis.ts";
import { FrameFormat } from "./frame-format.ts";
import { TimedRows, type Decoding } from "./timed-rows.ts";

/** So many sound frames end to end show where frames start. Four stray sync bytes line up once in 4 billion places. */
const FRAMES_TO_LOCK = { checked: 2, unchecked: 4 };
/** Another place where frames seem to start must have been quiet for so many frames, since damage breaks the true one too. */
const FRAMES_TO_OUTLAST = 3;
/** Of two places that both go on for so many frames, one whose readings are smoother by half a byte is the true one. */
const FRAMES_TO_COMPARE = 32;
const SMOOTHER_BY_BITS = 4;
/** While two places do as well as each other, so many frames wait for the data to change. */
const MAX_HELD_FRAMES = 4096;

/** The sound frames that lie end to end at one offset, up to the latest. */
interface Chain {
  frames: number;
  /** Where it last had two or more. */
  rivalAt: number;
}

/**
 * Follows a device that sends frames of fixed length. Sync bytes also occur in data, so every offset is followed until
 * frames go on at one alone.
 */
export class FrameDecoder {
  readonly #queue: DecodedQueue;
  readonly #rows: TimedRows;
  readonly #format: FrameFormat;
  /** An answer to a poll cannot wait for the next frame. */
  readonly #isPolled: boolean;
  readonly #values: Float64Array;
  #held = Buffer.alloc(0);
  /** Places count from the start of the stream. This is that of the first held byte. */
  #heldAt = 0;
  /** The next place to be judged, and the end of the last frame taken. */
  #at = 0;
  #takenTo = 0;
  /** The frames up to here were followed by others when the search ended. */
  #provenTo = 0;
  /** One for each offset. Undefined while frames follow each other. */
  #chains: Chain[] | undefined;
  /** For each offset in a frame, in how many frames running it has held the sync bytes. */
  #lookalikes: number[] = [];
  #hasFrames = false;
  #isNamed = false;

  constructor(queue: DecodedQueue, binary: BinaryFormat, decoding: Decoding) {
    this.#queue = queue;
    this.#rows = new TimedRows(queue, decoding);
    this.#format = new FrameFormat(binary);
    this.#isPolled = decoding.poll !== undefined;
    this.#values = new Float64Array(this.#format.fields.length);
    this.#search();
  }

  get isReading(): boolean {
    return this.#hasFrames && this.#at - this.#takenTo < MAX_HELD_FRAMES;
  }

  push(bytes: Uint8Array): void {
    const { length, sync } = this.#format;
    this.#held = Buffer.concat([this.#held, bytes]);
    const end = this.#heldAt + this.#held.length;
    while (this.#at + length <= end) {
      const looksAhead =
        !this.#chains && !this.#isPolled && this.#format.needsNext(this.#held, this.#at - this.#heldAt);
      if (looksAhead && this.#at + length + sync.length > end) break;
      if (this.#chains) this.#judge(this.#chains);
      else this.#follow(looksAhead);
    }
    const keptFrom = this.#chains
      ? Math.max(this.#takenTo, this.#at - (MAX_HELD_FRAMES + 1) * length)
      : this.#at;
    this.#held = this.#held.subarray(Math.max(0, keptFrom - this.#heldAt));
    this.#heldAt = end - this.#held.length;
  }

  /** The stream broke off, so nothing more will vouch for the last frames. */
  flush(): void {
    const { length } = this.#format;
    const end = this.#heldAt + this.#held.length;
    const alive =
      this.#chains?.flatMap(({ frames }, offset) => (frames >= this.#framesToLock / 2 ? offset : [])) ?? [];
    if (alive.length === 1) this.#lock(this.#latestAt(alive[0]), this.#chains?.[alive[0]].frames ?? 0);
    while (!this.#chains && this.#at + length <= end) this.#follow(false);
    this.#queue.skip(end - this.#takenTo, "not-data");
    this.#at = this.#takenTo = this.#heldAt = end;
    this.#held = Buffer.alloc(0);
    this.#hasFrames = false;
    this.#search();
    this.#rows.disconnected();
  }

  warnings(): Warning[] {
    return this.#rows.warnings();
  }

  /** Why the latest bytes hold no frames. */
  diagnose(bytes: Buffer): Diagnosis {
    const { length, sync } = this.#format;
    const starts = [...bytes.keys()].filter(
      (at) => at + length <= bytes.length && this.#format.startsAt(bytes, at),
    );
    const inStep = starts.filter((at) => this.#format.startsAt(bytes, at + length));
    const cause = () => {
      if (starts.length < bytes.length / 100)
        return `The sync bytes ${inHex(sync)} do not come. Check binary.sync and the baud rate.`;
      if (inStep.length < bytes.length / length / 2)
        return `The sync bytes come, but not every ${length} bytes. Check the fields, checksum and end of binary.`;
      if (!inStep.some((at) => this.#format.isSoundAt(bytes, at)))
        return "Frames come, but their checksum or end is not as declared. Check the checksum's type, from and byteOrder.";
      return "The sync bytes come at two places in every frame, so its start cannot be told until the readings change. Nudge the sensor.";
    };
    const from = Math.max(0, starts.at(-3) ?? bytes.length - 2 * length);
    return {
      code: "no-frames",
      message: `${cause()} The bytes are like ${inHex(bytes.subarray(from, from + Math.min(2 * length, 32)))}.`,
    };
  }

  get #framesToLock(): number {
    return FRAMES_TO_LOCK[this.#format.isChecked ? "checked" : "unchecked"];
  }

  #search(): void {
    this.#chains = Array.from({ length: this.#format.length }, () => ({ frames: 0, rivalAt: -Infinity }));
  }

  #judge(chains: Chain[]): void {
    const at = this.#at++;
    const chain = chains[at % chains.length];
    const isSound = this.#format.isSoundAt(this.#held, at - this.#heldAt);
    chain.frames = isSound ? Math.min(chain.frames + 1, MAX_HELD_FRAMES) : 0;
    if (chain.frames > 1) chain.rivalAt = at;
    if (chain.frames < this.#framesToLock) return;
    // A rival that began later in the same frames has yet to show its second.
    const isRival = ({ frames, rivalAt }: Chain) =>
      (frames > 0 && frames >= chain.frames - 1) || at - rivalAt <= FRAMES_TO_OUTLAST * chains.length;
    const rivals = chains.flatMap((other, offset) => (other !== chain && isRival(other) ? offset : []));
    const roughness = (offset: number) => {
      const firstAt = this.#latestAt(offset) - (FRAMES_TO_COMPARE - 1) * chains.length;
      return this.#format.roughness(this.#held, firstAt - this.#heldAt, FRAMES_TO_COMPARE);
    };
    const isRougher = (offset: number) =>
      Math.min(chain.frames, chains[offset].frames) >= FRAMES_TO_COMPARE &&
      roughness(offset) > roughness(at % chains.length) + SMOOTHER_BY_BITS;
    if (rivals.every(isRougher)) this.#lock(at, chain.frames);
  }

  /** The last place judged at an offset. */
  #latestAt(offset: number): number {
    return this.#at - 1 - ((this.#at - 1 - offset) % this.#format.length);
  }

  /** Where the data holds the sync bytes frame after frame, a slip can land on them. That they have moved gives it away. */
  #mayHaveSlipped(at: number): boolean {
    const before = this.#lookalikes;
    const { length, sync } = this.#format;
    this.#lookalikes = [];
    for (let offset = 1; offset <= length - sync.length; offset++)
      if (this.#format.startsAt(this.#held, at + offset))
        this.#lookalikes[offset] = (before[offset] ?? 0) + 1;
    return before.some((frames, offset) => frames > 1 && !this.#lookalikes[offset]);
  }

  /** Goes back to the first of the frames that end with the one at `lastAt`, and counts what lies before it as loss. */
  #lock(lastAt: number, frames: number): void {
    const { length, fields } = this.#format;
    this.#at = lastAt - (frames - 1) * length;
    this.#chains = undefined;
    this.#provenTo = lastAt - length;
    this.#lookalikes = [];
    const skipped = this.#at - this.#takenTo;
    this.#queue.skip(skipped, this.#hasFrames && this.#format.isChecked ? "bad-crc" : "not-data");
    this.#takenTo = this.#at;
    // Where bytes were lost, whole frames may have gone with them.
    if (this.#hasFrames && skipped > 0)
      this.#rows.lose({
        missingSamples: Math.max(1, Math.round(skipped / length)),
        orMore: skipped % length !== 0,
      });
    if (!this.#isNamed) {
      const [labels, units] = [fields.map(({ name }) => name), fields.map(({ unit }) => unit)];
      this.#rows.begin({ count: fields.length, labels, units, areNamed: true });
    }
    this.#hasFrames = this.#isNamed = true;
  }

  #follow(looksAhead: boolean): void {
    const [format, bytes, values] = [this.#format, this.#held, this.#values];
    const at = this.#at - this.#heldAt;
    if (!format.isSoundAt(bytes, at) || (looksAhead && !format.startsAt(bytes, at + format.length)))
      return this.#search();
    if (looksAhead && !format.isChecked && this.#mayHaveSlipped(at) && this.#at > this.#provenTo)
      return this.#search();
    format.fields.forEach(({ read }, i) => (values[i] = read(bytes, at)));
    if (values.every(Number.isFinite)) this.#rows.add(values, format.length);
    else {
      this.#queue.skip(format.length, "not-data");
      this.#rows.lose({ missingSamples: 1 });
    }
    this.#takenTo = this.#at += format.length;
  }
}
